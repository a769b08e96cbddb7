package reference

import (
	"cmp"

	"go.yaml.in/yaml/v3"
)

func (p Position) node() *yaml.Node {
	return mapping(field{"id", text(p.ID)}, field{"name", text(p.Name)})
}

func (g Group) node() *yaml.Node {
	return mapping(
		field{"id", text(g.ID)},
		field{"name", text(g.Name)},
		field{"parent", text(g.Parent)},
		field{"head", text(g.Head)},
	)
}

func (u User) node() *yaml.Node {
	return mapping(
		field{"id", text(u.Login)},
		field{"name", text(u.Name)},
		field{"position", text(u.Position)},
		field{"groups", list(u.Groups)},
		field{"role", text(string(u.Role))},
		field{"clearance", text(u.Clearance)},
		field{"disabled", flag(u.Disabled)},
	)
}

func (p Product) node() *yaml.Node {
	return mapping(
		field{"id", text(p.ID)},
		field{"name", text(p.Name)},
		field{"parts", list(p.Parts)},
		field{"items", list(p.Items)},
		field{"chief", text(p.Chief)},
		field{"label", text(p.Label)},
	)
}

func (s Section) node() *yaml.Node {
	return mapping(field{"id", text(s.ID)}, field{"name", text(s.Name)}, field{"prefixes", list(s.Prefixes)})
}

func (c Class) node() *yaml.Node {
	return mapping(field{"id", text(c.ID)}, field{"name", text(c.Name)})
}

func (t Type) node() *yaml.Node {
	return mapping(
		field{"id", text(t.ID)},
		field{"code", text(t.Code)},
		field{"name", text(t.Name)},
		field{"class", text(t.Class)},
	)
}

func (rule Rule) node() *yaml.Node {
	return mapping(
		field{"id", text(rule.ID)},
		field{"who", cmp.Or(rule.Who.node(), text("everyone"))},
		field{"except", rule.Except.node()},
		field{"what", cmp.Or(rule.What.node(), text("everything"))},
		field{"allow", text(rule.Allow)},
		field{"deny", text(rule.Deny)},
		field{"from", text(rule.From)},
		field{"until", text(rule.Until)},
		field{"include_heads", flag(rule.IncludeHeads)},
		field{"reason", text(rule.Reason)},
		field{"approved_by", text(rule.ApprovedBy)},
	)
}

func (w Who) node() *yaml.Node {
	return mapping(field{"user", cell(w.User)}, field{"position", cell(w.Position)}, field{"group", cell(w.Group)})
}

func (w What) node() *yaml.Node {
	return mapping(
		field{"document", cell(w.Document)},
		field{"product", cell(w.Product)},
		field{"type", cell(w.Type)},
		field{"section", cell(w.Section)},
		field{"class", cell(w.Class)},
		field{"label", cell(w.Label)},
		field{"status", cell(w.Status)},
	)
}
