package diff

import (
	"cmp"
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"dopusk/data/access"
	"dopusk/internal/message"
)

var added, removed = message.New("diff.Added"), message.New("diff.Removed")

var labelsID, timezoneID = access.ID{Kind: "labels"}, access.ID{Kind: "timezone"}

// A Cause is something that was edited, or a rule through which an edit works.
type Cause struct {
	Kind   string `json:"kind"` // rule, site rule, user, group, product, type, section, labels or timezone
	ID     string `json:"id,omitempty"`
	Change string `json:"change,omitempty"`
	Place  string `json:"place,omitempty"` // file:line; in OLD if it was removed
	Reason string `json:"reason,omitempty"`

	keys   []string         // those that differ
	change *message.Message // Change, in any language
}

func (c *Cause) withChange(m *message.Message) *Cause {
	c.Change, c.change = m.Error(), m
	return c
}

func (c *Cause) name() *message.Message {
	if c.ID == "" {
		return message.Word(c.Kind)
	}
	return message.Concat(message.Word(c.Kind), " ", c.ID)
}

func (c *Cause) touches(key string) bool { return c != nil && slices.Contains(c.keys, key) }

func compareCauses(a, b *Cause) int {
	return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.ID, b.ID))
}

func ruleCause(rule *access.Rule) *Cause {
	return &Cause{Kind: "rule", ID: rule.ID, Place: lineOf(&rule.Place), Reason: rule.Reason}
}

func lineOf(place *access.Place) string {
	if place == nil {
		return ""
	}
	return fmt.Sprintf("%s:%d", place.File, place.Line)
}

// edits lists what differs between two models, but for the words that are only for people.
func edits(a, b *access.Model) map[access.ID]*Cause {
	all, w := map[access.ID]*Cause{}, wording{b}
	addEdits(w, all, "rule", a.Rules, b.Rules, sameRule)
	for id, edit := range all {
		rule := cmp.Or(b.Rules[id.ID], a.Rules[id.ID])
		edit.Place, edit.Reason = lineOf(&rule.Place), rule.Reason
	}
	addEdits(w, all, "user", a.Users, b.Users, same)
	addEdits(w, all, "group", a.Groups, b.Groups, same)
	addEdits(w, all, "product", a.Products, b.Products, same)
	addEdits(w, all, "type", a.Classifier.Types, b.Classifier.Types, same)
	addEdits(w, all, "section", a.Classifier.Sections, b.Classifier.Sections, same)
	if !slices.Equal(a.Labels, b.Labels) {
		all[labelsID] = (&Cause{Kind: labelsID.Kind}).withChange(message.Concat(labelsOf(a), " → ", labelsOf(b)))
	}
	if a.Location.String() != b.Location.String() {
		all[timezoneID] = (&Cause{Kind: timezoneID.Kind}).withChange(message.Concat(a.Location.String(), " → ", b.Location.String()))
	}
	return all
}

func same[T any](a, b T) bool { return reflect.DeepEqual(a, b) }

// sameRule passes over the place, which differs for every rule of two folders.
func sameRule(a, b *access.Rule) bool {
	moved := *a
	moved.Place = b.Place
	return same(&moved, b)
}

func addEdits[T any](w wording, all map[access.ID]*Cause, kind string, a, b map[string]T, same func(a, b T) bool) {
	for _, id := range keysOfBoth(a, b) {
		x, was := a[id]
		y, is := b[id]
		if was && is && same(x, y) {
			continue
		}
		edit, before, after := &Cause{Kind: kind, ID: id}, valuesOf(x), valuesOf(y)
		var changes []*message.Message
		for _, key := range keysOfBoth(before, after) {
			if !reflect.DeepEqual(before[key], after[key]) {
				edit.keys, changes = append(edit.keys, key), append(changes, message.Concat(message.Word(key), ": ", w.describeChange(key, before[key], after[key])))
			}
		}
		switch {
		case !was:
			edit.withChange(added)
		case !is:
			edit.withChange(removed)
		case changes == nil:
			continue
		default:
			edit.withChange(message.Join(changes, "; "))
		}
		all[access.ID{Kind: kind, ID: id}] = edit
	}
}

// valuesOf goes by the file format, so that a key which is added to it is compared too.
func valuesOf(entry any) (values map[string]any) {
	text, _ := json.Marshal(entry) // cannot fail on a model
	decoder := json.NewDecoder(strings.NewReader(string(text)))
	decoder.UseNumber()
	_ = decoder.Decode(&values)
	for _, key := range []string{"id", "name", "email", "reason", "approved_by"} {
		delete(values, key)
	}
	return values
}
