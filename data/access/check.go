package access

import (
	"maps"
	"slices"
	"strings"

	"dopusk/classify"
)

// checkEntries finds what is wrong in the meaning of well-formed entries, each by itself.
func (p *parser) checkEntries(m *Model) {
	for _, rule := range all(p, rulesOf) {
		p.checkEntry(rule)
	}
	for _, test := range m.Tests {
		p.checkEntry(test)
	}
	for _, product := range m.Products {
		p.checkEntry(product)
	}
}

func (p *parser) checkEntry(entry any) {
	switch entry := entry.(type) {
	case *Rule:
		p.checkRule(entry)
	case *Product:
		p.checkItems(entry)
	case *Test:
		entry.Place = p.places[entry]
		if p.given(&entry.Can) == p.given(&entry.Cannot) {
			p.report(entry.Place, "a test needs exactly one of `can` and `cannot`")
		}
	}
}

// checkWhole finds what is wrong between entries. It changes none, and asks for places only to report them.
func (p *parser) checkWhole(m *Model) {
	p.checkTypes(m)
	p.checkSections()
	checkCycles(p, m.Groups, "groups are each other's parents", func(g *Group) []*string { return []*string{&g.Parent} })
	checkCycles(p, m.Products, "products are each other's parts", func(x *Product) (parts []*string) {
		for i := range x.Parts {
			parts = append(parts, &x.Parts[i])
		}
		return parts
	})
}

func (p *parser) checkRule(rule *Rule) {
	rule.Place = p.places[rule]
	if rule.ID == "clearance" || strings.HasPrefix(rule.ID, "role:") {
		p.report(p.places[&rule.ID], "the policy keeps the id %q for a rule of its own", rule.ID)
	}
	if p.given(&rule.Allow) == p.given(&rule.Deny) {
		p.report(rule.Place, "a rule needs exactly one of `allow` and `deny`")
	}
	if rule.Until != "" && rule.From > rule.Until {
		p.report(p.places[&rule.From], "from %s is after until %s", rule.From, rule.Until)
	}
	switch at, heads := p.places[&rule.IncludeHeads]; {
	case heads && p.given(&rule.Deny):
		p.report(at, "include_heads is for grants: it cannot stand on a denial")
	case heads && !p.given(&rule.Who.Group):
		p.report(at, "include_heads needs a group in `who`")
	}
	for i, typed := range rule.What.Document {
		if rule.What.Document[i] = classify.Parse(typed).Normal; typed != "" && rule.What.Document[i] == "" {
			p.report(p.places[&rule.What.Document[i]], "the designation %q holds only invisible characters", typed)
		}
	}
}

// checkItems refuses an item with a code or an execution: its author meant fewer documents than the base has.
func (p *parser) checkItems(product *Product) {
	for i, typed := range product.Items {
		base, exact := classify.Base(typed)
		if typed != "" && base == "" {
			p.report(p.places[&product.Items[i]], "item %q holds only invisible characters", typed)
		} else if !exact {
			p.report(p.places[&product.Items[i]], "item %q is not a base: all of a base's documents belong to the product; did you mean %q?", typed, base)
		}
		product.Items[i] = base
	}
}

func (p *parser) checkTypes(m *Model) {
	types := all(p, typesOf)
	for i, t := range types {
		if t.ID == classify.Unknown && (t.Class != "" || t.Code != "") {
			p.report(p.places[t], "the type %q may be given only a name: denials rely on its class", t.ID)
		}
		if t.ID != "" && m.Classifier.Types[t.ID].Class == "" {
			p.report(p.places[t], "missing key \"class\"")
		}
		for _, other := range types[:i] {
			if other.ID != t.ID && t.asType().SameCode(other.asType()) {
				p.report(p.places[&t.Code], "repeated code %q; it is first at %s", t.Code, p.places[&other.Code])
			}
		}
	}
}

func (p *parser) checkSections() {
	first := map[string]Place{}
	for _, s := range all(p, sectionsOf) {
		for i, prefix := range s.Prefixes {
			switch at := p.places[&s.Prefixes[i]]; {
			case prefix == "": // already reported
			case len(prefix) > 6 || strings.Trim(prefix, "0123456789") != "":
				p.report(at, "prefix %q must be one to six digits: the start of a classification code such as 468332", prefix)
			case has(first, prefix):
				p.report(at, "repeated prefix %q; it is first at %s", prefix, first[prefix])
			default:
				first[prefix] = at
			}
		}
	}
}

// checkCycles reports each cycle once, at the link that closes it.
func checkCycles[T any](p *parser, nodes map[string]*T, fault string, links func(*T) []*string) {
	var path []string
	onPath := map[string]bool{} // false once a node is done
	var visit func(id string)
	visit = func(id string) {
		if has(onPath, id) || nodes[id] == nil {
			return
		}
		path, onPath[id] = append(path, id), true
		for _, next := range links(nodes[id]) {
			if onPath[*next] {
				cycle := strings.Join(path[slices.Index(path, *next):], " → ")
				p.report(p.places[next], "cycle: %s: %s → %s", fault, cycle, *next)
			}
			visit(*next)
		}
		path, onPath[id] = path[:len(path)-1], false
	}
	for _, id := range slices.Sorted(maps.Keys(nodes)) {
		visit(id)
	}
}
