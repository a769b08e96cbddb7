package review

import (
	"fmt"

	"dopusk/data/access"
	"dopusk/internal/message"
	"dopusk/policies"
)

// The rows that the built-in policy makes.
const adminRow, archivistRow, clearanceRow = "role:admin", "role:archivist", "clearance"

// A Ground is a grant or a denial, put so that a person can check it.
type Ground struct {
	Rule   string        `json:"rule"`
	Name   string        `json:"name,omitempty"`
	Effect string        `json:"effect"`           // allow or deny
	Action access.Action `json:"action,omitempty"` // a role has several
	Source string        `json:"source"`           // rules, site or built-in
	Place  string        `json:"place,omitempty"`  // file:line; a site row whose id is computed has none
	Who    string        `json:"who,omitempty"`    // a site row does not say
	What   string        `json:"what"`

	Reason     string `json:"reason,omitempty"`
	ApprovedBy string `json:"approved_by,omitempty"`
	From       string `json:"from,omitempty"`
	Until      string `json:"until,omitempty"`

	CoversUser []string `json:"covers_user,omitempty"`
	CoversCard []string `json:"covers_card,omitempty"`
	But        []string `json:"but,omitempty"` // why it does not count
}

// describeRule takes a rule of the access map or a row of site policy. The user may be nil.
func describeRule(m *access.Model, rule *access.Rule, u *access.User) Ground {
	g := Ground{
		Rule: rule.ID, Name: rule.Name, Effect: "allow", Action: rule.Allow, Source: "site", Place: lineOf(rule.Place), What: rule.Cards(),
		Reason: rule.Reason, ApprovedBy: rule.ApprovedBy, From: rule.From, Until: rule.Until,
	}
	if rule.Deny != "" {
		g.Effect, g.Action = "deny", rule.Deny
	}
	if m.Rules[rule.ID] == nil {
		g.CoversUser = []string{"by site policy"}
		return g
	}
	g.Source, g.Who = "rules", rule.Whom()
	if u != nil {
		g.CoversUser = m.WayToUser(rule, u)
	}
	return g
}

func describeBuiltin(id string, u *access.User, language *message.Language) (g Ground, isBuiltin bool) {
	g = Ground{Rule: id, Effect: "allow", Source: "built-in", What: "everything", CoversUser: []string{"role " + u.Role}}
	switch id {
	case adminRow:
		g.Reason = language.Sentence(message.New("explain.AdminRule"))
	case archivistRow:
		g.Reason = language.Sentence(message.New("explain.ArchivistRule"))
	case clearanceRow:
		g.Effect, g.Action, g.What = "deny", access.Card, "every label above "+u.Clearance
		g.CoversUser, g.Reason = []string{"clearance " + u.Clearance}, language.Sentence(message.New("explain.ClearanceRule"))
	default:
		return Ground{}, false
	}
	g.Place = lineOf(policies.PlaceOfBuiltin(id))
	return g, true
}

func lineOf(p access.Place) string {
	if p.File == "" {
		return ""
	}
	return fmt.Sprintf("%s:%d", p.File, p.Line)
}
