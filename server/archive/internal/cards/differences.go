package cards

import (
	"maps"
	"slices"
	"strings"

	"dopusk/data/catalog"
)

// Arrow stands between the old and the new value in an audit record.
const Arrow = " → "

// differences tells an edit as the details of an audit record, a name and a value in turn. Of the title and the fields
// it tells only which were changed, so that the log holds none of a card's text.
func differences(before, after *catalog.Card) (details []string) {
	for _, member := range [...][3]string{
		{"products", strings.Join(before.Products, "|"), strings.Join(after.Products, "|")},
		{"type", before.Type, after.Type},
		{"section", before.Section, after.Section},
		{"class", before.Class, after.Class},
		{"label", before.Label, after.Label},
		{"status", string(before.Status.OrActive()), string(after.Status.OrActive())},
		{"replaced_by", before.ReplacedBy, after.ReplacedBy},
	} {
		if member[1] != member[2] {
			details = append(details, member[0], member[1]+Arrow+member[2])
		}
	}
	if before.Title != after.Title {
		details = append(details, "title", "changed")
	}
	fields := slices.AppendSeq(slices.Collect(maps.Keys(before.Fields)), maps.Keys(after.Fields))
	fields = slices.DeleteFunc(fields, func(name string) bool { return before.Fields[name] == after.Fields[name] })
	if slices.Sort(fields); len(fields) > 0 {
		details = append(details, "fields", strings.Join(slices.Compact(fields), ", "))
	}
	return details
}
