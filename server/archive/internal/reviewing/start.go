package reviewing

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"time"

	"dopusk/data/access"
	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/refusal"
	"dopusk/server/internal/rounds"
)

var errOpen = refusal.New(refusal.ErrChanged, "round.IsOpen")

// Start deals every grant that has not ended to the reviewers of the people whom it covers. The long work takes no lock.
func (s *Service) Start(ctx context.Context, caller core.Caller) error {
	v, err := s.View(ctx)
	if err != nil {
		return err
	}
	d := dealer{Service: s, v: v, uses: map[useKey]rounds.Use{}, heads: map[string][]string{}, readers: map[string]*core.Reader{}, items: map[string][]rounds.Item{"": nil}}
	if err = s.checkStart(ctx, v, caller); err == nil {
		err = d.deal(ctx)
	}
	if err != nil {
		return s.CloseRecord(s.NewRecord("review-start", caller, v), err)
	}
	_, err = core.Write(ctx, s.Core, "review-start", caller, core.Subject{}, func(w *core.Reader) (rounds.Round, error) {
		round := rounds.Round{Number: s.newest().Number + 1, StartedBy: w.User, Started: s.now(), UseSince: d.since}
		if err := s.checkStart(ctx, w.View, caller); err != nil {
			return round, err
		}
		sheets := map[string]rounds.Sheet{}
		for head, items := range d.items {
			sheet := rounds.Sheet{Round: round, Head: d.person(head), Items: items, Untold: s.mail != nil && head != ""}
			sheets[sheet.Key()] = sheet
		}
		if err := s.CommitRecord(about(w.Record, round.Number)); err != nil {
			return round, err
		}
		return round, s.Reviews.PutAll(sheets)
	})
	return err
}

func (s *Service) checkStart(ctx context.Context, v *core.View, caller core.Caller) error {
	err := v.Oversee(ctx, caller, "round.ToRun")
	if err == nil && s.newest().IsOpen() {
		return errOpen
	}
	return err
}

// A dealer makes the items of one round.
type dealer struct {
	*Service
	v       *core.View
	since   time.Time
	uses    map[useKey]rounds.Use
	heads   map[string][]string      // by the login that they review
	readers map[string]*core.Reader  // by head
	items   map[string][]rounds.Item // by head; the admins' are under ""
}

func (d *dealer) person(login string) rounds.Person {
	return rounds.Person{Login: login, Holder: d.v.PersonOf(login)}
}

func (d *dealer) deal(ctx context.Context) error {
	if err := d.readUses(ctx); err != nil {
		return err
	}
	m := d.v.Written.Model // a suspension may be lifted, so it spares nobody
	today := d.Now().In(m.Location).Format(time.DateOnly)
	for _, id := range slices.Sorted(maps.Keys(m.Rules)) {
		if rule := m.Rules[id]; rule.Allow != "" && cmp.Or(rule.Until, today) >= today {
			if err := d.dealRule(ctx, *rule, peopleOf(m, rule, nil)); err != nil {
				return err
			}
		}
	}
	for head, items := range d.items {
		if err := name(head, items); err != nil {
			return err
		}
	}
	return nil
}

// peopleOf leaves out the disabled, but for those who were dropped: the grant must not come back with them.
func peopleOf(m *access.Model, rule *access.Rule, dropped map[string]bool) []string {
	return slices.DeleteFunc(m.Covered(rule), func(login string) bool { return m.Users[login].Disabled && !dropped[login] })
}

func (d *dealer) dealRule(ctx context.Context, rule access.Rule, people []string) error {
	rule.Place = access.Place{}
	byHead := map[string][]string{}
	for _, login := range people {
		heads, err := d.headsOf(ctx, login)
		if err != nil {
			return err
		}
		for _, head := range heads {
			byHead[head] = append(byHead[head], login)
		}
	}
	left := byHead[""]
	for head, logins := range byHead {
		if r := d.readers[head]; r != nil && mayBeShown(r, rule.What) {
			d.add(head, rule, logins...)
		} else if r != nil {
			left = append(left, logins...)
		}
	}
	var others []string
	for _, login := range slices.Compact(slices.Sorted(slices.Values(left))) {
		if standing, err := d.v.Standing(ctx, login); err != nil {
			return err
		} else if standing.Overseer { // apart, or they could decide for none of the others
			d.add("", rule, login)
		} else {
			others = append(others, login)
		}
	}
	if others != nil {
		d.add("", rule, others...)
	}
	return nil
}

// headsOf gives "" for one who has none.
func (d *dealer) headsOf(ctx context.Context, login string) ([]string, error) {
	if heads, known := d.heads[login]; known {
		return heads, nil
	}
	heads, err := d.v.Policy.ReviewingHeads(ctx, login)
	for _, head := range heads {
		if d.readers[head] == nil && err == nil {
			d.readers[head], err = d.readerOf(ctx, d.v, head)
		}
	}
	if len(heads) == 0 {
		heads = []string{""}
	}
	d.heads[login] = heads
	return heads, err
}

func (d *dealer) add(head string, rule access.Rule, logins ...string) {
	item := rounds.Item{Rule: rule}
	for _, login := range logins {
		item.People = append(item.People, rounds.Grantee{Person: d.person(login), Use: d.uses[useKey{rule.ID, login, head}]})
	}
	d.items[head] = append(d.items[head], item)
}

// name gives the items their ids and their order from what a head is shown, so that neither tells of a rule's id or of other rules.
func name(head string, items []rounds.Item) error {
	texts, repeats := map[string]string{}, map[string]int{}
	for i, item := range items {
		described, err := json.Marshal(terms(item.Rule))
		if err != nil {
			return err
		}
		text := string(described)
		for _, p := range item.People {
			text += " " + p.Login
		}
		repeats[text]++
		text = fmt.Sprint(text, "\n", repeats[text], "\n", head)
		items[i].ID = fmt.Sprintf("%.12x", sha256.Sum256([]byte(text)))
		texts[items[i].ID] = text
	}
	slices.SortFunc(items, func(a, b rounds.Item) int { return cmp.Compare(texts[a.ID], texts[b.ID]) })
	return nil
}
