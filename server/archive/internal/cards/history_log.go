package cards

import (
	"cmp"
	"context"
	"slices"

	"github.com/go-json-experiment/json"

	"dopusk/server/internal/audit"
)

// writesOf returns, oldest first, the records of the writes that were made under a designation before the given record.
// A write is recorded before it is made. If it then fails, a later record with the same time says so.
func (s *Service) writesOf(ctx context.Context, designation string, until *audit.Record) (writes []*audit.Record, err error) {
	log, err := s.Audit.Read()
	if err != nil {
		return nil, err
	}
	var found []placed
	filter := audit.Filter{Document: designation, Events: audit.WriteEvents, OrFailed: true}
	err = log.Find(ctx, audit.Query{Filter: filter}, func(line audit.Line) error {
		if r := new(audit.Record); !line.Garbled && json.Unmarshal(line.Text, r) == nil {
			r.Result.Documents = nil
			found = append(found, placed{r, line.Place})
		}
		return nil
	})
	for _, r := range inTurn(found) {
		switch {
		case until != nil && r.ID == until.ID:
			return writes, err
		case r.Result.Allow:
			writes = append(writes, r)
		default:
			writes = slices.DeleteFunc(writes, func(w *audit.Record) bool {
				return w.Event == r.Event && w.Timestamp.Equal(r.Timestamp) && w.RequestID == r.RequestID && w.Caller == r.Caller &&
					w.Input.Document == r.Input.Document
			})
		}
	}
	return writes, err
}

type placed struct {
	*audit.Record
	place audit.Place
}

// inTurn keeps the order of each chain, which is certain. Only between chains does it go by the servers' clocks.
func inTurn(found []placed) (records []*audit.Record) {
	slices.SortFunc(found, func(a, b placed) int { return cmp.Compare(a.place, b.place) })
	chains := map[int][]*audit.Record{}
	for _, p := range found {
		chains[p.place.Chain()] = append(chains[p.place.Chain()], p.Record)
	}
	slices.SortStableFunc(found, func(a, b placed) int {
		return cmp.Or(a.Committed, a.Timestamp).Compare(cmp.Or(b.Committed, b.Timestamp))
	})
	for _, p := range found {
		chain := p.place.Chain()
		records, chains[chain] = append(records, chains[chain][0]), chains[chain][1:]
	}
	return records
}
