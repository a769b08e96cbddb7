package policies

import (
	"github.com/open-policy-agent/opa/v1/ast"
)

// SiteMayDeny reports whether site policy has a denial, and could put into it a text that matches: one that its Rego
// spells out, or that a user's attributes hold. It errs on the side of yes.
func (p *Policy) SiteMayDeny(matches func(text string) bool) bool {
	if !p.siteDefines("deny") {
		return false
	}
	found := false
	search := func(x ast.Node) {
		ast.WalkTerms(x, func(term *ast.Term) bool {
			if text, ok := term.Value.(ast.String); ok && matches(string(text)) {
				found = true
			}
			return found
		})
	}
	for name := range p.site {
		for _, rule := range p.compiler.Modules[name].Rules {
			search(rule)
		}
	}
	if !found && p.SiteInputs().Data("users") {
		for _, user := range p.model.Users {
			if attributes, err := ast.InterfaceToValue(map[string]any(user.Attributes)); err != nil {
				return true
			} else if len(user.Attributes) > 0 {
				search(ast.NewTerm(attributes))
			}
		}
	}
	return found
}
