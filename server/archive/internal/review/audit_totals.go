package review

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"dopusk/server/archive/internal/core"
	"dopusk/server/internal/audit"
)

// AuditTotals sum up the records that match. The pages of one viewing are one event.
type AuditTotals struct {
	All               AuditTotal
	People, Documents AuditRanking
	Garbled           bool
}

// An AuditRanking has those with the most events first.
type AuditRanking struct {
	Top  []*AuditTotal
	More int // how many are left out
}

// An AuditTotal counts the events of one person, or of one document.
type AuditTotal struct {
	Name                                        string
	Events, Viewings, Copies, Changes, Refusals int
	Last                                        time.Time
}

func (t *AuditTotal) add(r *AuditRecord, isNew bool) {
	if r.Timestamp.After(t.Last) {
		t.Last = r.Timestamp
	}
	if !isNew {
		return
	}
	switch t.Events++; {
	case !r.Result.Allow:
		t.Refusals++
	case r.Event == "view":
		t.Viewings++
	case r.Event == "copy":
		t.Copies++
	case slices.Contains(audit.WriteEvents, r.Event):
		t.Changes++
	}
}

type totalsByName map[string]*AuditTotal

func (all totalsByName) add(name string, r *AuditRecord, isNew bool) {
	if name == "" {
		return
	}
	if all[name] == nil {
		all[name] = &AuditTotal{Name: name}
	}
	all[name].add(r, isNew)
}

func (all totalsByName) ranking(limit int) AuditRanking {
	sorted := slices.SortedFunc(maps.Values(all), func(a, b *AuditTotal) int { return cmp.Or(b.Events-a.Events, cmp.Compare(a.Name, b.Name)) })
	shown := min(limit, len(sorted))
	return AuditRanking{sorted[:shown], len(sorted) - shown}
}

// AuditTotals reads every record that matches, and ranks up to limit people and documents. It does not check the caller.
func (s *Service) AuditTotals(ctx context.Context, caller core.Caller, v *core.View, filter AuditFilter, limit int) (totals AuditTotals, err error) {
	people, documents, query := totalsByName{}, totalsByName{}, audit.Query{Filter: filter.normal()}
	var open viewings
	err = s.eachRecord(ctx, query, func(r *AuditRecord, _ audit.Place) error {
		if r == nil {
			totals.Garbled = true
			return nil
		}
		isNew := open.join(r, totals.All.Events) == totals.All.Events
		totals.All.add(r, isNew)
		people.add(actorOf(r), r, isNew)
		for _, document := range subjectsOf(r) {
			if query.Document == "" || query.Document == document {
				documents.add(document, r, isNew)
			}
		}
		return nil
	})
	if err != nil {
		return AuditTotals{}, err
	}
	totals.People, totals.Documents = people.ranking(limit), documents.ranking(limit)
	return core.Unless(totals, s.CloseRecord(s.recordOfReading("audit", caller, v, filter), nil))
}

// actorOf is the user who asked, or for whom an application did. One whom an admin only asked about has done nothing.
func actorOf(r *AuditRecord) string {
	if r.Caller.App != "" {
		return r.Input.User
	}
	return r.Caller.User
}

// subjectsOf gives the documents that were asked about or written, and not those that were only listed.
func subjectsOf(r *AuditRecord) []string {
	if r.Input.Document == "" && slices.Contains(audit.WriteEvents, r.Event) {
		return r.Result.Documents
	}
	return []string{r.Input.Document}
}
