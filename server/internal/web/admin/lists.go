package admin

import (
	"cmp"
	"slices"
	"strings"

	"dopusk/data/access"
	"dopusk/data/edit"
	"dopusk/internal/message"
	"dopusk/server/archive"
)

// A ruleList describes one list of the rules, for its page and its form alike.
type ruleList struct {
	List    string
	Heading message.Key
	Fields  []field
	Unnamed bool // its items have no ids that people give or see

	builtin  func(*access.Model) map[string]edit.Item // what is there whether it is written or not
	children func(*access.Model) map[string][]string  // of a list that is shown as a tree
}

// A field is one key of an item.
type field struct {
	Key     string
	Heading message.Key
	Control control
	Kind    string      // of the ids that it holds, if it holds any
	Section message.Key // the heading of the part of the form that starts here
	Word    string      // what a tick writes

	Required, Column, Filter bool
}

type control string

const (
	textControl  control = "text"
	dateControl  control = "date"
	linesControl control = "lines"
	tickControl  control = "tick"
	oneControl   control = "one"
	manyControl  control = "many"
)

// designationKey holds a test's designation, which may also stand alone as its `document`.
const designationKey = "document.designation"

var nameField = field{Key: "name", Heading: "admin.Name", Control: textControl}

// Rules and invariants pick people and cards alike.
var (
	whoFields = []field{
		{Key: "who", Heading: "sentence.AllStaff", Control: tickControl, Word: "everyone", Section: "admin.People"},
		{Key: "who.group", Heading: "admin.Group", Control: manyControl, Kind: "group", Filter: true},
		{Key: "who.position", Heading: "admin.Position", Control: manyControl, Kind: "position", Filter: true},
		{Key: "who.user", Heading: "admin.User", Control: manyControl, Kind: "user", Filter: true},
	}
	exceptFields = []field{
		{Key: "except.group", Heading: "admin.Group", Control: manyControl, Kind: "group", Section: "admin.Except"},
		{Key: "except.position", Heading: "admin.Position", Control: manyControl, Kind: "position"},
		{Key: "except.user", Heading: "admin.User", Control: manyControl, Kind: "user"},
	}
	whatFields = []field{
		{Key: "what", Heading: "admin.AllDocuments", Control: tickControl, Word: "everything", Section: "page.Documents"},
		{Key: "what.product", Heading: "page.Product", Control: manyControl, Kind: "product", Filter: true},
		{Key: "what.type", Heading: "page.Type", Control: manyControl, Kind: "type", Filter: true},
		{Key: "what.class", Heading: "page.Class", Control: manyControl, Kind: "class", Filter: true},
		{Key: "what.section", Heading: "page.Section", Control: manyControl, Kind: "section", Filter: true},
		{Key: "what.label", Heading: "page.Label", Control: manyControl, Kind: "label"},
		{Key: "what.status", Heading: "status.Heading", Control: manyControl, Kind: "status"},
		{Key: "what.document", Heading: "admin.Designations", Control: linesControl},
	}
)

var ruleLists = []ruleList{
	{List: "rules", Heading: "admin.AccessMap", Fields: slices.Concat([]field{
		nameField,
		{Key: "allow", Heading: "admin.Allows", Control: oneControl, Kind: "action", Filter: true},
		{Key: "deny", Heading: "admin.Denies", Control: oneControl, Kind: "action", Filter: true},
		{Key: "from", Heading: "admin.FirstDay", Control: dateControl},
		{Key: "until", Heading: "admin.LastDay", Control: dateControl},
		{Key: "reason", Heading: "admin.Reason", Control: textControl, Column: true},
		{Key: "approved_by", Heading: "admin.ApprovedBy", Control: oneControl, Kind: "user"},
	}, whoFields, []field{
		{Key: "include_heads", Heading: "admin.WithTheirHeads", Control: tickControl, Word: "true"},
	}, exceptFields, whatFields)},
	{List: "users", Heading: "admin.Users", Fields: []field{
		{Key: "name", Heading: "admin.FullName", Control: textControl},
		{Key: "position", Heading: "admin.Position", Control: oneControl, Kind: "position", Required: true, Column: true, Filter: true},
		{Key: "groups", Heading: "admin.Groups", Control: manyControl, Kind: "group", Required: true, Column: true, Filter: true},
		{Key: "role", Heading: "admin.Role", Control: oneControl, Kind: "role", Required: true, Column: true, Filter: true},
		{Key: "clearance", Heading: "page.Clearance", Control: oneControl, Kind: "label", Required: true, Column: true, Filter: true},
		{Key: "email", Heading: "admin.Email", Control: textControl},
		{Key: "person", Heading: "admin.Person", Control: textControl},
		{Key: "disabled", Heading: "admin.Disabled", Control: tickControl, Word: "true", Column: true, Filter: true},
	}},
	{List: "positions", Heading: "admin.Positions", Fields: []field{nameField}},
	{List: "groups", Heading: "admin.Groups", children: subgroups, Fields: []field{
		nameField,
		{Key: "parent", Heading: "admin.BelongsTo", Control: oneControl, Kind: "group", Filter: true},
		{Key: "head", Heading: "admin.Head", Control: oneControl, Kind: "user", Column: true, Filter: true},
	}},
	{List: "products", Heading: "page.Products", children: productParts, Fields: []field{
		nameField,
		{Key: "parts", Heading: "admin.Parts", Control: manyControl, Kind: "product", Filter: true},
		{Key: "items", Heading: "admin.BaseDesignations", Control: linesControl, Column: true},
		{Key: "chief", Heading: "admin.ChiefDesigner", Control: oneControl, Kind: "user", Column: true, Filter: true},
		{Key: "label", Heading: "page.Label", Control: oneControl, Kind: "label", Column: true, Filter: true},
	}},
	{List: "types", Heading: "admin.Types", builtin: allTypes, Fields: []field{
		nameField,
		{Key: "code", Heading: "admin.Code", Control: textControl, Column: true},
		{Key: "class", Heading: "page.Class", Control: oneControl, Kind: "class", Required: true, Column: true, Filter: true},
	}},
	{List: "classes", Heading: "admin.Classes", builtin: allClasses, Fields: []field{nameField}},
	{List: "sections", Heading: "admin.Sections", builtin: allSections, Fields: []field{
		nameField,
		{Key: "prefixes", Heading: "admin.PrefixesOfCode", Control: linesControl, Column: true},
	}},
	{List: "tests", Heading: "admin.Tests", Unnamed: true, Fields: []field{
		nameField,
		{Key: "user", Heading: "admin.User", Control: oneControl, Kind: "user", Required: true, Column: true, Filter: true},
		{Key: "can", Heading: "admin.Can", Control: oneControl, Kind: "any action", Column: true, Filter: true},
		{Key: "cannot", Heading: "admin.Cannot", Control: oneControl, Kind: "any action", Column: true, Filter: true},
		{Key: "on", Heading: "admin.OnDay", Control: dateControl, Column: true},
		{Key: "hour", Heading: "admin.Hour", Control: textControl},
		{Key: "context.ip", Heading: "admin.FromAddress", Control: textControl},

		{Key: designationKey, Heading: "page.Designation", Control: textControl, Required: true, Section: "admin.Document"},
		{Key: "document.label", Heading: "page.Label", Control: oneControl, Kind: "label", Column: true, Filter: true},
		{Key: "document.status", Heading: "status.Heading", Control: oneControl, Kind: "status"},
		{Key: "document.products", Heading: "page.Products", Control: manyControl, Kind: "product"},
		{Key: "document.type", Heading: "page.Type", Control: oneControl, Kind: "type"},
		{Key: "document.section", Heading: "page.Section", Control: oneControl, Kind: "section"},
		{Key: "document.class", Heading: "page.Class", Control: oneControl, Kind: "class"},
	}},
	{List: "invariants", Heading: "invariant.Heading", Fields: slices.Concat([]field{
		nameField,
		{Key: "never", Heading: "invariant.Never", Control: oneControl, Kind: "action", Filter: true},
		{Key: "always", Heading: "invariant.Always", Control: oneControl, Kind: "action", Filter: true},
		{Key: "reason", Heading: "admin.Reason", Control: textControl, Column: true},
	}, whoFields, exceptFields, whatFields)},
}

// Path is the address of the table's page.
func (t ruleList) Path() string { return "/admin/" + t.List }

// items must not be changed.
func (t ruleList) items(w *archive.Workstation) (all, written map[string]edit.Item, err error) {
	if written, err = w.Items(t.List); err != nil || t.builtin == nil {
		return written, written, err
	}
	return t.builtin(w.Model), written, nil
}

// value is what the item says, or what the rules take when it says nothing.
func (f field) value(item edit.Item, m *access.Model) edit.Value {
	value := item[f.Key]
	switch {
	case f.Word == "true" && slices.ContainsFunc(value.Texts, isFalse):
		return edit.Value{}
	case f.Word != "" && value.Texts != nil:
		return scalar(f.Word)
	case f.Key == designationKey && value.Texts == nil:
		return item["document"]
	case f.Key == "role" && value.Texts == nil:
		return scalar("user")
	case f.Key == "clearance" && value.Texts == nil:
		return scalar(m.Labels[0])
	}
	return value
}

// titleOf is empty for an item that goes by its id.
func titleOf(item edit.Item) string {
	text := func(key string) string { return strings.Join(item[key].Texts, "") }
	return cmp.Or(text("name"), text(designationKey), text("document"))
}

func isFalse(text string) bool {
	return slices.Contains([]string{"false", "no", "off"}, strings.ToLower(text))
}

func scalar(text string) edit.Value {
	if text == "" {
		return edit.Value{}
	}
	return edit.Value{Texts: []string{text}}
}

func subgroups(m *access.Model) map[string][]string {
	children := map[string][]string{}
	for id, group := range m.Groups {
		if group.Parent != "" {
			children[group.Parent] = append(children[group.Parent], id)
		}
	}
	return children
}

func productParts(m *access.Model) map[string][]string {
	children := map[string][]string{}
	for id, product := range m.Products {
		children[id] = slices.Clone(product.Parts)
	}
	return children
}

func allTypes(m *access.Model) map[string]edit.Item {
	items := map[string]edit.Item{}
	for id, t := range m.Classifier.Types {
		items[id] = edit.Item{"name": scalar(t.Name), "code": scalar(t.Code), "class": scalar(t.Class)}
	}
	return items
}

func allClasses(m *access.Model) map[string]edit.Item {
	items := map[string]edit.Item{}
	for id, class := range m.Classifier.Classes {
		items[id] = edit.Item{"name": scalar(class.Name)}
	}
	return items
}

func allSections(m *access.Model) map[string]edit.Item {
	items := map[string]edit.Item{}
	for id, section := range m.Classifier.Sections {
		items[id] = edit.Item{"name": scalar(section.Name), "prefixes": {Texts: section.Prefixes, List: true}}
	}
	return items
}
