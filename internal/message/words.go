package message

import "time"

var words = map[string]Key{
	"user": "word.User", "group": "word.Group", "position": "word.Position", "rule": "word.Rule", "site rule": "word.SiteRule",
	"product": "word.Product", "type": "word.Type", "section": "word.Section", "class": "word.Class", "label": "word.Label",
	"invariant": "invariant.Word", "invariants": "invariant.Words", "labels": "word.Labels", "timezone": "word.Timezone",

	"users": "word.Users", "groups": "word.Groups", "positions": "word.Positions", "rules": "word.Rules",
	"products": "word.Products", "types": "word.Types", "sections": "word.Sections", "classes": "word.Classes", "tests": "word.Tests",

	"card": "word.Card", "view": "word.View", "copy": "word.Copy",
	"register": "word.Register", "edit": "word.Edit", "relabel": "word.Relabel", "delete": "word.Delete",

	"status": "word.Status", "draft": "status.Draft", "active": "status.Active", "annulled": "status.Annulled",

	"title": "word.Title", "fields": "word.Fields", "reason": "word.Reason", "note": "word.Note",

	"who": "key.Who", "except": "key.Except", "what": "key.What", "document": "key.Document", "allow": "key.Allow", "deny": "key.Deny",
	"from": "key.From", "until": "key.Until", "include_heads": "key.IncludeHeads", "role": "key.Role", "clearance": "key.Clearance",
	"disabled": "key.Disabled", "attributes": "key.Attributes", "person": "key.Person", "parent": "key.Parent", "head": "key.Head",
	"unit": "key.Unit", "parts": "key.Parts", "items": "key.Items", "chief": "key.Chief", "prefixes": "key.Prefixes", "code": "key.Code",
	"true": "key.True", "false": "key.False",

	"archivist": "word.Archivist", "auditor": "word.Auditor", "admin": "word.Admin",

	"Monday": "word.Monday", "Tuesday": "word.Tuesday", "Wednesday": "word.Wednesday", "Thursday": "word.Thursday",
	"Friday": "word.Friday", "Saturday": "word.Saturday", "Sunday": "word.Sunday",
}

// Word names a kind of id, a list, key or boolean of the rules, an action, a status, a member of a card or request, a role or a weekday.
// In English it is the word itself.
func Word[T ~string](word T) *Message {
	if key, known := words[string(word)]; known {
		return New(key)
	}
	return Concat(string(word))
}

// Named is an id for programs and commands. A page shows its name, if it has one.
func Named(id, name string) *Message { return &Message{args: []any{id}, name: name} }

var builtinRows = map[string]Key{"role:admin": "row.Admin", "role:archivist": "row.Archivist", "clearance": "key.Clearance"}

// Rule is a rule's id, or the name of a row that the built-in policy makes. In English it is the id.
func Rule(id string) *Message {
	if key, known := builtinRows[id]; known {
		return New(key)
	}
	return Concat(id)
}

type day time.Time

// Day is a date of the rules as the reader's language writes it.
func Day(date string) *Message {
	if t, err := time.Parse(time.DateOnly, date); err == nil {
		return Concat(day(t))
	}
	return Concat(date)
}

// Capped lists at most limit items, and says how many more there are.
func Capped[T any](items []T, limit int) *Message {
	if len(items) <= limit {
		return Join(items, ", ")
	}
	return New("word.ListAndMore", Join(items[:limit], ", "), len(items)-limit)
}

// Or lists alternatives.
func Or[T any](items []T) *Message { return Join(items, Concat(" ", New("word.Or"), " ")) }
