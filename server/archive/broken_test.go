package archive

import (
	"os"
	"path/filepath"
	"testing"

	"dopusk/data/access"
)

func TestRulesChangeWhileTheCatalogCannotBeRead(t *testing.T) {
	a := openExample(t)
	question := Question{Subject: Subject{User: "petrov"}, Action: access.View, Document: access.Document{Designation: "АБВГ.436234.001 СБ"}}
	if allow, _, err := a.Decide(t.Context(), Caller{App: "pdm"}, question); err != nil || !allow {
		t.Fatalf("before the denial: got %v, %v", allow, err)
	}
	denial := "rules: [{id: stop, who: {user: petrov}, what: {document: АБВГ.436234.001 СБ}, deny: card}]"
	rules := a.Service.feed.Origin.Rules
	for _, err := range []error{
		a.Service.core.Cards.Close(),
		os.Remove(filepath.Join(rules, "tests.yaml")),
		os.WriteFile(filepath.Join(rules, "stop.yaml"), []byte(denial), 0o600),
	} {
		if err != nil {
			t.Fatal(err)
		}
	}
	a.Service.feed.Reload(t.Context())
	if allow, _, err := a.Decide(t.Context(), Caller{App: "pdm"}, question); err != nil || allow {
		t.Errorf("after the denial: got %v, %v; the rules were refused for %v", allow, err, a.Service.feed.Refusal())
	}
}
