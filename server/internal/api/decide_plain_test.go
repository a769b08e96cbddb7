package api

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

func TestPlainQuestionIsReadAsTheLibraryReadsIt(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pick := func(from ...string) string { return from[random.IntN(len(from))] }
	taken := 0
	for range 30000 {
		var parts []string
		for i := range 1 + random.IntN(4) {
			parts = append(parts, "{,"[min(i, 1):][:1], `"`, pick("user", "action", "document"), `"`, ":", `"`, pick("", "view", "АБВГ.468332.001 СБ", "}"), `"`)
		}
		parts = append(parts, "}")
		for range random.IntN(3) {
			at := random.IntN(len(parts) + 1)
			parts = slices.Replace(parts, at, min(at+random.IntN(2), len(parts)), pick(
				"", " ", "\t\r\n", "\f", "\x00", "\x1f", "\x7f", "\u00a0", "\ufeff", "\xff", "\xed\xa0\x80", `\`, `\"`, `\u0041`,
				`"`, ",", ":", "{", "}", "[", "null", "1", "User", "context",
			))
		}
		body := []byte(strings.Join(parts, ""))
		if got, ok := plainQuestion(body); ok {
			taken++
			if want, err := unmarshal[question](body); err != nil || !reflect.DeepEqual(got, want) {
				t.Fatalf("%q: got %+v, want %+v, %v", body, got, want, err)
			}
		}
	}
	if taken < 3000 {
		t.Errorf("only %d questions were plain", taken)
	}
}

func TestDecisionIsWrittenAsTheLibraryWritesIt(t *testing.T) {
	for _, d := range []decision{{}, {true, ""}, {true, "0d3bf5fa"}, {false, "\"\\\n<я\xff\u2028"}} {
		want, err := json.Marshal(d, jsontext.AllowInvalidUTF8(true))
		if got := d.appendLine(nil); err != nil || string(got) != string(want)+"\n" {
			t.Errorf("got %s, want %s, %v", got, want, err)
		}
	}
}

func FuzzPlainQuestion(f *testing.F) {
	f.Add([]byte(`{"user": "petrov", "action": "view", "document": "АБВГ.468332.001 СБ"}`))
	f.Fuzz(func(t *testing.T, body []byte) {
		if got, ok := plainQuestion(body); ok {
			if want, err := unmarshal[question](body); err != nil || !reflect.DeepEqual(got, want) {
				t.Errorf("got %+v, want %+v, %v", got, want, err)
			}
		}
	})
}
