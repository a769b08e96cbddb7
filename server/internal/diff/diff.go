// Package diff works out who gains and who loses which cards between two revisions, and tells it to a reviewer.
package diff

import (
	"context"
	"fmt"
	"runtime"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"dopusk/bundles"
	"dopusk/data/access"
	"dopusk/data/catalog"
	"dopusk/internal/cells"
	"dopusk/policies"
)

var actions = access.Ladder

// A Side is one of the two revisions, with the moment at which it is asked.
type Side struct {
	*bundles.Revision
	Time time.Time // in the revision's time zone
}

type side struct {
	Side
	name     string // OLD or NEW
	cards    *catalog.Snapshot
	site     []access.File
	staff    *cells.Staff
	headOver map[string]map[string]bool // login to the groups that they stand over
}

func newSide(name string, s Side, cards *catalog.Snapshot, logins []string) *side {
	return &side{Side: s, name: name, cards: cards, site: siteFiles(s.Source), staff: staffOf(s.Model, logins), headOver: groupsUnderHeads(s.Model)}
}

func (s *side) date() string { return s.Time.Format(time.DateOnly) }

type comparison struct {
	old, new *side
	context  policies.Context

	edits        map[access.ID]*Cause
	chiefEdits   map[string][]*Cause
	reclassified map[access.ID]bool // the ids that have other cards now
	lacking      []access.ID        // given to cards, but not in the old revision
	siteChanged  bool

	cohorts     cohorts
	none        catalog.Set
	rows        rowIndex
	labels      []*labelRow
	laterLabels []*access.Row // close the cards whose label the old revision lacks, as its policy does when asked about one

	effects sync.Map // the digests of the grants and of the denials to *measured
	rules   sync.Map // rule id to *Cause, for the rules that were not edited

	gained, lost total
}

// Compare takes the cards under the newer revision.
func Compare(ctx context.Context, older, newer Side, cards *catalog.Snapshot, given policies.Context, progress func(done, total int)) (*Report, error) {
	oldCards, lacking, err := cards.UnderOlder(older.Model)
	if err != nil {
		return nil, err
	}
	none, logins := cards.Reach(&access.Scope{}), keysOfBoth(older.Model.Users, newer.Model.Users)
	c := &comparison{
		old: newSide("OLD", older, oldCards, logins), new: newSide("NEW", newer, cards, logins), context: given,
		edits: edits(older.Model, newer.Model), reclassified: cards.Reclassified(oldCards), lacking: lacking,
		labels: labelRows(newer.Model), laterLabels: denialsOfLabels(lacking), none: none, gained: total{cards: none}, lost: total{cards: none},
	}
	c.rows.reclassified = c.reclassified
	c.siteChanged, c.chiefEdits = !sameFiles(c.old.site, c.new.site), c.editsByChief()
	logins, c.cohorts = c.affectedUsers(logins)
	people, err := c.compareAll(ctx, logins, progress)
	if err != nil {
		return nil, err
	}
	return c.report(people)
}

// A userDiff is one user's part of the difference.
type userDiff struct {
	login   string
	effects [len(actions)]*effect // nil where nothing changes
	writing bool                  // the grants of the writing actions differ
}

func (c *comparison) compareAll(ctx context.Context, logins []string, progress func(done, total int)) ([]userDiff, error) {
	people := make([]userDiff, len(logins))
	workers, working := errgroup.WithContext(ctx)
	next := make(chan int)
	for range runtime.GOMAXPROCS(0) { // a goroutine for each user would grow the policy's deep stack anew
		workers.Go(func() (err error) {
			for i := range next {
				if people[i], err = c.compare(working, logins[i]); err != nil {
					break
				}
			}
			return err
		})
	}
	for i := 0; i < len(logins) && working.Err() == nil; i++ {
		progress(i, len(logins))
		select {
		case next <- i:
		case <-working.Done():
		}
	}
	close(next)
	if err := workers.Wait(); err != nil {
		return nil, err
	}
	return people, ctx.Err()
}

func (c *comparison) compare(ctx context.Context, login string) (p userDiff, err error) {
	before, err := c.scopes(ctx, c.old, login)
	if err != nil {
		return p, err
	}
	after, err := c.scopesAfter(ctx, login, before)
	if err != nil {
		return p, err
	}
	p.login = login
	for i, action := range actions {
		had := before.Of(action)
		had.Denials = append(had.Denials, c.laterLabels...)
		p.effects[i] = c.effectOf(had, after.Of(action))
	}
	p.writing = len(c.rows.shift(before.Of(access.Register).Grants, after.Of(access.Register).Grants).byRule) > 0
	return p, nil
}

func (c *comparison) scopes(ctx context.Context, s *side, login string) (*access.Scopes, error) {
	scopes, err := s.Policy.Scopes(ctx, policies.Question{User: login, Time: s.Time, Context: c.context})
	if err != nil {
		return nil, fmt.Errorf("under %s, for the user %s: %w", s.name, login, err)
	}
	return scopes, nil
}

func denialsOfLabels(ids []access.ID) (rows []*access.Row) {
	for _, id := range ids {
		if id.Kind == "label" {
			rows = append(rows, &access.Row{Rule: clearanceRow, What: access.What{Label: []string{id.ID}}})
		}
	}
	return rows
}
