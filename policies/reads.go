package policies

import (
	"slices"

	"github.com/open-policy-agent/opa/v1/ast"

	"dopusk/data/access"
	"dopusk/internal/message"
)

// reads is what the site's policy may read of the input, beyond the user. A cache is keyed by no more.
type reads struct {
	site           bool
	calendar, hour bool
	wholeContext   bool
	context        []string // its members, if not the whole
}

// ReadsCalendar reports whether site policy may give another answer on another day.
func (p *Policy) ReadsCalendar() bool { return p.reads.calendar }

// An inspection walks the site's compiled rules, in which imports are resolved.
type inspection struct {
	reads
	problems   access.Problems
	wholeInput bool
	suspects   access.Problems // reads of some variable's action or document, which may be the input's
}

const blind = "policy.Blind"

func inspectSite(site map[string]*ast.Module, compiler *ast.Compiler) (reads, error) {
	in := inspection{reads: reads{site: len(site) > 0}}
	for name := range site {
		for _, rule := range compiler.Modules[name].Rules {
			ast.NewGenericVisitor(in.visit).Walk(rule)
		}
	}
	if in.wholeInput {
		in.problems = append(in.problems, in.suspects...)
	}
	if in.problems != nil {
		return reads{}, in.problems.Sorted()
	}
	slices.Sort(in.context)
	in.context = slices.Compact(in.context)
	return in.reads, nil
}

func (in *inspection) visit(node any) (skip bool) {
	term, ok := node.(*ast.Term)
	if !ok {
		if call, ok := node.(*ast.Expr); ok && call.IsCall() && call.Operator().Equal(ast.ObjectGet.Ref()) {
			key := call.Operand(1)
			if path, ok := key.Value.(*ast.Array); ok && path.Len() > 0 {
				key = path.Elem(0)
			}
			in.suspect(call.Location, key)
		}
		return false
	}
	ref, isRef := term.Value.(ast.Ref)
	if term.Equal(ast.InputRootDocument) {
		ref, isRef = ast.InputRootRef, true
	}
	switch {
	case !isRef:
		return false
	case ref.HasPrefix(ast.InputRootRef):
		in.input(term.Location, ref)
	case ref.HasPrefix(ast.DefaultRootRef) && !ref.HasPrefix(sitePath) && !ref.HasPrefix(accessPath):
		in.report(term.Location, "policy.OtherData", ref[:min(2, len(ref))].String())
	case len(ref) > 1 && !ref.HasPrefix(ast.DefaultRootRef):
		in.suspect(term.Location, ref[1])
	}
	for _, part := range ref[1:] {
		ast.NewGenericVisitor(in.visit).Walk(part)
	}
	return true
}

func (in *inspection) report(at *ast.Location, key message.Key, args ...any) {
	in.problems = append(in.problems, problemAt(placeOf(at), message.New(key, args...)))
}

func (in *inspection) suspect(at *ast.Location, key *ast.Term) {
	if name, _ := key.Value.(ast.String); name == "action" || name == "document" {
		in.suspects = append(in.suspects, problemAt(placeOf(at), message.New(blind, string(name))))
	}
}

func (in *inspection) input(at *ast.Location, ref ast.Ref) {
	part := func(i int) (string, bool) {
		if i >= len(ref) {
			return "", false
		}
		name, known := ref[i].Value.(ast.String)
		return string(name), known
	}
	name, known := part(1)
	below, knownBelow := part(2)
	switch {
	case !known:
		in.wholeInput, in.wholeContext, in.calendar, in.hour = true, true, true, true
	case name == "action" || name == "document":
		in.report(at, blind, name)
	case name == "context" && knownBelow:
		in.context = append(in.context, below)
	case name == "context":
		in.wholeContext = true
	case name == "time" && knownBelow && !slices.Contains([]string{"date", "weekday", "hour"}, below):
		in.report(at, "policy.UnknownTime", below)
	case name == "time":
		in.hour, in.calendar = in.hour || !knownBelow || below == "hour", in.calendar || below != "hour"
	case name != "user":
		in.report(at, "policy.UnknownInput", name)
	}
}
