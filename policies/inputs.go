package policies

import "github.com/open-policy-agent/opa/v1/ast"

// SiteInputs is what a site's policy may read, beyond the user's login.
type SiteInputs struct {
	Context, Time bool

	members map[string]bool // of data.access
	whole   bool
}

// Data reports whether a member of data.access, such as "users", may be read.
func (in SiteInputs) Data(member string) bool { return in.whole || in.members[member] }

// SiteInputs errs on the side of more: a member whose name is worked out may be any.
func (p *Policy) SiteInputs() SiteInputs {
	in := SiteInputs{
		Context: p.reads.wholeContext || len(p.reads.context) > 0,
		Time:    p.reads.calendar || p.reads.hour,
		members: map[string]bool{},
	}
	note := func(ref ast.Ref) bool {
		if !ref.HasPrefix(accessPath) {
			return false
		}
		if len(ref) == len(accessPath) {
			in.whole = true
		} else if name, known := ref[len(accessPath)].Value.(ast.String); known {
			in.members[string(name)] = true
		} else {
			in.whole = true
		}
		return false
	}
	for name := range p.site {
		for _, rule := range p.compiler.Modules[name].Rules { // compiled, so that imports are resolved
			ast.WalkRefs(rule, note)
		}
	}
	return in
}
