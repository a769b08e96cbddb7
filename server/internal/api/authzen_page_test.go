package api

import (
	"testing"

	"dopusk/server/archive"
)

func FuzzPageToken(f *testing.F) {
	q := archive.Question{Subject: archive.Subject{User: "petrov"}, Action: "view"}
	f.Add(place{"АБВГ.436234.001 СБ", 5}.token(q))
	f.Add(place{"", 1 << 40}.token(q))
	f.Fuzz(func(t *testing.T, text string) {
		if at, err := (pageRequest{Token: text}).place(q); err == nil && (at.limit < 1 || at.limit > maxResults) {
			t.Errorf("as a token it gives %+v", at)
		}
		want := place{text, 7}
		if at, err := (pageRequest{Token: want.token(q)}).place(q); at != want || err != nil {
			t.Errorf("as a designation it comes back as %+v, %v", at, err)
		}
	})
}
