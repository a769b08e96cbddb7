package policies

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/open-policy-agent/opa/v1/ast"
)

// These are the parts of a partial evaluation's text that change with the place of a rule in its file.
var generated = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|__(?:local|not)\w*?__\w*`)

// conditionOf gives equal texts, also under two policies, only for conditions that are the same. So the text has
// all the rules and data that the body reads, and no others: an edit of those must not pass for one of this condition.
func (p *Policy) conditionOf(body ast.Body, support []*ast.Module) string {
	var text strings.Builder
	seen := map[*ast.Rule]bool{}
	var write func(node fmt.Stringer)
	write = func(node fmt.Stringer) {
		fmt.Fprintln(&text, node)
		ast.WalkTerms(node, func(term *ast.Term) bool {
			ref, _ := term.Value.(ast.Ref)
			switch {
			case ref.HasPrefix(ast.InputRootRef) && (len(ref) == 1 || !ref[1].Equal(ast.InternedTerm("context"))):
				fmt.Fprintln(&text, p.model.Location)
			case ref.HasPrefix(accessPath):
				fmt.Fprintln(&text, p.digestOf(ref.GroundPrefix()))
			case ref.HasPrefix(ast.DefaultRootRef):
				for _, rule := range p.rulesAt(ref, support) {
					if !seen[rule] {
						seen[rule] = true
						if rule.Module != nil {
							fmt.Fprintln(&text, rule.Module.Package)
						}
						write(rule)
					}
				}
			}
			return false
		})
	}
	write(body)
	numbers := map[string]int{}
	return generated.ReplaceAllStringFunc(text.String(), func(name string) string {
		if name[0] == '"' {
			return name
		}
		if numbers[name] == 0 {
			numbers[name] = len(numbers) + 1
		}
		return "$" + strconv.Itoa(numbers[name])
	})
}

// rulesAt returns the site's rules, and those that partial evaluation has made, which the reference may read.
func (p *Policy) rulesAt(ref ast.Ref, support []*ast.Module) (rules []*ast.Rule) {
	modules := slices.Clone(support)
	for _, name := range slices.Sorted(maps.Keys(p.site)) {
		modules = append(modules, p.compiler.Modules[name])
	}
	known := ref.GroundPrefix()
	for _, module := range modules {
		for _, rule := range module.Rules {
			if path := module.Package.Path.Extend(rule.Head.Ref()).GroundPrefix(); path.HasPrefix(known) || known.HasPrefix(path) {
				rules = append(rules, rule)
			}
		}
	}
	return rules
}

func (p *Policy) digestOf(path ast.Ref) string {
	if known, found := p.timeless.digests.Load(path.String()); found {
		return known.(string)
	}
	digest := "undefined"
	if value, err := p.document.Find(path[len(accessPath):]); err == nil {
		digest = fmt.Sprintf("%x", sha256.Sum256([]byte(value.String())))
	}
	p.timeless.digests.Store(path.String(), digest)
	return digest
}
