package promises

import (
	"encoding/json"
	"fmt"
	"slices"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"

	"dopusk/tests/internal/program"
)

// yamlFacts has every key of the rules' schema. The release's own example must pass `check` too.
func yamlFacts(t *testing.T, r release) facts {
	program.Run(t, ".", "check", "--rules", r.rules, "--state", t.TempDir())
	var schema openapi3.SchemaRef
	must(t, json.Unmarshal([]byte(program.Run(t, t.TempDir(), "schema")), &schema))
	f := facts{}
	f.addSchema("$", &schema, input)
	return f
}

// A direction says who writes a value: the client writes an input, and dopusk an output.
type direction int

const (
	input direction = iota
	output
)

func (f facts) addSchema(path string, ref *openapi3.SchemaRef, way direction, outer ...*openapi3.Schema) {
	if ref == nil || slices.Contains(outer, ref.Value) {
		return
	}
	schema := ref.Value
	outer = append(outer, schema)
	if kinds := schema.Type.Slice(); kinds != nil && way == output { // a client is not ready for a further type
		f.add(path, "is", fmt.Sprint(kinds))
	} else {
		for _, kind := range kinds {
			f.add(path, "may be", kind)
		}
	}
	for _, value := range schema.Enum {
		if word, _ := value.(string); word != "" {
			f.add(path, "may be", fmt.Sprintf("%q", word))
		}
	}
	if way == input && schema.Properties != nil {
		f.addRequired(path, schema.Required)
	}
	for key, member := range schema.Properties {
		if way == output && slices.Contains(schema.Required, key) {
			f.add(path+"."+key, "is always there")
		}
		f.imply(path+"."+key, "exists")
		if member.Value.Type == nil {
			f.add(path+"."+key, "exists")
		}
		f.addSchema(path+"."+key, member, way, outer...)
	}
	f.addSchema(path+"[]", schema.Items, way, outer...)
	f.addSchema(path+".*", schema.AdditionalProperties.Schema, way, outer...)
	for _, choice := range slices.Concat(schema.AnyOf, schema.OneOf, schema.AllOf) {
		f.addSchema(path, choice, way, outer...)
	}
}

// addRequired names the whole list in one fact, so that one more required member breaks it.
func (f facts) addRequired(path string, required []string) {
	f.add(path, "requires", fmt.Sprint(slices.Sorted(slices.Values(required))))
}
