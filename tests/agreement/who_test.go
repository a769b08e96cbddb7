package agreement

import (
	"bytes"
	"encoding/csv"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"testing"

	"dopusk/data/table"
	"dopusk/server/archive"
	"dopusk/tests/internal/reference"
	"dopusk/tests/internal/site"
)

func (w *world) admin() site.Client { return w.clients[w.Users[0].Login] }

func askWho(t *testing.T, w *world) {
	dice := w.dice()
	for i, card := range w.Cards {
		actions := reference.Ladder
		if i%5 == 0 { // the role alone decides most of the others
			actions = reference.Actions
		}
		for _, action := range actions {
			all := []string{}
			for _, login := range w.logins() {
				if w.reference.Allowed(login, action, card.Designation, w.date) {
					all = append(all, strings.ToLower(login))
				}
			}
			slices.Sort(all)
			w.walkUsers(t, action, card.Designation, all, []int{1, 3, 7, 999}[dice.IntN(4)])
		}
	}
}

func (w *world) walkUsers(t *testing.T, action, designation string, all []string, limit int) {
	t.Helper()
	type userPage struct {
		Users      []string `json:"users"`
		Total      int      `json:"total"`
		NextCursor *string  `json:"next_cursor"`
	}
	query := url.Values{"action": {action}, "document": {designation}, "limit": {strconv.Itoa(limit)}}
	for rest := all; ; {
		want := rest[:min(limit, len(rest))]
		rest = rest[len(want):]
		got := site.Decode[userPage](t, w.admin().Get("/v1/who?"+query.Encode()))
		if got.Users == nil || !slices.Equal(got.Users, want) || got.Total != len(all) || (got.NextCursor != nil) != (len(rest) > 0) {
			t.Fatalf("who may %s %q:\ngot  %q of %d, more: %t\nwant %q of %d, more: %t",
				action, designation, got.Users, got.Total, got.NextCursor != nil, want, len(all), len(rest) > 0)
		}
		if got.NextCursor == nil {
			return
		}
		query.Set("cursor", *got.NextCursor)
	}
}

func reviewUsers(t *testing.T, w *world) {
	for _, u := range w.Users {
		review, err := w.site.Review(t.Context(), u.Login, archive.Occasion{})
		must(t, err)
		for _, count := range review.Counts {
			for i, label := range w.Labels {
				if want := w.reference.Listing(u.Login, string(count.Action), reference.Filter{Label: []string{label}}, w.date); count.ByLabel[i] != len(want) {
					t.Fatalf("%s may %s %d cards labelled %s, the reference says %d", u.Login, count.Action, count.ByLabel[i], label, len(want))
				}
			}
		}
		for _, rule := range review.Rules {
			if rule.Source != "built-in" {
				w.expectReviewed(t, u.Login, rule)
			}
		}
		w.expectReviewTable(t, u.Login)
	}
}

func (w *world) expectReviewed(t *testing.T, login string, got archive.ReviewedRule) {
	t.Helper()
	covers, reaches := 0, 0
	for _, card := range w.registered {
		grants, denials := w.rows(question{user: login, action: string(got.Action), card: card})
		if slices.Contains(grants, got.Rule) || slices.Contains(denials, got.Rule) {
			if covers++; len(grants) > 0 && (got.Effect == "deny" || len(denials) == 0) {
				reaches++
			}
		}
	}
	if got.Covers != covers || got.Reaches != reaches || !slices.Contains(w.reference.Applying(login, w.date), got.Rule) {
		t.Fatalf("%s has %+v, the reference says it covers %d and reaches %d", login, got, covers, reaches)
	}
}

func (w *world) expectReviewTable(t *testing.T, login string) {
	t.Helper()
	var out bytes.Buffer
	must(t, w.site.ReviewTable(t.Context(), login, archive.Occasion{}, &out, table.CSV, nil))
	rows, err := csv.NewReader(&out).ReadAll()
	must(t, err)
	listing := w.reference.Listing(login, reference.ActionCard, reference.Filter{}, w.date)
	if len(rows)-1 != len(listing) {
		t.Fatalf("the table of %s has %d cards, the reference says %d", login, len(rows)-1, len(listing))
	}
	for i, designation := range listing {
		q := question{user: login, card: w.registered[slices.IndexFunc(w.registered, func(c reference.Card) bool { return c.Designation == designation })]}
		for _, action := range reference.Ladder {
			if w.reference.Allowed(login, action, designation, w.date) {
				q.action = action
			}
		}
		grants, _ := w.rows(q)
		if got := rows[i+1]; got[0] != designation || got[5] != q.action || got[6] != strings.Join(grants, "|") {
			t.Fatalf("the table of %s has %q, the reference says %s, %s, %q", login, got, designation, q.action, grants)
		}
	}
}
