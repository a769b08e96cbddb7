package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"

	"dopusk/tests/bench/report"
	"dopusk/tests/internal/reference"
)

const invariantCount, invariantsFile = 100, "with-invariants.yaml"

// invariants compares two copies of the rules, of which one has them. The states have no cards, which no proof reads.
func (b *bench) invariants(ctx context.Context) ([]report.Row, error) {
	plain, proven := b.site.at(b.path("plain"), b.path("plain-state")), b.site.at(b.path("proven"), b.path("proven-state"))
	text, err := json.Marshal(map[string]any{"invariants": invariantsOf(b.enterprise)})
	if err := errors.Join(err, b.enterprise.WriteRules(plain.rules), b.enterprise.WriteRules(proven.rules)); err != nil {
		return nil, err
	}
	if err := os.WriteFile(filepath.Join(proven.rules, invariantsFile), text, 0o644); err != nil {
		return nil, err
	}
	checks, err := b.race(ctx, func(int) ([]entrant, error) {
		return []entrant{simple("", 1, func(int) error { return proven.checkInvariants(ctx) })}, nil
	})
	if err != nil {
		return nil, err
	}
	edits, err := b.editsBeside(ctx, proven, plain)
	if err != nil {
		return nil, err
	}
	edits[1].Name = "with no invariants"
	return []report.Row{
		{Name: "`dopusk check` with 100 invariants", Ours: checks[0], Other: once("our import alone", b.site.imported.alone.Seconds()), Comparison: report.Cost, Target: 1},
		{Name: "One rule edited to live, with 100 invariants", Ours: edits[0], Other: edits[1], Comparison: report.Cost, Target: 1.5},
	}, nil
}

func (s *site) checkInvariants(ctx context.Context) error {
	var found struct{ Invariants []json.RawMessage }
	out, err := s.output(ctx, "check", "--format", "json") // which fails if one does
	if err == nil {
		err = json.Unmarshal(out, &found)
	}
	if err == nil && len(found.Invariants) != invariantCount {
		return fmt.Errorf("%d invariants were proven", len(found.Invariants))
	}
	return err
}

// editsBeside makes the same edits under a server of each site. The last site's files are the editor's.
func (b *bench) editsBeside(ctx context.Context, sites ...*site) (_ []report.Figure, err error) {
	const editsInRound = 5
	defer func() { err = errors.Join(err, b.release()) }()
	for _, s := range sites {
		server, err := s.serve(ctx)
		if err != nil {
			return nil, err
		}
		b.servers = append(b.servers, server)
		if s.token, err = s.run(ctx, "token", "create", "--app", app.App); err != nil {
			return nil, err
		}
	}
	editor := newEditor(b.enterprise, sites[len(sites)-1].rules, b.path("plain-draft"))
	return b.race(ctx, func(int) (entrants []entrant, _ error) {
		edits, err := editor.draft(editsInRound)
		for _, server := range b.servers {
			e := simple("", editsInRound, func(i int) error {
				return errorOf(server.takeUp(ctx, edit{name: edits[i].name, content: edits[i].content}, pollTime))
			})
			e.unboxed = true // or a later edit of the same file would bring two at once
			entrants = append(entrants, e)
		}
		return entrants, err
	})
}

// invariantsOf gives invariants that hold whichever actions the rules have. One keeps the highest label from all the
// staff who are not cleared for it. Up to half rest on a denial each, and the rest keep that label from a position.
func invariantsOf(e *reference.Enterprise) (all []map[string]any) {
	top := e.Labels[len(e.Labels)-1]
	cleared := map[string][]string{} // by position, and all of them under none
	for _, u := range e.Users {
		if u.Clearance == top {
			cleared[""], cleared[u.Position] = append(cleared[""], u.Login), append(cleared[u.Position], u.Login)
		}
	}
	add := func(who reference.Who, except []string, what reference.What, action string) {
		invariant := map[string]any{
			"id": fmt.Sprint("invariant-", len(all)+1), "never": action,
			"who":  cellsOr("everyone", map[string][]string{"user": who.User, "position": who.Position, "group": who.Group}),
			"what": cellsOr("everything", map[string][]string{"document": what.Document, "product": what.Product, "type": what.Type, "section": what.Section, "class": what.Class, "label": what.Label, "status": what.Status}),
		}
		if except != nil {
			invariant["except"] = map[string]any{"user": except}
		}
		all = append(all, invariant)
	}
	secret := reference.What{Label: []string{top}}
	add(reference.Who{}, cleared[""], secret, "card")
	for _, rule := range e.Rules {
		if rule.Deny != "" && rule.From+rule.Until == "" && rule.Except.IsZero() && len(all) < invariantCount/2 {
			add(rule.Who, nil, rule.What, "copy")
		}
	}
	for i := 0; len(all) < invariantCount; i++ {
		position := e.Positions[i%len(e.Positions)].ID
		add(reference.Who{Position: []string{position}}, cleared[position], secret, "view")
	}
	return all
}

func cellsOr(word string, cells map[string][]string) any {
	if maps.DeleteFunc(cells, func(_ string, values []string) bool { return len(values) == 0 }); len(cells) == 0 {
		return word
	}
	return cells
}
