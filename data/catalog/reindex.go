package catalog

import bolt "go.etcd.io/bbolt"

// reindex reads every card, and classifies it by the model of a snapshot that nobody else has yet.
func (s *Snapshot) reindex() error {
	s.base = newSegment()
	err := s.view(func(stored *bolt.Cursor) error {
		return s.eachStored(stored, func(key []byte, card *Card) {
			if _, replaced := s.findRecent(key); !replaced {
				s.base.countGiven(&card.Document)
			}
			s.base.add(card.Designation, s.model.Classify(card.Document))
		})
	})
	if err != nil {
		return err
	}
	s.base.finish()
	return s.indexTail(nil)
}
