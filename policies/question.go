package policies

import (
	"time"

	"github.com/open-policy-agent/opa/v1/ast"

	"dopusk/data/access"
)

// A Question is the policy's input, but for the document.
type Question struct {
	User   string
	Action access.Action
	Time   time.Time // in the model's time zone
}

// A Key is equal for two questions when the policy cannot tell them apart, so it may key a cache.
type Key struct {
	user   string
	action access.Action
	year   int
	day    int
}

// Key keeps of the question only what the policy reads.
func (p *Policy) Key(q Question) Key {
	return Key{access.Login(q.User), q.Action, q.Time.Year(), q.Time.YearDay()}
}

// Size is about how many bytes the key holds.
func (k Key) Size() int { return 64 + len(k.user) }

func (q Question) input() ast.Object {
	return ast.NewObject(
		item("user", ast.StringTerm(access.Login(q.User))),
		item("action", ast.StringTerm(string(q.Action))),
		item("context", ast.ObjectTerm()),
		item("time", ast.ObjectTerm(
			item("date", ast.StringTerm(q.Time.Format(time.DateOnly))),
			item("weekday", ast.InternedTerm((int(q.Time.Weekday())+6)%7+1)),
			item("hour", ast.InternedTerm(q.Time.Hour())),
		)),
	)
}

func item(key string, value *ast.Term) [2]*ast.Term { return ast.Item(ast.InternedTerm(key), value) }
