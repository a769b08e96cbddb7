package directory

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// A world is an enterprise in which rules are about people and departments, whatever they are called.
type world struct {
	dice        *rand.Rand
	people      []*human
	departments []*department // the closed ones too
	orders      []*order
}

type human struct {
	number          int
	login           string
	filed           string // their login at the last import that knew them
	department      *department
	left, locked    bool
	forgotten       bool // their login was given away, and the admin has not tidied since
	secret, blocked bool // given by hand
}

type department struct {
	number          int
	name            string
	parent          *department
	head, filedHead *human
	closed          bool
}

// An order is a rule. It is for one person or for one department.
type order struct {
	id, product    string
	allows         bool
	person, except *human
	department     *department
}

// There are few of each, so that they are often used again.
var (
	logins = strings.Fields("ivanov petrov sidorov kim lee orlova 007 ким no smith jones wu")
	titles = []string{"Цех", "Склад", "Design", "ОТК"}
)

func newWorld(seed uint64) *world {
	w := &world{dice: rand.New(rand.NewPCG(seed, 0)), departments: []*department{{name: "Plant"}}}
	for range 4 {
		w.open()
		w.hire()
		w.hire()
	}
	return w
}

// pick gives the zero value if nothing fits.
func pick[T any](w *world, all []T, fits func(T) bool) (none T) {
	for _, i := range w.dice.Perm(len(all)) {
		if fits(all[i]) {
			return all[i]
		}
	}
	return none
}

func (w *world) employee() *human { return pick(w, w.people, func(h *human) bool { return !h.left }) }

func (w *world) anyDepartment() *department {
	return pick(w, w.departments, func(d *department) bool { return !d.closed })
}

func (w *world) holder(login string) *human {
	return pick(w, w.people, func(h *human) bool { return !h.left && h.login == login })
}

func (w *world) freeLogin() string {
	return pick(w, logins, func(login string) bool { return w.holder(login) == nil })
}

func (w *world) freeTitle(parent *department) string {
	return pick(w, titles, func(title string) bool {
		return !slices.ContainsFunc(w.departments, func(d *department) bool { return !d.closed && d.parent == parent && d.name == title })
	})
}

func (d *department) isWithin(top *department) bool {
	return d != nil && (d == top || d.parent.isWithin(top))
}

func (w *world) hire() {
	if login := w.freeLogin(); login != "" {
		w.people = append(w.people, &human{number: len(w.people), login: login, department: w.anyDepartment()})
	}
}

func (w *world) rehire() {
	h, login := pick(w, w.people, func(h *human) bool { return h.left }), w.freeLogin()
	if h == nil || login == "" {
		return
	}
	if w.holder(h.login) != nil || w.dice.IntN(2) == 0 {
		h.login = login
	}
	h.left, h.department = false, w.anyDepartment()
}

func (w *world) leave() {
	if a, b := w.employee(), w.employee(); a != b { // someone stays
		a.left = true
	}
}

func (w *world) open() {
	parent := w.anyDepartment()
	if name := w.freeTitle(parent); name != "" {
		w.departments = append(w.departments, &department{number: len(w.departments), name: name, parent: parent})
	}
}

func (w *world) close() {
	d := w.anyDepartment()
	if d.parent == nil || slices.ContainsFunc(w.departments, func(other *department) bool { return !other.closed && other.parent == d }) {
		return
	}
	d.closed = true
	for _, h := range w.people {
		if h.department == d {
			h.department = d.parent
		}
	}
}

// reorganise renames a department, and may move it.
func (w *world) reorganise() {
	d, parent := w.anyDepartment(), w.anyDepartment()
	if d.parent != nil && w.dice.IntN(2) == 0 {
		parent = d.parent
	}
	if name := w.freeTitle(parent); name != "" && !parent.isWithin(d) {
		d.name, d.parent = name, parent
	}
}

func (w *world) liveADay() {
	events := []func(){
		w.hire, w.rehire, w.leave, w.leave, w.open, w.close, w.reorganise,
		func() { h := w.employee(); h.login = cmp.Or(w.freeLogin(), h.login) },
		func() { a, b := w.employee(), w.employee(); a.login, b.login = b.login, a.login },
		func() { w.employee().department = w.anyDepartment() },
		func() { w.employee().locked = w.dice.IntN(3) == 0 },
		func() { w.anyDepartment().head = w.employee() },
	}
	events[w.dice.IntN(len(events))]()
}

func (d *department) dn() string {
	if d == nil {
		return "dc=example"
	}
	return "ou=" + d.name + "," + d.parent.dn()
}

func (h *human) dn() string { return "uid=" + h.login + "," + h.department.dn() }

func (w *world) ldif() string {
	var b strings.Builder
	for _, d := range w.departments {
		if d.closed {
			continue
		}
		fmt.Fprintf(&b, "\ndn: %s\nobjectClass: organizationalUnit\nentryUUID: unit-%d\n", d.dn(), d.number)
		if d.head != nil && !d.head.left {
			fmt.Fprintf(&b, "managedBy: %s\n", d.head.dn())
		}
	}
	for _, h := range w.people {
		if !h.left {
			fmt.Fprintf(&b, "\ndn: %s\nobjectClass: person\nuid: %s\nentryUUID: person-%d\nnsAccountLock: %t\n", h.dn(), h.login, h.number, h.locked)
		}
	}
	return b.String()
}

func (o *order) covers(h *human) bool {
	covered := h == o.person || o.department != nil && h.department.isWithin(o.department)
	for d := o.department; o.allows && d != nil; d = d.parent {
		covered = covered || d.filedHead == h
	}
	return covered && h != o.except
}

// cards are those that a person is meant to have: all that their clearance allows but c, which needs a grant, less the denials.
func (w *world) cards(h *human) (letters string) {
	if h == nil || h.locked || h.blocked {
		return ""
	}
	for _, product := range strings.Split(products, "") {
		has := func(allows bool) bool {
			return slices.ContainsFunc(w.orders, func(o *order) bool { return o.product == product && o.allows == allows && o.covers(h) })
		}
		if (product != "c" || has(true)) && (product != "z" || h.secret) && !has(false) {
			letters += product
		}
	}
	return letters
}
