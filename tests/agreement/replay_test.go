package agreement

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"dopusk/bundles"
	"dopusk/server/archive"
	"dopusk/tests/internal/random"
	"dopusk/tests/internal/reference"
	"dopusk/tests/internal/site"
)

// A deed is what the test remembers of one allowed request, or of one card of a listing.
type deed struct {
	user, action string
	card         int // its place among the registered, which outlasts a rename
	at           time.Time
	listed       bool
	grants       []string
}

type replayRow struct {
	Times   int
	Last    time.Time
	Already bool
}

type replayReport struct {
	Replay []struct {
		User, Action, Document string
		replayRow
	}
	Notes []string `json:"replay_notes"`
}

func replayOf(t *testing.T, s *site.Site, newer string, since time.Time, on string) (report replayReport) {
	t.Helper()
	options := archive.DiffOptions{Format: "json", Replay: since, Occasion: archive.Occasion{On: on}}
	var err error
	options.Old, err = bundles.ReadFolder(s.Options.Rules)
	must(t, err)
	options.New, err = bundles.ReadFolder(newer)
	must(t, err)
	var out bytes.Buffer
	_, err = s.Diff(t.Context(), &out, options, nil)
	must(t, err)
	must(t, json.Unmarshal(out.Bytes(), &report))
	return report
}

func TestReplayAndUsageAgreeWithWhatWasDone(t *testing.T) {
	for n := range (*seeds + 1) / 2 {
		seed := firstSeed + 4 + n // past those with few rules or none
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			e := random.Enterprise(seed, instant)
			e.Users = append(e.Users, reference.User{Login: "keeper", Position: e.Users[0].Position, Groups: e.Users[0].Groups, Role: reference.RoleAdmin, Clearance: e.Labels[len(e.Labels)-1]})
			w := newWorld(t, e, seed, instant.AddDate(0, 0, -6))
			deeds, since := w.work(t), instant.AddDate(0, 0, -4)
			deeds = slices.DeleteFunc(deeds, func(d deed) bool { return d.at.Before(since) })
			w.setClock(instant.AddDate(0, 0, 1))
			now := w.moveCards(t)
			for _, login := range w.logins()[:len(w.Users)/2] { // a replay starts with the answers that the server has
				w.app.Do(http.MethodPost, "/v1/decide", `{"action":"view","document":"NONE","user":`+asJSON(t, login)+`}`)
			}
			if rows := w.checkReplay(t, now, deeds, since); rows == 0 && n == 0 {
				t.Error("the test would prove nothing")
			}
			w.checkUsage(t, now, deeds, since)
		})
	}
}

// work has people decide, open cards and list for some days, and returns what the reference allows of that.
func (w *world) work(t *testing.T) (deeds []deed) {
	dice := w.dice()
	for range 120 {
		w.setClock(w.now().Add(70 * time.Minute))
		login := w.Users[dice.IntN(len(w.Users))].Login
		note := func(action string, card int, listed bool) {
			if designation := w.registered[card].Designation; w.reference.Allowed(login, action, designation, w.date) {
				grants, _ := w.reference.Covering(login, action, designation, w.date)
				deeds = append(deeds, deed{login, action, card, w.now(), listed, grants})
			}
		}
		client, user := w.either(dice, login)
		switch query := (url.Values{"user": {user}}); dice.IntN(6) {
		case 0:
			card := dice.IntN(len(w.registered))
			client.Get("/v1/cards/" + url.PathEscape(w.registered[card].Designation) + "?" + query.Encode())
			note("card", card, false)
		case 1:
			client.Get("/v1/cards?limit=3&" + query.Encode())
			listed := w.reference.Listing(login, "card", reference.Filter{}, w.date)
			for _, designation := range listed[:min(3, len(listed))] {
				note("card", slices.IndexFunc(w.registered, func(c reference.Card) bool { return c.Designation == designation }), true)
			}
		default:
			var requests []map[string]string
			for range 12 {
				action, card := reference.Ladder[dice.IntN(3)], dice.IntN(len(w.registered))
				requests = append(requests, map[string]string{"user": login, "action": action, "document": w.registered[card].Designation})
				note(action, card, false)
			}
			w.app.Do(http.MethodPost, "/v1/decide/batch", `{"requests":`+asJSON(t, requests)+`}`)
		}
	}
	return deeds
}

// moveCards deletes some cards and renames others, twice. A deleted card keeps its place, under a designation that nobody has.
func (w *world) moveCards(t *testing.T) reference.Enterprise {
	now, keeper := *w.Enterprise, archive.Caller{User: "keeper"}
	now.Cards = slices.Clone(w.registered)
	for round := range 2 {
		w.setClock(w.now().Add(time.Second))
		for i := range now.Cards {
			card := &now.Cards[i]
			target, name := archive.Target{Designation: card.Designation}, fmt.Sprintf("MOVED-%d-%d", round, i)
			if i%7 == 0 && round == 1 {
				must(t, w.site.Delete(t.Context(), keeper, target))
				name = fmt.Sprint("GONE-", i)
			} else if i%5 != 0 {
				continue
			} else if _, err := w.site.Rename(t.Context(), keeper, target, name); err != nil {
				t.Log(err) // a denial names it
				continue
			}
			card.Item, card.Document, card.Designation = reference.Foreign(name), reference.Document{}, name
		}
	}
	return now
}

func (w *world) checkReplay(t *testing.T, now reference.Enterprise, deeds []deed, since time.Time) int {
	draft, dir := now, t.TempDir()
	draft.Rules = nil
	for i, rule := range now.Rules {
		if i%3 == 1 && rule.Allow != "" {
			rule.Allow, rule.Deny, rule.IncludeHeads = "", rule.Allow, false
		}
		if i%3 != 0 {
			draft.Rules = append(draft.Rules, rule)
		}
	}
	must(t, draft.WriteRules(dir))
	older, newer := reference.NewEvaluator(&now), reference.NewEvaluator(&draft)
	want, got := map[string]replayRow{}, map[string]replayRow{}
	for _, d := range deeds {
		designation := now.Cards[d.card].Designation
		if key := strings.ToLower(d.user) + " " + d.action + " " + designation; !d.listed && !strings.HasPrefix(designation, "GONE") && !newer.Allowed(d.user, d.action, designation, w.date) {
			want[key] = replayRow{want[key].Times + 1, d.at.UTC(), !older.Allowed(d.user, d.action, designation, w.date)}
		}
	}
	for _, row := range replayOf(t, w.site, dir, since, "").Replay {
		got[row.User+" "+row.Action+" "+row.Document] = replayRow{row.Times, row.Last.UTC(), row.Already}
	}
	if t.Logf("%d rows from %d deeds", len(want), len(deeds)); !maps.Equal(got, want) {
		t.Errorf("the replay has\n%v\nwant\n%v", got, want)
	}
	return len(want)
}

func (w *world) checkUsage(t *testing.T, now reference.Enterprise, deeds []deed, since time.Time) {
	report, err := w.site.Usage(t.Context(), since)
	must(t, err)
	today, got, want := reference.NewEvaluator(&now), map[string]string{}, map[string]string{}
	for i, d := range deeds {
		if designation := now.Cards[d.card].Designation; d.listed {
			if deeds[i].grants = nil; !strings.HasPrefix(designation, "GONE") {
				deeds[i].grants, _ = today.Covering(d.user, d.action, designation, w.date)
			}
		}
	}
	for _, rule := range w.Rules {
		if rule.Allow == "" {
			continue
		}
		covered, _ := w.coveredBy(rule)
		covers, used, saw, last := len(covered)-1, map[string]bool{}, map[string]bool{}, time.Time{}
		for _, u := range w.Users {
			if u.Disabled {
				covers--
			}
		}
		for _, d := range deeds {
			if slices.Contains(d.grants, rule.ID) {
				if saw[d.user] = true; !d.listed || rule.Allow == "card" {
					used[d.user], last = true, d.at
				}
			}
		}
		want[rule.ID] = fmt.Sprint(covers, len(used), len(saw)-len(used), last.UTC())
	}
	for _, row := range report.Rules {
		last := time.Time{}
		if row.Last != nil {
			last = *row.Last
		}
		got[row.Rule] = fmt.Sprint(row.Covers, row.UsedBy, row.OnlyListed, last.UTC())
	}
	if !maps.Equal(got, want) {
		t.Errorf("the usage is\n%v\nwant\n%v", got, want)
	}
	if notes := strings.Join(report.Notes, " "); strings.Contains(notes, "shorter") {
		t.Errorf("the log is long enough, but: %s", notes)
	}
}
