package message

var words = map[string]Key{
	"user": "word.User", "group": "word.Group", "position": "word.Position", "rule": "word.Rule", "site rule": "word.SiteRule",
	"product": "word.Product", "type": "word.Type", "section": "word.Section", "class": "word.Class", "label": "word.Label",
	"labels": "word.Labels", "timezone": "word.Timezone",

	"users": "word.Users", "groups": "word.Groups", "positions": "word.Positions", "rules": "word.Rules",
	"products": "word.Products", "types": "word.Types", "sections": "word.Sections", "classes": "word.Classes", "tests": "word.Tests",

	"card": "word.Card", "view": "word.View", "copy": "word.Copy",
	"register": "word.Register", "edit": "word.Edit", "relabel": "word.Relabel", "delete": "word.Delete",

	"status": "word.Status", "draft": "status.Draft", "active": "status.Active", "annulled": "status.Annulled",

	"title": "word.Title", "fields": "word.Fields", "reason": "word.Reason", "note": "word.Note",

	"archivist": "word.Archivist", "auditor": "word.Auditor", "admin": "word.Admin",

	"Monday": "word.Monday", "Tuesday": "word.Tuesday", "Wednesday": "word.Wednesday", "Thursday": "word.Thursday",
	"Friday": "word.Friday", "Saturday": "word.Saturday", "Sunday": "word.Sunday",
}

// Word names a kind of id, a list of the rules, an action, a status, a member of a card or request, a role or a weekday.
// In English it is the word itself.
func Word[T ~string](word T) *Message {
	if key, known := words[string(word)]; known {
		return New(key)
	}
	return Concat(string(word))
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
