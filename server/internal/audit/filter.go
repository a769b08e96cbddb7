package audit

import (
	"math"
	"slices"
	"time"
)

// A Filter picks records. Each member that is given must match.
type Filter struct {
	User     string // who asked, or on whose behalf
	App      string
	Document string    // asked about, listed or written
	Events   []string  // any of them
	From, To time.Time // To is not included

	// OrFailed lets a record of the Events that is not allowed pass for one of the Document,
	// since the record of a large write's failure does not name the cards.
	OrFailed bool
}

func (f *Filter) matches(g *glance) bool {
	return (f.User == "" || f.User == string(g.user) || f.User == string(g.caller)) && (f.App == "" || f.App == string(g.app)) &&
		(len(f.Events) == 0 || slices.ContainsFunc(f.Events, func(event string) bool { return event == string(g.event) })) &&
		(f.Document == "" || f.Document == string(g.document) || f.OrFailed && len(f.Events) > 0 && !g.allow ||
			slices.ContainsFunc(g.documents, func(document []byte) bool { return f.Document == string(document) })) &&
		(f.From.IsZero() || !g.time.Before(f.From)) && (f.To.IsZero() || g.time.Before(f.To))
}

// Sieve passes every block that has a record which the filter picks.
func (f *Filter) Sieve() Sieve {
	s := Sieve{From: math.MinInt64, To: math.MaxInt64}
	if !f.From.IsZero() {
		s.From = f.From.UnixMicro()
	}
	if !f.To.IsZero() {
		s.To = f.To.UnixMicro()
	}
	var events, failures []Key
	for _, event := range f.Events {
		if events = append(events, keyOf(eventKey, []byte(event))); f.OrFailed {
			failures = append(failures, keyOf(failureKey, []byte(event)))
		}
	}
	if events != nil {
		s.Keys = append(s.Keys, events)
	}
	if f.User != "" {
		s.Keys = append(s.Keys, []Key{keyOf(userKey, []byte(f.User))})
	}
	if f.App != "" {
		s.Keys = append(s.Keys, []Key{keyOf(appKey, []byte(f.App))})
	}
	if f.Document != "" {
		s.Keys = append(s.Keys, append(failures, keyOf(documentKey, []byte(f.Document))))
	}
	return s
}
