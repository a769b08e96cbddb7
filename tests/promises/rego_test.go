package promises

import (
	"fmt"
	"strings"
	"testing"

	"github.com/open-policy-agent/opa/v1/bundle"
	"github.com/open-policy-agent/opa/v1/rego"

	"dopusk/tests/internal/program"
)

// regoQueries are the paths that the manual names.
var regoQueries = []string{
	"data.archive.scope", "data.archive.decision", "data.archive.reach", "data.archive.endorses", "data.archive.standing",
	"data.archive.row_of(data.access.rules[_])",
	"data.access.users[_]", "data.access.groups[_]", "data.access.positions[_]", "data.access.products[_]", "data.access.rules[_]",
	"data.access.types[_]", "data.access.classes[_]", "data.access.sections[_]", "data.access.labels", "data.access.timezone",
	"data.access.index.parents[_]", "data.access.index.subgroups[_]", "data.access.index.parts[_]",
}

// regoFacts has the shape of what each path gives, in a bundle of the release's example.
func regoFacts(t *testing.T, r release) facts {
	built := program.Run(t, ".", "bundle", "build", "--output", "-", "--rules", r.rules, "--state", t.TempDir())
	loaded, err := bundle.NewReader(strings.NewReader(built)).Read()
	must(t, err)
	question := map[string]any{
		"user": "ivanov", "action": "copy", "context": map[string]any{},
		"time":     map[string]any{"date": "2026-06-01", "weekday": 1, "hour": 9},
		"request":  map[string]any{"user": "popov", "products": []any{}},
		"document": map[string]any{"designation": "A", "products": []any{}, "type": "СБ", "section": "", "class": "design", "label": "secret"},
	}
	f := facts{}
	for _, query := range regoQueries {
		results, err := rego.New(rego.Query("x := "+query), rego.ParsedBundle("dopusk", &loaded), rego.Input(question)).Eval(t.Context())
		must(t, err)
		for _, result := range results {
			f.addShape(query, result.Bindings["x"])
		}
	}
	return f
}

func (f facts) addShape(path string, value any) {
	switch value := value.(type) {
	case map[string]any:
		f.add(path, "is an object")
		for key, member := range value {
			f.addShape(path+"."+key, member)
		}
	case []any:
		f.add(path, "is a list")
		for _, item := range value {
			f.addShape(path+"[]", item)
		}
	default:
		f.add(path, "is a", strings.TrimPrefix(strings.ToLower(fmt.Sprintf("%T", value)), "json."))
	}
}
