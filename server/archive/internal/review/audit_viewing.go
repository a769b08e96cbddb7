package review

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"
)

// viewingPause is the longest time between two pages of one viewing.
const viewingPause = 30 * time.Minute

// A viewing is one reader's look at one version of a file, from one address and by the same grants.
type viewing struct{ app, caller, user, address, document, file, version, grants string }

// viewings tells which records are of one viewing. They may come in either order of time.
type viewings struct {
	open    map[viewing]openViewing
	sweepAt int
}

type openViewing struct {
	row  int
	seen time.Time
}

// join returns the row of the viewing that the record goes on with. Any other record gets the next row.
func (v *viewings) join(r *AuditRecord, next int) (row int) {
	if r.Event != "view" || !r.Result.Allow {
		return next
	}
	ended := func(_ viewing, o openViewing) bool { return r.Timestamp.Sub(o.seen).Abs() > viewingPause }
	if v.open == nil {
		v.open = map[viewing]openViewing{}
	} else if len(v.open) > v.sweepAt {
		maps.DeleteFunc(v.open, ended)
		v.sweepAt = 2*len(v.open) + 1000
	}
	in := r.Input
	key := viewing{r.Caller.App, r.Caller.User, in.User, r.RequestedBy, in.Document, in.Details["file"], in.Details["version"], strings.Join(r.Result.Grants, "\n")}
	if o, known := v.open[key]; known && !ended(key, o) {
		next = o.row
	}
	v.open[key] = openViewing{next, r.Timestamp}
	return next
}

// asOne gives the newest of a viewing's records, which come newest first, with the pages of all and the time of the oldest.
func asOne(records []AuditRecord) AuditRecord {
	r, oldest := records[0], records[len(records)-1]
	if len(records) == 1 {
		return r
	}
	var pages []int
	for _, one := range records {
		if page, err := strconv.Atoi(one.Input.Details["page"]); err == nil { // a count of the pages names none
			pages = append(pages, page)
		}
	}
	details := map[string]string{}
	maps.Copy(details, r.Input.Details)
	delete(details, "page")
	delete(details, "size")
	if pages != nil {
		details["pages"] = ranges(pages)
	}
	if r.Timestamp.Sub(oldest.Timestamp) >= time.Minute {
		details["began"] = oldest.Timestamp.Format(time.RFC3339)
	}
	r.Input.Details = details
	return r
}

// ranges writes numbers as "1–3, 7".
func ranges(numbers []int) string {
	slices.Sort(numbers)
	var parts []string
	for rest := slices.Compact(numbers); len(rest) > 0; {
		run := 1
		for run < len(rest) && rest[run] == rest[0]+run {
			run++
		}
		part := strconv.Itoa(rest[0])
		if run > 1 {
			part = fmt.Sprintf("%d–%d", rest[0], rest[run-1])
		}
		parts, rest = append(parts, part), rest[run:]
	}
	return strings.Join(parts, ", ")
}
