package loss

import (
	"fmt"
	"net/http"
	"strings"
	"time"

	"dopusk/server/archive"
)

// A writer makes each kind of write, and tells its history how to read that back.
type writer struct {
	*office
	*history
}

// card sends a request after which the card has this title and label, or is gone if they are "".
func (w writer) card(event, designation, value, method, path, body string) {
	w.write("the card "+designation, func(s *survivor) string {
		return strings.TrimSpace(s.cards[designation]["title"] + " " + s.cards[designation]["label"])
	}, value, auditRecord{event, designation}, func() {
		if got := w.try(method, path, body); got.Status/100 != 2 {
			w.t.Errorf("%s %s: got %d %s", method, path, got.Status, got.Body)
		}
	})
}

func (w writer) register(designation string) {
	w.card("register", designation, "New open", http.MethodPost, "/v1/cards", object(map[string]string{"designation": designation, "title": "New", "label": "open"}))
}

func (w writer) upload(designation, name, content string) {
	path := cardPath(designation) + "/files/" + name
	w.write("the file "+name, func(s *survivor) string { return s.bodyIfFound(path) }, content, auditRecord{"upload", designation}, func() {
		if got := w.try(http.MethodPut, path, content); got.Status/100 != 2 {
			w.t.Errorf("PUT %s: got %d %s", path, got.Status, got.Body)
		}
	})
}

func (s *survivor) bodyIfFound(path string) string {
	if got := s.try(http.MethodGet, path, ""); got.Status != http.StatusNotFound {
		return got.Body
	}
	return ""
}

// importCards gives one title to so many cards whose designations start with the prefix.
func (w writer) importCards(prefix string, cards int, title string) {
	var text strings.Builder
	text.WriteString("designation,title,label\n")
	for n := range cards {
		fmt.Fprintf(&text, "%s-%d,%s,open\n", prefix, n, title)
	}
	w.write("the import of "+prefix, func(s *survivor) string {
		titles := map[string]int{}
		for designation, card := range s.cards {
			if strings.HasPrefix(designation, prefix+"-") {
				titles[card["title"]]++
			}
		}
		if len(titles) == 0 {
			return ""
		}
		return fmt.Sprint(titles)
	}, fmt.Sprint(map[string]int{title: cards}), auditRecord{event: "import"}, func() { w.pipe(text.String(), "import", "-") })
}

// relabelImported changes a card that an import has only just written, and may still be moving.
func (w writer) relabelImported(designation string) {
	w.write("the label of "+designation, func(s *survivor) string {
		return strings.TrimPrefix(s.cards[designation]["label"], "open")
	}, "secret", auditRecord{"relabel", designation}, func() {
		w.expect(http.StatusOK, http.MethodPut, cardPath(designation)+"/label", `{"label": "secret"}`)
	})
}

const valid = "valid"

func (w writer) createToken(kind, owner string) (secret string) {
	w.write("the token of "+owner, func(s *survivor) string {
		if s.send(bearer(secret), http.MethodGet, "/v1/status", "").Status == http.StatusOK {
			return valid
		}
		return ""
	}, valid, auditRecord{event: "token-create"}, func() { secret = w.run("token", "create", kind, owner) })
	return strings.TrimSpace(secret)
}

func (w writer) revokeToken(app string) {
	w.write("the token of "+app, nil, "", auditRecord{event: "token-revoke"}, func() { w.run("token", "revoke", "--app", app) })
}

var passwords = [...]string{"the first long password", "the second long password"}

func (w writer) setPassword(password string) {
	w.write("the password", func(s *survivor) string {
		for _, candidate := range passwords {
			if _, isRight := s.signIn("bob", candidate); isRight {
				return candidate
			}
		}
		return ""
	}, password, auditRecord{event: "password"}, func() { w.pipe(password, "passwd", "bob") })
}

func (w writer) signInAndAsk(password string) {
	var session credential
	w.write("the session", func(s *survivor) string {
		if s.send(session, http.MethodGet, "/requests", "").Status == http.StatusOK {
			return valid
		}
		return ""
	}, valid, auditRecord{event: "sign-in"}, func() { session, _ = w.signIn("bob", password) })

	const reason = "Repairs"
	w.write("the request", func(s *survivor) string {
		if strings.Contains(s.try(http.MethodGet, "/admin/requests", "").Body, reason) {
			return reason
		}
		return ""
	}, reason, auditRecord{event: "request"}, func() { w.ask(session, "psu", reason) })
}

// changeRules adds a section. A survivor has no rules folder, so it can know the section only from the rules that were kept.
func (w writer) changeRules(designation string) {
	const section = "added"
	w.write("the rules", func(s *survivor) string {
		if strings.Contains(s.bodyIfFound(cardPath(designation)), `"section":"`+section) {
			return section
		}
		return ""
	}, section, auditRecord{event: "revision"}, func() {
		write(w.t, w.path("rules/added.yaml"), "sections: [{id: added, prefixes: ['4360']}]")
		for start := time.Now(); get[archive.Card](w.office, cardPath(designation)).Section != section; time.Sleep(100 * time.Millisecond) {
			if time.Since(start) > 2*time.Minute {
				w.t.Fatalf("the new rules never come in force:\n%s", tail(w.server.Log()))
			}
		}
	})
}
