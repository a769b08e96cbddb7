package leak

import (
	"encoding/json"
	"fmt"
	"testing"
	"testing/fstest"

	"github.com/jackc/pgx/v5"

	"dopusk/data/access"
	"dopusk/data/edit"
	"dopusk/data/requests"
	"dopusk/server"
	"dopusk/server/archive"
)

// The reader may copy every card, so that only their role can be why they are refused.
var officeRules = fstest.MapFS{"rules.yaml": {Data: []byte(`labels: [open]
positions: [{id: clerk}, {id: spare}]
groups: [{id: plant}, {id: spare}]
users:
  - {id: reader, position: clerk, groups: plant}
  - {id: archivist, position: clerk, groups: plant, role: archivist}
  - {id: auditor, position: clerk, groups: plant, role: auditor}
  - {id: admin, position: clerk, groups: plant, role: admin}
  - {id: spare, position: clerk, groups: plant}
  - {id: leaver, position: clerk, groups: plant}
products: [{id: radar}, {id: spare}]
classes: [{id: spare}]
types: [{id: spare, class: design}]
sections: [{id: spare, prefixes: ["99"]}]
rules:
  - {id: all, who: everyone, what: everything, allow: copy}
  - {id: spare, who: {user: reader}, what: {product: radar}, allow: view}
`)}}

const drawing = "АБВГ.468332.001 СБ"

var officeAdmin = archive.Caller{User: "admin"}

// An office is a world with a caller of each role, in which the first recipe of each route can be made to work.
type office struct {
	*world
	callers  []*caller
	serial   int
	logRead  int64
	database *pgx.Conn // of a shared state, once it is needed
}

type caller struct {
	name           string
	role           role
	login          string // for a stranger or an application, the user whom they name
	token, session string
}

func openOffice(t *testing.T, options archive.Options, ways server.SignIn) *office {
	t.Helper()
	o := &office{world: open(t, options, ways)}
	revoked := o.token(archive.Caller{User: "admin"})
	_, err := o.RevokeTokens(archive.Token{ID: revoked})
	must(t, err)
	o.callers = []*caller{
		{name: "a stranger", role: stranger, login: "reader"},
		{name: "a revoked token", role: stranger, login: "admin", token: revoked},
		{name: "an application", role: application, login: "reader", token: o.token(archive.Caller{App: "admin"})}, // a name gives nothing
	}
	for _, c := range []caller{{role: reader, login: "reader"}, {role: archivist, login: "archivist"}, {role: auditor, login: "auditor"}, {role: admin, login: "admin"}} {
		must(t, o.SetPassword(t.Context(), c.login, password))
		o.callers = append(o.callers,
			&caller{name: "the " + c.login + "'s token", role: c.role, login: c.login, token: o.token(archive.Caller{User: c.login})},
			&caller{name: "the " + c.login + "'s session", role: c.role, login: c.login, session: o.session(c.login, "")})
	}
	return o
}

// passOf signs the caller in again if a call has ended their session.
func (o *office) passOf(c *caller) pass {
	switch {
	case c.token != "":
		return bearer(c.token)
	case c.session != "":
		c.session = o.session(c.login, c.session)
		return cookie(c.session)
	}
	return pass{}
}

// prepare fills in the blanks, and makes whatever they stand for.
func (o *office) prepare(c call, by *caller) call {
	o.serial++
	fixed := map[string]string{
		"{user}": by.login, "{login}": by.login, "{password}": password, "{action}": "view", "{word}": "Board", "{taken}": drawing,
		"{product}": "radar", "{type}": "СБ", "{section}": "other", "{class}": "design", "{label}": "open", "{status}": "active",
		"{new}": fmt.Sprint("NEW-", o.serial), "{other}": "OTHER-1", "{next}": "", "{cursor}": "", "{text}": "Board", "{inventory}": "10406",
	}
	made := map[string]func() string{
		"{card}": o.card, "{change}": o.change,
		"{etag}":     func() string { return o.etag(officeAdmin, drawing) },
		"{revision}": func() string { return o.revision(officeAdmin) },
		"{request}":  func() string { return o.request(by.login) },
		"{open}":     func() string { return o.round(true) },
		"{closed}":   func() string { return o.round(false) },
		"{token}": func() string {
			o.token(archive.Caller{App: "spare"})
			return o.tokenOf("spare")
		},
	}
	return c.fill(func(blank string) string {
		if value, isFixed := fixed[blank]; isFixed {
			return value
		}
		return made[blank]()
	})
}

func (o *office) card() string {
	card, err := o.Card(o.t.Context(), officeAdmin, archive.Subject{}, drawing)
	if err != nil {
		_, err = o.Register(o.t.Context(), officeAdmin, archive.Subject{}, archive.Draft{Designation: new(drawing)})
		must(o.t, err)
	}
	if len(card.Files) == 0 {
		o.attach(officeAdmin, drawing, "text")
	}
	return drawing
}

func (o *office) change() string {
	text, err := json.Marshal(archive.Change{Ops: []edit.Op{{List: "positions", ID: fmt.Sprint("new-", o.serial)}}})
	must(o.t, err)
	return string(text)
}

func (o *office) tokenOf(app string) (id string) {
	for _, token := range o.Tokens() {
		if token.App == app {
			id = token.ID
		}
	}
	return id
}

// request returns one of the user's that waits for an answer.
func (o *office) request(login string) string {
	for {
		for _, r := range o.pending(officeAdmin) {
			if r.User == login {
				return r.ID
			}
		}
		must(o.t, o.Ask(o.t.Context(), archive.Caller{User: login}, requests.Request{Product: "radar", Action: access.View, Reason: "Work"}))
	}
}

func (w *world) pending(admin archive.Caller) []requests.Request {
	workstation, err := w.Workstation(w.t.Context(), admin)
	must(w.t, err)
	return workstation.Requests()
}

// round makes the newest access review an open or a closed one, and returns its number.
func (o *office) round(open bool) string {
	w, err := o.Workstation(o.t.Context(), officeAdmin)
	must(o.t, err)
	if all := w.Rounds(); len(all) == 0 || open && !all[0].IsOpen() {
		must(o.t, w.StartRound(o.t.Context()))
	}
	newest := w.Rounds()[0]
	if !open && newest.IsOpen() {
		must(o.t, w.CloseRound(o.t.Context(), newest.Number))
	}
	return fmt.Sprint(newest.Number)
}
