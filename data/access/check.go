package access

import (
	"maps"
	"slices"
	"strings"

	"dopusk/classify"
	"dopusk/internal/message"
)

// checkEntries finds what is wrong in the meaning of well-formed entries, each by itself.
func (p *parser) checkEntries(m *Model) {
	for _, rule := range all(p, rulesOf) {
		p.checkEntry(rule)
	}
	for _, test := range m.Tests {
		p.checkEntry(test)
	}
	for _, invariant := range m.Invariants {
		p.checkEntry(invariant)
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
	case *Invariant:
		entry.Place = p.places[entry]
		if p.given(&entry.Never) == p.given(&entry.Always) {
			p.report(entry.Place, "invariant.NeedsClaim")
		}
		p.checkDesignations(&entry.What)
	case *Test:
		entry.Place = p.places[entry]
		if p.given(&entry.Can) == p.given(&entry.Cannot) {
			p.report(entry.Place, "rules.TestNeedsCan")
		}
	}
}

// checkWhole finds what is wrong between entries. It changes none, and asks for places only to report them.
func (p *parser) checkWhole(m *Model) {
	p.checkTypes(m)
	p.checkSections()
	checkCycles(p, m.Groups, message.New("rules.GroupCycle"), func(g *Group) []*string { return []*string{&g.Parent} })
	checkCycles(p, m.Products, message.New("rules.ProductCycle"), func(x *Product) (parts []*string) {
		for i := range x.Parts {
			parts = append(parts, &x.Parts[i])
		}
		return parts
	})
}

func (p *parser) checkRule(rule *Rule) {
	rule.Place = p.places[rule]
	if rule.ID == "clearance" || strings.HasPrefix(rule.ID, "role:") {
		p.report(p.places[&rule.ID], "rules.ReservedID", rule.ID)
	}
	if p.given(&rule.Allow) == p.given(&rule.Deny) {
		p.report(rule.Place, "rules.NeedsEffect")
	}
	if rule.Until != "" && rule.From > rule.Until {
		p.report(p.places[&rule.From], "rules.DatesReversed", rule.From, rule.Until)
	}
	switch at, heads := p.places[&rule.IncludeHeads]; {
	case heads && p.given(&rule.Deny):
		p.report(at, "rules.HeadsOnDenial")
	case heads && !p.given(&rule.Who.Group):
		p.report(at, "rules.HeadsNeedGroup")
	}
	p.checkDesignations(&rule.What)
}

func (p *parser) checkDesignations(what *What) {
	for i, typed := range what.Document {
		if what.Document[i] = classify.Parse(typed).Normal; typed != "" && what.Document[i] == "" {
			p.report(p.places[&what.Document[i]], "rules.InvisibleDesignation", typed)
		}
	}
}

// checkItems refuses an item with a code or an execution: its author meant fewer documents than the base has.
func (p *parser) checkItems(product *Product) {
	for i, typed := range product.Items {
		base, exact := classify.Base(typed)
		if typed != "" && base == "" {
			p.report(p.places[&product.Items[i]], "rules.InvisibleItem", typed)
		} else if !exact {
			p.report(p.places[&product.Items[i]], "rules.NotBase", typed, base)
		}
		product.Items[i] = base
	}
}

func (p *parser) checkTypes(m *Model) {
	types := all(p, typesOf)
	for i, t := range types {
		if t.ID == classify.Unknown && (t.Class != "" || t.Code != "") {
			p.report(p.places[t], "rules.FixedType", t.ID)
		}
		if t.ID != "" && m.Classifier.Types[t.ID].Class == "" {
			p.report(p.places[t], "rules.MissingClass")
		}
		for _, other := range types[:i] {
			if other.ID != t.ID && t.asType().SameCode(other.asType()) {
				p.report(p.places[&t.Code], "rules.RepeatedCode", t.Code, p.places[&other.Code])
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
				p.report(at, "rules.BadPrefix", prefix)
			case has(first, prefix):
				p.report(at, "rules.RepeatedPrefix", prefix, first[prefix])
			default:
				first[prefix] = at
			}
		}
	}
}

// checkCycles reports each cycle once, at the link that closes it.
func checkCycles[T any](p *parser, nodes map[string]*T, fault *message.Message, links func(*T) []*string) {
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
				p.report(p.places[next], "rules.Cycle", fault, cycle, *next)
			}
			visit(*next)
		}
		path, onPath[id] = path[:len(path)-1], false
	}
	for _, id := range slices.Sorted(maps.Keys(nodes)) {
		visit(id)
	}
}
