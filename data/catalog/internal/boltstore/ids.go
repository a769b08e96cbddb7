package boltstore

import (
	"cmp"
	"strings"

	bolt "go.etcd.io/bbolt"

	"dopusk/data/catalog/internal/record"
	"dopusk/internal/cardlog"
)

// idNotes are the parts of records whose ids are known to be in the file.
type idNotes struct{ kinds, products map[string]bool }

// note stores the ids that a record names, unless they are there.
func (n *idNotes) note(tx *bolt.Tx, checked []byte) (err error) {
	if len(checked) == 0 {
		return nil
	}
	if n.kinds == nil {
		n.kinds, n.products = map[string]bool{}, map[string]bool{}
	}
	put := func(kind string, id []byte) {
		key, ids := append([]byte(kind+" "), id...), tx.Bucket(idsBucket)
		if _, found := find(ids.Cursor(), key); !found && len(id) > 0 {
			err = cmp.Or(err, ids.Put(key, nil))
		}
	}
	head := record.HeadOf(checked)
	if !n.kinds[string(head.Kind)] {
		n.kinds[string(head.Kind)] = true
		for _, kind := range [...]string{"label", "type", "section", "class"} {
			put(kind, head.Kind.Text())
		}
	}
	for len(head.Products) > 0 {
		if id := head.Products.Text(); !n.products[string(id)] {
			n.products[string(id)] = true
			put("product", id)
		}
	}
	return err
}

func (r *reader) IDs() (ids []cardlog.ID, err error) {
	err = r.tx.Bucket(idsBucket).ForEach(func(key, _ []byte) error {
		kind, id, _ := strings.Cut(string(key), " ")
		ids = append(ids, cardlog.ID{Kind: kind, ID: id})
		return nil
	})
	return ids, err
}
