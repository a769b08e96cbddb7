package audit

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"testing"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

func TestAGlanceSeesWhatDecodingDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	decoy := jsontext.Value(`{"a":{},"result":{"allow":true,"documents":["decoy"]}}`)
	for range 5000 {
		var r, want Record
		fill(random, reflect.ValueOf(&r).Elem())
		if random.IntN(2) == 0 {
			r.Input.Context = map[string]jsontext.Value{"a": decoy}
		}
		line, err := Link(Head{}, &r)
		if err != nil {
			continue
		}
		must(t, json.Unmarshal(line, &want, jsontext.AllowInvalidUTF8(true), jsontext.AllowDuplicateNames(true)))
		var g glance
		if !g.takeInOrder(line) {
			t.Fatalf("no record: %s", line)
		}
		got := fmt.Sprintf("%q %q %q %q %q %q %v", g.event, g.app, g.caller, g.user, g.document, g.documents, g.allow)
		if !g.time.Equal(want.Timestamp) || got != fmt.Sprintf("%q %q %q %q %q %q %v",
			want.Event, want.Caller.App, want.Caller.User, want.Input.User, want.Input.Document, want.Result.Documents, want.Result.Allow) {
			t.Fatalf("got %v %s\nof %s", g.time, got, line)
		}
		if cut := line[:random.IntN(len(line)-1)]; g.takeInOrder(cut) {
			t.Fatalf("taken for a record: %s", cut)
		}
		line[random.IntN(len(line))] = `"\]`[random.IntN(3)]
		g.take(line) // it must end
	}
}

func TestMembersMayComeInAnotherOrder(t *testing.T) {
	var g glance
	if !g.take([]byte(`{"input": {"user": "ann"}, "event": "copy"}`+"\n")) || string(g.user) != "ann" || string(g.event) != "copy" {
		t.Errorf("got %+v", g)
	}
}

func decisions(from, n int) (records []*Record) {
	for i := from; i < from+n; i++ {
		records = append(records, &Record{
			Timestamp: time.Unix(int64(i), 123456789).UTC(), Event: "decide", Path: "archive/decision", Caller: Caller{App: "cad"}, RequestedBy: "192.0.2.7",
			RequestID: "7QJ4M2XKD5ZB3WNA6HTRC2YFLE", Result: Result{Allow: true, Grants: []string{"technologists"}},
			Input: Input{User: fmt.Sprint("user-", i/1000), Action: "view", Document: fmt.Sprintf("АБВГ.%06d.001 СБ", i)},
		})
	}
	return records
}

func BenchmarkFind(b *testing.B) {
	const n = 100_000
	l := New(b.TempDir())
	defer l.Close()
	if err := l.Append(decisions(0, n)...); err != nil {
		b.Fatal(err)
	}
	for name, filter := range map[string]Filter{"all": {Events: []string{"decide"}}, "one": {Document: "АБВГ.050000.001 СБ"}} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				log, err := l.Read()
				if err != nil || log.Find(b.Context(), Query{Filter: filter}, func(Line) error { return nil }) != nil {
					b.Fatal("the log cannot be read")
				}
			}
		})
	}
}
