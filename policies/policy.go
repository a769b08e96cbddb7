// Package policies holds the Rego that makes every access decision, and asks it through embedded OPA.
package policies

import (
	"context"
	"encoding/json"
	"slices"
	"time"

	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/metrics"
	"github.com/open-policy-agent/opa/v1/rego"
	"github.com/open-policy-agent/opa/v1/topdown"

	"dopusk/data/access"
	"dopusk/internal/message"
)

// deadline bounds one evaluation, which takes milliseconds.
const deadline = 2 * time.Second

// A Policy is the Rego compiled over one model. It is safe for concurrent use.
type Policy struct {
	reach, row, decision, standing, dates, endorses rego.PreparedEvalQuery

	*code
	dataset
	files []access.File // the site's Rego
	model *access.Model
	rows  *rowPool

	timeless timeless
	review   reviewQueries
}

// Compile prepares the policy, with a site's own Rego files, to answer questions about the model.
// What is wrong in those files comes back as [access.Problems].
func Compile(ctx context.Context, model *access.Model, siteFiles ...access.File) (*Policy, error) {
	return CompileAfter(ctx, nil, model, siteFiles...)
}

// CompileAfter gives what [Compile] does, but shares with an earlier policy, if there is one, the data that is the same.
func CompileAfter(ctx context.Context, earlier *Policy, model *access.Model, siteFiles ...access.File) (*Policy, error) {
	code, err := compile(siteFiles)
	if err != nil {
		return nil, err
	}
	p := &Policy{code: code, files: siteFiles, model: model, rows: newRowPool()}
	p.dataset = newDataset(model, code.site, earlier)
	for text, query := range map[string]*rego.PreparedEvalQuery{
		"data.archive.reach": &p.reach, "data.archive.decision": &p.decision, "data.archive.standing": &p.standing,
		"data.archive.endorses": &p.endorses, "data.archive.row_of(data.access.rules[input])": &p.row,
		`{day | day := data.archive.other_rules[_][{"from", "until"}[_]]}`: &p.dates,
		"data.archive.reviewing_heads":                                     &p.review.heads, "data.archive.reviewees": &p.review.reviewees, "data.archive.rules_ever": &p.review.rulesEver,
	} {
		if *query, err = p.query(text).PrepareForEval(ctx); err != nil {
			return nil, err
		}
	}
	return p, nil
}

func (p *Policy) query(text string, more ...func(*rego.Rego)) *rego.Rego {
	return rego.New(append([]func(*rego.Rego){
		rego.Query(text),
		rego.Compiler(p.compiler),
		rego.Capabilities(capabilities()),
		rego.Store(p.store),
		rego.StrictBuiltinErrors(true), // else an error is "undefined", and skips a denial
		rego.GenerateJSON(func(term *ast.Term, _ *rego.EvalContext) (any, error) { return term, nil }),
	}, more...)...)
}

// A Decision is an answer with the ids of the rules that cover the card.
type Decision struct {
	Allow   bool     `json:"allow"`
	Grants  []string `json:"grants"`
	Denials []string `json:"denials"`
}

// Decide answers for one classified document, wholly in Rego.
func (p *Policy) Decide(ctx context.Context, q Question, action access.Action, d access.Document) (Decision, error) {
	document, err := ast.InterfaceToValue(d)
	if err != nil {
		return Decision{}, err
	}
	input, err := q.input()
	if err != nil {
		return Decision{}, err
	}
	if p.reads.site { // a malformed row only makes `decision` refuse, and here it must be an error
		if _, err := p.Scopes(ctx, q); err != nil {
			return Decision{}, err
		}
	}
	input.Insert(ast.InternedTerm("action"), ast.StringTerm(string(action)))
	input.Insert(ast.InternedTerm("document"), ast.NewTerm(document))
	return evalAs[Decision](ctx, p.decision, input)
}

// A Standing is what a user may do apart from cards.
type Standing struct {
	Active   bool `json:"active"`   // the user exists and is not disabled
	Overseer bool `json:"overseer"` // the user may ask on behalf of others, and see the service's state
	Reviewer bool `json:"reviewer"` // the user may read the rules and the audit log, and ask who has access and why
	Asker    bool `json:"asker"`    // the user may ask for access
}

// Standing looks the user up.
func (p *Policy) Standing(ctx context.Context, user string) (Standing, error) {
	return evalAs[Standing](ctx, p.standing, ast.NewObject(item("user", ast.StringTerm(user))))
}

// Endorses reports whether the user may endorse the requester's request for those products.
func (p *Policy) Endorses(ctx context.Context, user, requester string, products []string) (bool, error) {
	ids := make([]*ast.Term, len(products))
	for i, id := range products {
		ids[i] = ast.StringTerm(id)
	}
	request := ast.ObjectTerm(item("user", ast.StringTerm(requester)), item("products", ast.ArrayTerm(ids...)))
	return evalAs[bool](ctx, p.endorses, ast.NewObject(item("user", ast.StringTerm(user)), item("request", request)))
}

// Dates returns, in order, the first and last days of the dated rules that cover the user.
func (p *Policy) Dates(ctx context.Context, user string) ([]string, error) {
	dates, err := evalAs[[]string](ctx, p.dates, ast.NewObject(item("user", ast.StringTerm(user))))
	slices.Sort(dates)
	return dates, err
}

// trace also tells what was read of data.access.
func (p *Policy) trace(ctx context.Context, query rego.PreparedEvalQuery, input ast.Value) (*ast.Term, Trail, error) {
	w := watcher{document: p.document}
	result, err := eval(ctx, query, input, rego.EvalBaseCache(&w))
	return result, w.trail, err
}

func eval(ctx context.Context, query rego.PreparedEvalQuery, input ast.Value, options ...rego.EvalOption) (*ast.Term, error) {
	limited, cancel := context.WithTimeout(ctx, deadline)
	defer cancel()
	halt := topdown.NewCancel() // or OPA starts a goroutine for each evaluation
	defer context.AfterFunc(limited, halt.Cancel)()
	results, err := query.Eval(limited, append(options, rego.EvalParsedInput(input), rego.EvalExternalCancel(halt), rego.EvalMetrics(metrics.NoOp()))...)
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case err != nil && limited.Err() != nil:
		return nil, message.New("policy.TooSlow", deadline)
	case err != nil:
		return nil, message.Wrap(err, "policy.Failed", err)
	case len(results) == 1:
		if term, ok := results[0].Expressions[0].Value.(*ast.Term); ok {
			return term, nil
		}
	}
	return nil, message.New("policy.NoAnswer")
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
