package proof

import (
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"dopusk/classify"
	"dopusk/data/access"
	"dopusk/internal/cells"
	"dopusk/internal/cells/solve"
	"dopusk/policies"
)

// A universe numbers the ids of one revision, or of two, and turns their rows into boxes. It is safe for concurrent use.
type universe struct {
	sides    [2]Side // the same twice, for a claim
	cells    [solve.Cells]ids
	products ids
	defined  [2]solve.Box // the cards that each side can have, from today on
	shapes   []shape      // of the cards that no row names

	typeOfEachClass [2]map[int]int // on each side, by their numbers

	sets    sync.Map // from a cell and its values to the one *solve.Set that has them
	regions sync.Map // from an *access.Row to its *region
	named   sync.Map // from a designation to its []shape
}

var cellKinds = [solve.Cells]string{solve.Label: "label", solve.Status: "status", solve.Class: "class", solve.Type: "type", solve.Section: "section"}

// ids are in the order in which a witness prefers them.
type ids struct {
	kind    string
	list    []string
	numbers map[string]int
}

func newUniverse(sides [2]Side, now time.Time) *universe {
	u := &universe{sides: sides, products: idsOf(sides, "product")}
	for cell, kind := range cellKinds {
		u.cells[cell] = idsOf(sides, kind)
	}
	today := min(now.In(sides[0].Model.Location).Format(time.DateOnly), now.In(sides[1].Model.Location).Format(time.DateOnly))
	for i, side := range sides {
		defined := func(in ids) *solve.Set {
			return u.set(in, slices.AppendSeq([]string{}, maps.Keys(side.Model.Names(in.kind))))
		}
		u.defined[i] = solve.Box{Products: defined(u.products), From: dayOf(today, 0), Until: dayOf("9999-12-31", 0)}
		for cell := range cellKinds {
			u.defined[i].Cells[cell] = defined(u.cells[cell])
		}
		u.defined[i].Cells[solve.Label] = u.set(u.cells[solve.Label], side.Model.Labels)
		u.typeOfEachClass[i] = map[int]int{}
		for n, id := range slices.Backward(u.cells[solve.Type].list) {
			if t, defined := side.Model.Classifier.Types[id]; defined {
				u.typeOfEachClass[i][u.cells[solve.Class].numbers[t.Class]] = n
			}
		}
	}
	u.shapes = u.unnamedShapes()
	return u
}

var usualIDs = []string{string(access.Active), "design", "СБ", "other"}

func idsOf(sides [2]Side, kind string) ids {
	all := sides[0].Model.Names(kind)
	maps.Copy(all, sides[1].Model.Names(kind))
	list := slices.Sorted(maps.Keys(all))
	if kind == "label" {
		list = slices.Concat(sides[1].Model.Labels, sides[0].Model.Labels)
	}
	rank := func(id string) int {
		switch named := (access.ID{Kind: kind, ID: id}); {
		case !sides[0].Model.Defines(named) || !sides[1].Model.Defines(named):
			return 3
		case id == classify.Unknown:
			return 2
		case kind != "label" && slices.Contains(usualIDs, id):
			return 0
		}
		return 1
	}
	slices.SortStableFunc(list, func(a, b string) int { return cmp.Compare(rank(a), rank(b)) })
	x := ids{kind: kind, numbers: map[string]int{}}
	for _, id := range list {
		if _, seen := x.numbers[id]; !seen {
			x.numbers[id], x.list = len(x.list), append(x.list, id)
		}
	}
	return x
}

// set returns one pointer for equal sets, so that boxes can be compared with ==. Nil stays nil.
func (u *universe) set(in ids, values []string) *solve.Set {
	if values == nil {
		return nil
	}
	var numbers []int
	for _, id := range values {
		if n, known := in.numbers[id]; known {
			numbers = append(numbers, n)
		}
	}
	set, key := solve.NewSet(len(in.list), numbers...), []byte(in.kind)
	for _, word := range set {
		key = binary.LittleEndian.AppendUint64(key, word)
	}
	first, _ := u.sets.LoadOrStore(string(key), &set)
	return first.(*solve.Set)
}

const secondsInDay = 24 * 60 * 60

func dayOf(date string, ifEmpty int) int {
	day, err := time.Parse(time.DateOnly, date)
	if err != nil { // the loader has checked any other
		return ifEmpty
	}
	return int(day.Unix() / secondsInDay)
}

func dateOf(day int) string { return time.Unix(int64(day)*secondsInDay, 0).UTC().Format(time.DateOnly) }

// A region is the cards of a row. Two that are equal cover the same cards on the same days, under one classification.
type region struct {
	box       solve.Box
	documents string // each between two line breaks; empty for any
	condition string
	vague     bool
}

func (r *region) names(designation string) bool {
	return strings.Contains(r.documents, "\n"+designation+"\n")
}

func (r *region) designations() []string {
	return strings.FieldsFunc(r.documents, func(c rune) bool { return c == '\n' })
}

// A row is one of a user's, on one side.
type row struct {
	region
	rule    string
	actions access.ActionSet
	denies  bool
}

func (u *universe) regionOf(what *access.What) region {
	r := region{box: solve.Box{Products: u.set(u.products, what.Product), From: -solve.Forever, Until: solve.Forever}}
	for cell, values := range [solve.Cells][]string{
		solve.Label: what.Label, solve.Status: what.Status, solve.Class: what.Class, solve.Type: what.Type, solve.Section: what.Section,
	} {
		r.box.Cells[cell] = u.set(u.cells[cell], values)
	}
	if what.Document != nil { // a normal form has no line break
		r.documents = "\n" + strings.Join(slices.Sorted(slices.Values(what.Document)), "\n") + "\n"
	}
	return r
}

func (u *universe) rowsOf(ctx context.Context, side int, login string) ([]row, error) {
	given, err := u.sides[side].Policy.Timeless(ctx, login)
	if err != nil {
		return nil, fmt.Errorf("for the user %s: %w", login, err)
	}
	rows := make([]row, len(given), len(given)+1)
	for i, g := range given {
		rows[i] = u.rowOf(g)
	}
	// A side cannot have a card with a label that it lacks, and its policy would refuse one.
	lacking := slices.DeleteFunc(slices.Clone(u.cells[solve.Label].list), func(label string) bool { return slices.Contains(u.sides[side].Model.Labels, label) })
	if len(lacking) > 0 {
		rows = append(rows, row{u.regionOf(&access.What{Label: lacking}), "clearance", ^access.ActionSet(0), true})
	}
	return rows, nil
}

func (u *universe) rowOf(given policies.TimelessRow) row {
	known, found := u.regions.Load(given.Row)
	if !found {
		known, _ = u.regions.LoadOrStore(given.Row, new(u.regionOf(&given.What)))
	}
	r := row{*known.(*region), given.Rule, given.Actions, given.Denies}
	if r.condition, r.vague = given.Condition, given.Vague; given.Days != (cells.Days{}) {
		r.box.From, r.box.Until = dayOf(given.Days.From, -solve.Forever), dayOf(given.Days.Until, solve.Forever)
	}
	return r
}
