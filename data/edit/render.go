package edit

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v4"
)

var (
	// plainText is narrower than what YAML allows, so that every reader takes it for text, in brackets too.
	plainText = regexp.MustCompile(`^\pL([\pL\pN ._/()«»№—-]*[\pL\pN._)»])?$`)
	plainDate = regexp.MustCompile(`^\d{4}-\d\d-\d\d$`)
	notText   = []string{"true", "false", "null", "yes", "no", "on", "off", "y", "n"}
)

// scalar keeps the quotes of the node that it is to be like, which may be nil.
func scalar(key, text string, like *yaml.Node) string {
	quoted := strings.ReplaceAll(strconv.Quote(text), "\uFFFD", `\uFFFD`) // Go's escapes are all YAML's too
	switch {
	case like != nil && like.Style&yaml.DoubleQuotedStyle != 0:
		return quoted
	case like != nil && like.Style&yaml.SingleQuotedStyle != 0 && !strings.Contains(quoted, `\`):
		return "'" + strings.ReplaceAll(text, "'", "''") + "'"
	case (key == "disabled" || key == "include_heads") && (text == "true" || text == "false"),
		(key == "from" || key == "until" || key == "on") && plainDate.MatchString(text),
		plainText.MatchString(text) && !slices.Contains(notText, strings.ToLower(text)):
		return text
	}
	return quoted
}

// mapping writes the keys after a prefix, in the style of another mapping, which may be nil.
func (item Item) mapping(prefix string, like *yaml.Node) string {
	var entries []string
	for _, name := range item.names(prefix) {
		entries = append(entries, item.entry(prefix, name, like))
	}
	if isBlock(like) {
		return strings.Join(entries, "\n")
	}
	return "{" + strings.Join(entries, ", ") + "}"
}

func (item Item) entry(prefix, name string, parent *yaml.Node) string {
	var like *yaml.Node
	if parent != nil {
		like = valueOf(pairs(parent), name)
	}
	text, block := item.value(prefix+name, like)
	if block {
		return scalar("", name, nil) + ":" + indented("\n"+text, 2)
	}
	return scalar("", name, nil) + ": " + text
}

func (item Item) value(key string, like *yaml.Node) (text string, block bool) {
	value, found := item[key]
	switch {
	case !found && isBlock(like) && like.Kind == yaml.MappingNode:
		return item.mapping(key+".", like), true
	case !found:
		return item.mapping(key+".", nil), false
	case !value.isList():
		return scalar(key, value.Texts[0], like), false
	}
	var texts []string
	for _, text := range value.Texts {
		texts = append(texts, scalar(key, text, lastOf(like)))
	}
	if isBlock(like) && like.Kind == yaml.SequenceNode {
		return "- " + strings.Join(texts, "\n- "), true
	}
	return "[" + strings.Join(texts, ", ") + "]", false
}

func lastOf(list *yaml.Node) *yaml.Node {
	if list == nil || list.Kind != yaml.SequenceNode || len(list.Content) == 0 {
		return nil
	}
	return list.Content[len(list.Content)-1]
}
