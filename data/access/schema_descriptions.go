package access

import "reflect"

const (
	aboutName = "What people see in place of the id."
	aboutID   = "The id by which other entries name it, exactly as typed."
)

// descriptions are what an editor shows for each key.
var descriptions = map[reflect.Type]map[string]string{
	reflect.TypeFor[yamlDocument](): {
		"timezone":   "The zone, such as Europe/Moscow, that gives decisions their date and hour. Default: UTC.",
		"labels":     "Security labels, lowest first: each an id, or an id with a name. Exactly one file lists them.",
		"positions":  "Job titles.",
		"groups":     "Departments. A rule for a group covers the groups below it.",
		"users":      "The staff.",
		"products":   "What the enterprise makes. A rule for a product covers its parts.",
		"sections":   "Ranges of classification codes.",
		"classes":    "Classes of documents, beside the built-in ones.",
		"types":      "Types of documents, beside the built-in ones. The same id overrides one.",
		"rules":      "The access map. A denial beats every grant, and order does not matter.",
		"tests":      "Answers that the rules must give. Rules that fail one do not serve.",
		"invariants": "What must hold on every card that could be registered, and on every day. Rules that break one do not serve.",
		"requests":   "Who may ask for access in the portal, and which products they are offered. At most one file gives it.",
	},
	reflect.TypeFor[Asking](): {
		"who":      "The people who may ask: `everyone`, or cells that must all match. Default: everyone.",
		"except":   "People left out of `who`: cells that must all match.",
		"products": "`all` offers every product within the user's clearance. `known` offers those of which they have a card, and they type any other. Default: all.",
	},
	reflect.TypeFor[Askers](): {
		"position": "A position, or a list of which any may match.",
		"group":    "A group with those below it, or a list of which any may match.",
	},
	reflect.TypeFor[label]():    {"id": aboutID, "name": aboutName},
	reflect.TypeFor[Position](): {"id": aboutID, "name": aboutName},
	reflect.TypeFor[Group](): {
		"id": aboutID, "name": aboutName,
		"parent": "The group above this one.",
		"head":   "The login of its head, for rules with include_heads.",
		"unit":   "The department's identity in the staff source. With it, a renamed or moved department keeps its id.",
	},
	reflect.TypeFor[User](): {
		"id":         "The login. Letter case does not matter.",
		"name":       aboutName,
		"position":   "Exactly one position.",
		"groups":     "One or more groups.",
		"role":       "A user needs grants; an archivist reads without them and registers cards; an auditor is a user who also reads the rules and the audit log; an admin may do everything. Default: user.",
		"clearance":  "The highest label that the user may reach. Default: the lowest.",
		"disabled":   "A disabled user may do nothing.",
		"attributes": "Free values for site policy.",
		"email":      "Where news of requests for access is sent, if the server has --smtp.",
		"person":     "Who holds the login, such as a personnel number. When it changes, the old holder's tokens, password, sessions and requests end.",
	},
	reflect.TypeFor[Product](): {
		"id": aboutID, "name": aboutName,
		"parts": "The products that it is directly made of.",
		"items": "Designations with no document code. All their documents belong to the product.",
		"chief": "The login of its chief designer, for site policy.",
		"label": "Hides the product from users whose clearance is lower.",
	},
	reflect.TypeFor[section](): {
		"id": aboutID, "name": aboutName,
		"prefixes": "Starts of classification codes, of one to six digits. The longest that matches wins.",
	},
	reflect.TypeFor[class](): {"id": aboutID, "name": aboutName},
	reflect.TypeFor[siteType](): {
		"id": aboutID, "name": aboutName,
		"code":  "The document code in a designation. Without one, the type is given only by hand.",
		"class": "The class of documents of this type.",
	},
	reflect.TypeFor[Rule](): {
		"id":            "The id by which decisions and messages name the rule.",
		"name":          aboutName,
		"who":           "The people: `everyone`, or cells that must all match.",
		"except":        "People left out of `who`: cells that must all match.",
		"what":          "The cards: `everything`, or cells that must all match.",
		"allow":         "Gives this action and those below it: card < view < copy.",
		"deny":          "Takes away this action and those above it: card < view < copy.",
		"from":          "The first day on which the rule counts, as YYYY-MM-DD.",
		"until":         "The last day on which the rule counts, as YYYY-MM-DD.",
		"include_heads": "Also grants to the heads of the named groups and of the groups above them.",
		"reason":        "Why the rule exists.",
		"approved_by":   "The login of whoever approved it.",
	},
	reflect.TypeFor[Who](): {
		"user":     "A login, or a list of which any may match.",
		"position": "A position, or a list of which any may match.",
		"group":    "A group with those below it, or a list of which any may match.",
	},
	reflect.TypeFor[What](): {
		"document": "A designation, or a list of which any may match. The card need not be registered yet.",
		"product":  "A product with its parts at any depth, or a list of which any may match.",
		"type":     "A type, or a list of which any may match. In a denial it also matches `unknown`.",
		"section":  "A section, or a list of which any may match.",
		"class":    "A class, or a list of which any may match. In a denial it also matches `unknown`.",
		"label":    "A label, or a list of which any may match.",
		"status":   "A status, or a list of which any may match. Left out, it is any.",
	},
	reflect.TypeFor[Test](): {
		"name":     "The test's name in reports.",
		"user":     "The login of the user who asks.",
		"can":      "An action that must be allowed.",
		"cannot":   "An action that must be refused.",
		"document": "A designation, or a card. It need not be registered.",
		"on":       "The day, as YYYY-MM-DD. Default: today. Needed if the answer depends on the day.",
		"hour":     "The hour that site policy sees, 0 to 23. Default: 12.",
		"context":  "What site policy sees as input.context. Default: empty.",
	},
	reflect.TypeFor[Invariant](): {
		"id":     "The id by which a failure names the invariant.",
		"name":   aboutName,
		"who":    "The people: `everyone`, or cells that must all match. Admins and archivists count like anyone else.",
		"except": "People left out of `who`: cells that must all match.",
		"what":   "The cards: `everything`, or cells that must all match.",
		"never":  "An action that none of these people can have on any such card, on any day.",
		"always": "An action that each of these people, unless disabled, has on every such card, on every day.",
		"reason": "Why it must hold.",
	},
	reflect.TypeFor[Document](): {
		"designation": "The document's designation.",
		"products":    "Its products, beside those whose items hold it.",
		"type":        "A correction of the type that the designation gives.",
		"section":     "A correction of the section that the designation gives.",
		"class":       "A correction of the class that the type gives.",
		"label":       "Its label. Default: the lowest.",
		"status":      "Its status. Default: active.",
	},
}
