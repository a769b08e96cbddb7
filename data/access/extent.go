package access

import "go.yaml.in/yaml/v4"

// maxAliased bounds the values that aliases may add, since a few lines of them can stand for billions.
const maxAliased = 1_000_000

// maxDepth is far above the rules' own five levels, and far below what OPA or a reader of JSON would refuse.
const maxDepth, tooDeep = 64, "rules.TooDeep"

// An extent is what a node stands for, with its aliases expanded.
type extent struct{ values, depth int }

// checkExtent measures a document without expanding it.
func (p *parser) checkExtent(root *yaml.Node) bool {
	anchors := map[*yaml.Node]extent{} // those that have ended
	var added int64
	var measure func(node *yaml.Node, above int) (extent, bool)
	measure = func(node *yaml.Node, above int) (extent, bool) {
		total, ended := anchors[node.Alias]
		switch {
		case above+total.depth > maxDepth:
			p.report(p.at(node), tooDeep, maxDepth)
			return total, false
		case node.Kind == yaml.AliasNode && !ended:
			p.report(p.at(node), "rules.AliasInAnchor", node.Value)
			return total, false
		case node.Kind == yaml.AliasNode:
			if added += int64(total.values); p.expanded.Add(int64(total.values)) > maxAliased {
				p.report(p.at(node), "rules.TooManyAliased", maxAliased)
				return total, false
			}
			return total, true
		}
		total.values = 1 + len(node.Value)/64 // long text counts as many values
		for _, child := range node.Content {
			inner, ok := measure(child, above+1)
			if !ok {
				return total, false
			}
			total = extent{total.values + inner.values, max(total.depth, inner.depth+1)}
		}
		if node.Anchor != "" {
			anchors[node] = total
		}
		return total, true
	}
	_, ok := measure(root, 0)
	if ok {
		p.aliased += added
	} else {
		p.expanded.Add(-added) // so that the next file is not blamed too
	}
	return ok
}
