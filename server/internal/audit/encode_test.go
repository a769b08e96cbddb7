package audit

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/google/uuid"
)

var (
	hostileTexts = []string{
		"a", "АБВГ.468332.001 СБ", `"`, `\`, "{", "}", "[", ",", "<&>", "\n", "\r\t\b\f", "\x00", "\x1f", "\x7f", "\u0080", "\u07ff", "\u2028", "\ufffd",
		"😀", "\xff", "\xd0", "\x90", "\xc0\xaf", "\xc1\x81", "\xe2\x80", "\xed\xa0\x80", hashMember, lineEnd,
	}
	hostileValues = []string{
		"null", `""`, "{}", "[ ]", "1.0E+2", "-0", " {\n\"b\": 1,\t\"a\": [true, {}], \"a\": 2 }\n", `"\u0410\/\ud800<\u2028"`, "\"\xff\"", `"\n"`, "{", "", "1 2",
	}
)

// fill goes by reflection, so that a member which is added to Record and not to its encoder fails the test.
func fill(random *rand.Rand, v reflect.Value) {
	if random.IntN(5) == 0 {
		return
	}
	filled := func(t reflect.Type) reflect.Value {
		v := reflect.New(t).Elem()
		fill(random, v)
		return v
	}
	switch t := v.Type(); {
	case t == reflect.TypeFor[time.Time]():
		moment := time.Unix(random.Int64N(26e10), random.Int64N(1e9)).Truncate([]time.Duration{1, 1e3, 1e9}[random.IntN(3)]) // some are past the year 9999
		v.Set(reflect.ValueOf(moment.In(time.FixedZone("", 1800*(random.IntN(5)-2)))))
	case t == reflect.TypeFor[jsontext.Value]():
		v.SetBytes([]byte(hostileValues[random.IntN(len(hostileValues))]))
	case t.Kind() == reflect.String:
		for range 1 + random.IntN(3) {
			v.SetString(v.String() + hostileTexts[random.IntN(len(hostileTexts))])
		}
	case t.Kind() == reflect.Bool:
		v.SetBool(true)
	case t.Kind() == reflect.Int:
		v.SetInt(random.Int64N(2000) - 1000)
	case t.Kind() == reflect.Pointer:
		v.Set(filled(t.Elem()).Addr())
	case t.Kind() == reflect.Slice:
		v.Set(reflect.MakeSlice(t, 0, 0))
		for range random.IntN(4) {
			v.Set(reflect.Append(v, filled(t.Elem())))
		}
	case t.Kind() == reflect.Map:
		v.Set(reflect.MakeMap(t))
		for range random.IntN(4) * random.IntN(5) {
			v.SetMapIndex(filled(t.Key()), filled(t.Elem()))
		}
	default:
		for i := range v.NumField() {
			fill(random, v.Field(i))
		}
	}
}

func TestRecordIsEncodedAsItsTagsSay(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 10000 {
		var r Record
		fill(random, reflect.ValueOf(&r).Elem())
		want, refusal := json.Marshal(&r, json.Deterministic(true), jsontext.AllowInvalidUTF8(true), jsontext.AllowDuplicateNames(true))
		got, err := r.appendLine(nil)
		if (err == nil) != (refusal == nil) || err == nil && (string(got) != string(want)+"\n" || strings.Count(string(got), "\n") != 1) {
			t.Fatalf("got\n%s%v\nwant\n%s\n%v", got, err, want, refusal)
		}
	}
}

func TestIDsAreRandomUUIDs(t *testing.T) {
	seen := map[uuid.UUID]bool{}
	for range 100 {
		id, err := uuid.Parse(newID())
		if err != nil || id.Version() != 4 || id.Variant() != uuid.RFC4122 || seen[id] {
			t.Fatalf("got %v, %v", id, err)
		}
		seen[id] = true
	}
}

func BenchmarkAppend(b *testing.B) {
	for _, listed := range []int{0, 50} {
		b.Run(fmt.Sprint("listed=", listed), func(b *testing.B) {
			var documents []string
			for i := range listed {
				documents = append(documents, fmt.Sprintf("АБВГ.468332.%03d СБ", i))
			}
			l := New(b.TempDir())
			defer l.Close()
			b.ReportAllocs()
			for b.Loop() {
				err := l.Append(&Record{
					Timestamp: time.Now().UTC(), Event: "list", Path: "archive/scope", Caller: Caller{App: "cad"}, RequestedBy: "192.0.2.7",
					RequestID: "7QJ4M2XKD5ZB3WNA6HTRC2YFLE", Input: Input{User: "petrov", Action: "view"}, Result: Result{Allow: true, Documents: documents},
				})
				if err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
