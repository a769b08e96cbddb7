package policies

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"time"

	"github.com/open-policy-agent/opa/v1/ast"

	"dopusk/data/access"
)

// A Question is the policy's input, but for the action and the document.
type Question struct {
	User    string
	Time    time.Time // in the model's time zone
	Context Context

	MaxLabel string // if set, cards with a higher label are hidden from whoever asks
}

// A Context is a JSON object for site policy, by member. It may be nil.
type Context map[string]json.RawMessage

// A Key is equal for two questions only if the policy cannot tell them apart, so it may key a cache.
type Key struct {
	user     string
	maxLabel string
	period   int64  // the start of the local day, or of the hour if the policy reads it
	context  string // a hash, if the policy reads any of it
}

// Key keeps of the question only what the policy reads.
func (p *Policy) Key(q Question) Key {
	_, offset := q.Time.Zone()
	span := 24 * time.Hour
	if p.reads.hour {
		span = time.Hour
	}
	key := Key{user: access.Login(q.User), maxLabel: q.MaxLabel, period: q.Time.Add(time.Duration(offset) * time.Second).Truncate(span).Unix()}
	read := q.Context
	if !p.reads.wholeContext {
		if len(p.reads.context) == 0 {
			return key
		}
		read = Context{}
		for _, name := range p.reads.context {
			if value, given := q.Context[name]; given {
				read[name] = value
			}
		}
	}
	sum := sha256.Sum256(fmt.Appendf(nil, "%q", read)) // in order of name, with each part quoted
	key.context = string(sum[:])
	return key
}

// Size is about how many bytes the key holds.
func (k Key) Size() int { return 112 + len(k.user) }

func (q Question) input() (ast.Object, error) {
	context := ast.NewObject()
	for name, text := range q.Context {
		value, err := ast.ValueFromReader(bytes.NewReader(text))
		if err != nil {
			return nil, fmt.Errorf("context.%s: %w", name, err)
		}
		context.Insert(ast.StringTerm(name), ast.NewTerm(value))
	}
	input := ast.NewObject(
		item("user", ast.StringTerm(access.Login(q.User))),
		item("context", ast.NewTerm(context)),
		item("time", ast.ObjectTerm(
			item("date", ast.StringTerm(q.Time.Format(time.DateOnly))),
			item("weekday", ast.InternedTerm((int(q.Time.Weekday())+6)%7+1)),
			item("hour", ast.InternedTerm(q.Time.Hour())),
		)),
	)
	if q.MaxLabel != "" {
		input.Insert(ast.InternedTerm("max_label"), ast.StringTerm(q.MaxLabel))
	}
	return input, nil
}

func item(key string, value *ast.Term) [2]*ast.Term { return ast.Item(ast.InternedTerm(key), value) }
