package proof

import (
	"slices"

	"dopusk/data/access"
	"dopusk/internal/cells/solve"
)

func (a attempt) witness(point solve.Point, wanted, unwanted []row) *Witness {
	point = a.withUsualClass(point, wanted, unwanted)
	given := func(cell int) string {
		if a.shape.values[0][cell] != "" {
			return ""
		}
		return a.cells[cell].list[point.Values[cell]]
	}
	d := access.Document{
		Designation: a.shape.designation, Products: []string{}, Type: a.shape.givenType + given(solve.Type),
		Section: given(solve.Section), Class: given(solve.Class), Label: given(solve.Label), Status: access.Status(given(solve.Status)),
	}
	for _, n := range point.Products {
		d.Products = append(d.Products, a.products.list[n])
	}
	for _, id := range a.shape.products[0] { // those that it has on both sides, with or without this
		if slices.Contains(a.shape.products[1], id) {
			d.Products = append(d.Products, id)
		}
	}
	slices.Sort(d.Products)
	d.Products = slices.Compact(d.Products)
	isAssumed := func(r row) bool {
		return r.condition == "" || slices.ContainsFunc(wanted, func(w row) bool { return w.condition == r.condition })
	}
	return &Witness{
		Document: d, On: dateOf(point.Day), Grants: rulesOver(point, a.has.grants, isAssumed), Denials: rulesOver(point, a.lacks.denials, isAssumed),
		Assumes: rulesOver(point, slices.Concat(wanted, unwanted), func(r row) bool { return r.condition != "" }),
	}
}

func rulesOver(point solve.Point, rows []row, counts func(row) bool) (ids []string) {
	for _, r := range rows {
		if r.rule != "" && counts(r) && r.box.Holds(&point) {
			ids = append(ids, r.rule)
		}
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

// withUsualClass prefers a type and a class that go together, if that changes nothing. Any other pair takes a correction.
func (a attempt) withUsualClass(point solve.Point, wanted, unwanted []row) solve.Point {
	if a.shape.values[0][solve.Type] != "" {
		return point
	}
	types, rows := a.sides[a.has.side].Model.Classifier.Types, slices.Concat(wanted, unwanted)
	for _, n := range append([]int{point.Values[solve.Type]}, a.typeOfEachClass[a.has.side][point.Values[solve.Class]]) {
		usual := point
		usual.Values[solve.Type], usual.Values[solve.Class] = n, a.cells[solve.Class].numbers[types[a.cells[solve.Type].list[n]].Class]
		if !slices.ContainsFunc(rows, func(r row) bool { return r.box.Holds(&usual) != r.box.Holds(&point) }) && a.defined[a.has.side].Cells[solve.Type].Has(n) {
			return usual
		}
	}
	return point
}
