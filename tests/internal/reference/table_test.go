package reference

import (
	"os"
	"path/filepath"
	"testing"
)

func TestWriteCards(t *testing.T) {
	e := &Enterprise{Cards: []Card{{
		Designation: assembly, Title: `Блок "А", левый`, Products: ids{"nn", "007"}, Label: "open", Status: "draft",
		Corrected: Classification{Type: "РЭ", Section: "other", Class: "repair"},
	}}}
	path := filepath.Join(t.TempDir(), "cards.csv")
	if err := e.WriteCards(path); err != nil {
		t.Fatal(err)
	}
	got, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	const want = `designation,title,products,label,type,section,class,card_status
АБВГ.436234.001 СБ,"Блок ""А"", левый",nn|007,open,РЭ,other,repair,draft
`
	if string(got) != want {
		t.Errorf("got:\n%swant:\n%s", got, want)
	}
}
