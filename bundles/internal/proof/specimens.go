package proof

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"dopusk/classify"
	"dopusk/data/access"
)

// specimens has a designation for each way in which the two sides can classify one. The first is in no product.
//
// The products follow from the base, the section from the system and the digits, and the type from the system, the
// code and whether the digits are a part's. So it is enough to try every edited code on one base of each kind.
func (u *universe) specimens() []string {
	before, after := u.sides[0].Model, u.sides[1].Model
	stems := []string{u.unowned("АБВГ.000000.%03d")}
	if before.ClassifiesLike(after) {
		return stems
	}
	for _, m := range []*access.Model{before, after} {
		for _, id := range slices.Sorted(maps.Keys(m.Products)) {
			for _, item := range m.Products[id].Items {
				if base, _ := classify.Base(item); !slices.Equal(before.Holders(base), after.Holders(base)) {
					stems = append(stems, withBase(base)...)
				}
			}
		}
	}
	if reflect.DeepEqual(before.Classifier, after.Classifier) {
		return u.oneOfEachKind(stems)
	}
	for _, digits := range u.classificationCodes() {
		stems = append(stems, u.unowned("АБВГ."+digits+".%03d"), u.unowned("РР"+digits[:1]+"."+digits[1:4]+".%03d"))
	}
	stems = append(stems, u.unowned("RU.АБВГ.%05d-01"), u.unowned("ТУ 4211-%03d-00000000-2020"), u.unowned("3536.05.00.%03d"))
	var all []string
	codes := append(u.editedCodes(), "П2") // after a dot, any code makes the system another, which has no parts
	for _, stem := range u.oneOfEachKind(stems) {
		all = append(all, stem)
		for _, code := range codes {
			all = append(all, classify.Parse(stem+" "+code).Normal, classify.Parse(stem+"."+code).Normal)
		}
	}
	for _, code := range codes {
		if len(code) == 2 && strings.Trim(code, "0123456789") == "" {
			all = append(all, u.unowned("АБВГ."+code+"100.%05d"))
		}
	}
	return u.oneOfEachKind(all)
}

// withBase returns the designations with no code that have the base. Two kinds of base are no designation by themselves.
func withBase(base string) (all []string) {
	for _, text := range []string{base, base + "-01", "ТУ " + base, "ТУ " + base + "-2020"} {
		if d := classify.Parse(text); d.Base == base {
			all = append(all, d.Normal)
		}
	}
	if len(all) > 1 && classify.Parse(all[0]).System == classify.Unknown { // a witness had better be a usual designation
		slices.Reverse(all)
	}
	return all
}

// unowned fills a number into the format, so that no product's items hold the base.
func (u *universe) unowned(format string) string {
	for n := 1; ; n++ {
		d := classify.Parse(fmt.Sprintf(format, n))
		if u.sides[0].Model.Holders(d.Base) == nil && u.sides[1].Model.Holders(d.Base) == nil {
			return d.Normal
		}
	}
}

func (u *universe) oneOfEachKind(designations []string) []string {
	seen := map[string]bool{}
	return slices.DeleteFunc(designations, func(designation string) bool {
		kind := classify.Parse(designation).System
		for _, side := range u.sides {
			d := side.Model.Classify(access.Document{Designation: designation})
			kind += fmt.Sprintf("%q %q %q", d.Products, d.Type, d.Section)
		}
		was := seen[kind]
		seen[kind] = true
		return was
	})
}

// classificationCodes has six digits for each way out of the tree of both sides' prefixes, and of those that mark a part.
func (u *universe) classificationCodes() (all []string) {
	const length = 6
	isInTree := map[string]bool{"": true, "7": true}
	for _, side := range u.sides {
		for _, section := range side.Model.Classifier.Sections {
			for _, prefix := range section.Prefixes {
				for n := range min(len(prefix), length-1) {
					isInTree[prefix[:n+1]] = true
				}
			}
		}
	}
	for _, prefix := range slices.Sorted(maps.Keys(isInTree)) {
		for digit := range 10 {
			all = append(all, fmt.Sprintf("%s%d00000", prefix, digit)[:length])
		}
	}
	return all
}

// editedCodes are the only ones from which the sides can work out different types.
func (u *universe) editedCodes() (all []string) {
	for i, side := range u.sides {
		for id, t := range side.Model.Classifier.Types {
			if t.Code != "" && t.Code != u.sides[1-i].Model.Classifier.Types[id].Code {
				all = append(all, t.Code)
			}
		}
	}
	slices.Sort(all)
	return slices.Compact(all)
}
