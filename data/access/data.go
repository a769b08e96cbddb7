package access

import (
	"encoding/json"
	"maps"
	"slices"

	"dopusk/classify"
)

// Data returns the JSON that the policy reads as data.access. Equal models give equal bytes.
func (m *Model) Data() ([]byte, error) { return json.Marshal(m.DataValue()) }

// DataValue returns what [Model.Data] encodes.
func (m *Model) DataValue() any {
	return struct {
		Timezone  string                      `json:"timezone"`
		Labels    []string                    `json:"labels"`
		Positions map[string]*Position        `json:"positions"`
		Groups    map[string]*Group           `json:"groups"`
		Users     map[string]*User            `json:"users"`
		Products  map[string]*Product         `json:"products"`
		Sections  map[string]classify.Section `json:"sections"`
		Classes   map[string]classify.Class   `json:"classes"`
		Types     map[string]classify.Type    `json:"types"`
		Rules     map[string]*Rule            `json:"rules"`
		Requests  Asking                      `json:"requests"`
		Index     index                       `json:"index"`
	}{
		m.Location.String(), m.Labels, m.Positions, m.Groups, m.Users, m.Products,
		m.Classifier.Sections, m.Classifier.Classes, m.Classifier.Types, m.Rules, m.Requests, m.index(),
	}
}

// An index is the model turned inside out, so that the policy scans nothing. It only says where
// to look: what a rule means is decided in Rego.
type index struct {
	// The graphs have an entry for every node, as graph.reachable needs.
	Parents   lists `json:"parents"`
	Subgroups lists `json:"subgroups"`
	Parts     lists `json:"parts"`

	GroupsByHead    lists `json:"groups_by_head"`
	ProductsByLabel lists `json:"products_by_label"`

	// Each rule is filed under its narrowest cells. Shelves are by group, then by position, then "plain" or "other".
	// A cell that is left out is "", which no id can be.
	RulesByUser      lists                       `json:"rules_by_user"`
	Shelves          map[string]map[string]lists `json:"shelves"`
	HeadRulesByGroup lists                       `json:"head_rules_by_group"`
}

type lists map[string][]string

func (l lists) add(value string, keys ...string) {
	for _, key := range keys {
		if key != "" {
			l[key] = append(l[key], value)
		}
	}
}

func (m *Model) index() index {
	x := index{lists{}, lists{}, lists{}, lists{}, lists{}, lists{}, map[string]map[string]lists{}, lists{}}
	for id := range m.Groups {
		x.Parents[id], x.Subgroups[id] = []string{}, []string{}
	}
	for _, id := range slices.Sorted(maps.Keys(m.Groups)) {
		group := m.Groups[id]
		if group.Parent != "" {
			x.Parents.add(group.Parent, id)
		}
		x.Subgroups.add(id, group.Parent)
		x.GroupsByHead.add(id, group.Head)
	}
	for _, id := range slices.Sorted(maps.Keys(m.Products)) {
		x.Parts[id] = append([]string{}, m.Products[id].Parts...)
		x.ProductsByLabel.add(id, m.Products[id].Label)
	}
	for _, id := range slices.Sorted(maps.Keys(m.Rules)) {
		x.file(m.Rules[id])
	}
	return x
}

func (x index) file(rule *Rule) {
	if rule.IncludeHeads {
		x.HeadRulesByGroup.add(rule.ID, rule.Who.Group...)
	}
	if rule.Who.User != nil {
		x.RulesByUser.add(rule.ID, rule.Who.User...)
		return
	}
	sort := "other"
	if rule.Except == nil && rule.From == "" && rule.Until == "" {
		sort = "plain" // the policy takes these unchecked, which makes a scope several times cheaper
	}
	for _, group := range orAny(rule.Who.Group) {
		if x.Shelves[group] == nil {
			x.Shelves[group] = map[string]lists{}
		}
		for _, position := range orAny(rule.Who.Position) {
			if x.Shelves[group][position] == nil {
				x.Shelves[group][position] = lists{}
			}
			x.Shelves[group][position].add(rule.ID, sort)
		}
	}
}

func orAny(cell []string) []string {
	if cell == nil {
		return []string{""}
	}
	return cell
}
