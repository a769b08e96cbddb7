// Package policies holds the Rego that makes every access decision, and asks it through embedded OPA.
package policies

import (
	"bytes"
	"context"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"strings"
	"sync"
	"time"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/rego"
	"github.com/open-policy-agent/opa/v1/storage/inmem"

	"dopusk/data/access"
)

//go:embed archive/*.rego
var sources embed.FS

// deadline bounds one evaluation, which takes about a millisecond.
const deadline = 5 * time.Second

// A Policy is the Rego compiled over one model. It is safe for concurrent use.
type Policy struct {
	scope, decision, standing rego.PreparedEvalQuery
	rows                      rowPool
}

// Compile prepares the policy to answer questions about the model.
func Compile(ctx context.Context, model *access.Model) (*Policy, error) {
	compiler, err := builtinCompiler()
	if err != nil {
		return nil, err
	}
	data, err := model.Data()
	if err != nil {
		return nil, err
	}
	value, err := ast.ValueFromReader(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	store := inmem.NewFromASTObject(ast.NewObject(ast.Item(ast.StringTerm("access"), ast.NewTerm(value))))

	p := &Policy{rows: rowPool{model: model}}
	for name, query := range map[string]*rego.PreparedEvalQuery{"scope": &p.scope, "decision": &p.decision, "standing": &p.standing} {
		*query, err = rego.New(
			rego.Query("data.archive."+name),
			rego.Compiler(compiler),
			rego.Store(store),
			rego.StrictBuiltinErrors(true), // else an error is "undefined", and skips a denial
			rego.GenerateJSON(func(term *ast.Term, _ *rego.EvalContext) (any, error) { return term, nil }),
		).PrepareForEval(ctx)
		if err != nil {
			return nil, err
		}
	}
	return p, nil
}

var builtinModules = sync.OnceValues(func() (map[string]*ast.Module, error) {
	names, err := fs.Glob(sources, "archive/*.rego")
	if err != nil {
		return nil, err
	}
	modules := map[string]*ast.Module{}
	for _, name := range names {
		if strings.HasSuffix(name, "_test.rego") {
			continue
		}
		text, err := sources.ReadFile(name)
		if err != nil {
			return nil, err
		}
		if modules[name], err = ast.ParseModule(name, string(text)); err != nil {
			return nil, err
		}
	}
	return modules, nil
})

func builtinCompiler() (*ast.Compiler, error) {
	modules, err := builtinModules()
	if err != nil {
		return nil, err
	}
	compiler := ast.NewCompiler().WithStrict(true)
	if compiler.Compile(modules); compiler.Failed() {
		return nil, compiler.Errors
	}
	return compiler, nil
}

// Scope works out what the user may reach with the action.
func (p *Policy) Scope(ctx context.Context, q Question) (*access.Scope, error) {
	result, err := eval(ctx, p.scope, q.input())
	if err != nil {
		return nil, err
	}
	return p.rows.scope(result)
}

// A Decision is an answer with the ids of the rules that cover the card.
type Decision struct {
	Allow   bool     `json:"allow"`
	Grants  []string `json:"grants"`
	Denials []string `json:"denials"`
}

// Decide answers for one classified document, wholly in Rego.
func (p *Policy) Decide(ctx context.Context, q Question, d access.Document) (Decision, error) {
	document, err := ast.InterfaceToValue(d)
	if err != nil {
		return Decision{}, err
	}
	input := q.input()
	input.Insert(ast.InternedTerm("document"), ast.NewTerm(document))
	return evalAs[Decision](ctx, p.decision, input)
}

// A Standing is what a user may do apart from cards.
type Standing struct {
	Active   bool `json:"active"`   // the user exists and is not disabled
	Overseer bool `json:"overseer"` // the user may ask on behalf of others, and see the service's state
}

// Standing looks the user up.
func (p *Policy) Standing(ctx context.Context, user string) (Standing, error) {
	return evalAs[Standing](ctx, p.standing, ast.NewObject(item("user", ast.StringTerm(user))))
}

func eval(ctx context.Context, query rego.PreparedEvalQuery, input ast.Object) (*ast.Term, error) {
	ctx, cancel := context.WithTimeout(ctx, deadline)
	defer cancel()
	results, err := query.Eval(ctx, rego.EvalParsedInput(input))
	if err != nil {
		return nil, fmt.Errorf("the policy failed: %w", err)
	}
	if len(results) == 1 {
		if term, ok := results[0].Expressions[0].Value.(*ast.Term); ok {
			return term, nil
		}
	}
	return nil, errors.New("the policy gave no answer")
}

func evalAs[T any](ctx context.Context, query rego.PreparedEvalQuery, input ast.Object) (answer T, err error) {
	result, err := eval(ctx, query, input)
	if err != nil {
		return answer, err
	}
	value, err := ast.JSON(result.Value) // ast.As goes by the Rego text, in which a set is no JSON
	if err != nil {
		return answer, err
	}
	text, err := json.Marshal(value)
	if err != nil {
		return answer, err
	}
	err = json.Unmarshal(text, &answer)
	return answer, err
}
