package directory

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"dopusk/data/edit"
	"dopusk/data/staff"
	"dopusk/tests/internal/soak"
)

const months = 48

func TestNoYearsOfChangesWidenAccess(t *testing.T) {
	for seed := range soak.Pick[uint64](3, 60) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			l := newLife(t, seed)
			for month := range months {
				plan := l.pass()
				if got := l.wrong(plan); got != nil {
					t.Fatalf("month %d: %q\nafter\n%s", month, got, strings.Join(plan.Changes, "\n"))
				}
				if again, err := l.rules.plan(l.export()); err != nil || again.Ops != nil {
					t.Fatalf("month %d: a second import: %v, %q", month, err, again.Changes)
				}
			}
		})
	}
}

// This shows that the test above can fail.
func TestYearsOfChangesWidenAccessWithNoIdentities(t *testing.T) {
	t.Parallel()
	l := newLife(t, 0)
	l.anonymous = true
	for range months {
		if slices.ContainsFunc(l.wrong(l.pass()), func(fault string) bool { return strings.Contains(fault, "too much") }) {
			return
		}
	}
	t.Error("nobody got a card that is not theirs")
}

// A life is a world with a rules folder, and with an admin who imports once a month.
type life struct {
	*world
	rules     *folder
	t         *testing.T
	anonymous bool // the exports have no identities
	imported  bool
	issued    int
}

func newLife(t *testing.T, seed uint64) *life {
	l := &life{world: newWorld(seed), rules: newFolder(t), t: t}
	l.rules.write("access.yaml", "rules:\n  - {id: all, who: everyone, what: {product: [a, b, z]}, allow: card}\n")
	return l
}

var identities = regexp.MustCompile(`entryUUID: .*\n`)

func (l *life) export() staff.Source {
	text := l.ldif()
	if l.anonymous {
		text = identities.ReplaceAllString(text, "")
	}
	return staff.Source{Place: write(l.t, text)}
}

// doubts are the refusals that an ordinary event may cause.
var doubts = regexp.MustCompile(`another user is renamed to|was made anew|may be the same one renamed`)

// pass is a month: the admin edits the rules, the directory changes, and it is imported.
func (l *life) pass() staff.Plan {
	if l.imported {
		l.administer()
	}
	for range 4 {
		l.liveADay()
	}
	plan, err := l.rules.plan(l.export())
	if err != nil && doubts.MatchString(err.Error()) {
		l.tidy(func(o *order) bool { return o.department != nil && (o.department.closed || l.anonymous) })
		plan, err = l.rules.plan(l.export())
	}
	must(l.t, err)
	l.rules.edit(plan.Ops...)
	l.file()
	return plan
}

// file notes what an import has learnt. A leaver whose login is given away is forgotten, with what they were given by hand.
func (l *life) file() {
	l.imported = true
	for _, h := range l.people {
		if !h.left {
			h.filed = h.login
		} else if l.holder(h.filed) != nil {
			h.filed, h.secret, h.blocked, h.forgotten = "", false, false, true
		}
	}
	for _, d := range l.departments {
		if !d.closed && d.head != nil && !d.head.left {
			d.filedHead = d.head
		}
	}
}

func texts(text ...string) edit.Value { return edit.Value{Texts: text} }

// administer names people by the logins that they have today, and a department by the group of someone in it.
func (l *life) administer() {
	m := l.rules.model()
	working := func(h *human) bool { return !h.left && !m.Users[h.login].Disabled }
	h, other := pick(l.world, l.people, working), pick(l.world, l.people, working)
	if h == nil || l.dice.IntN(5) == 0 {
		l.tidy(func(*order) bool { return l.dice.IntN(4) == 0 })
		return
	}
	l.issued++
	o := &order{id: fmt.Sprint("order-", l.issued), product: string(products[l.dice.IntN(3)])}
	o.allows = o.product == "c"
	rule := edit.Item{"what.product": texts(o.product), "deny": texts("card")}
	if o.allows {
		rule["deny"], rule["allow"] = texts(), texts("card")
	}
	if l.dice.IntN(2) == 0 {
		o.person, rule["who.user"] = h, texts(h.login)
	} else {
		o.department, rule["who.group"] = h.department, texts(m.Users[h.login].Groups...)
		if l.dice.IntN(2) == 0 {
			o.except, rule["except.user"] = other, texts(other.login)
		}
		if o.allows {
			rule["include_heads"] = texts("true")
		}
	}
	l.orders = append(l.orders, o)
	byHand := setUser(other.login, "clearance", "secret")
	if l.dice.IntN(10) == 0 {
		byHand, other.blocked = setUser(other.login, "disabled", "true"), true
	} else {
		other.secret = true
	}
	l.rules.edit(edit.Op{List: "rules", ID: o.id, Set: rule}, byHand)
}

// tidy withdraws the orders and posts of people who have left, and those orders that are stale.
func (l *life) tidy(isStale func(*order) bool) {
	var ops []edit.Op
	isGone := func(h *human) bool { return h != nil && (h.left || h.forgotten) }
	l.orders = slices.DeleteFunc(l.orders, func(o *order) bool {
		goes := isGone(o.person) || isGone(o.except) || isStale(o)
		if goes {
			ops = append(ops, edit.Op{List: "rules", ID: o.id, Delete: true})
		}
		return goes
	})
	groups := l.rules.model().Groups
	for _, d := range l.departments {
		for id, g := range groups {
			if g.Unit == fmt.Sprint("unit-", d.number) && isGone(d.filedHead) {
				d.filedHead, ops = nil, append(ops, edit.Op{List: "groups", ID: id, Set: edit.Item{"head": texts()}})
			}
		}
	}
	for _, h := range l.people {
		h.forgotten = false
	}
	l.rules.edit(ops...)
}

// wrong lists who has a card that the world denies them, and who lacks one with no word of why.
func (l *life) wrong(plan staff.Plan) (faults []string) {
	cards := l.rules.cards()
	for _, h := range l.people {
		if _, known := cards[h.login]; !h.left && !known {
			faults = append(faults, h.login+" is no user")
		}
	}
	for _, login := range slices.Sorted(maps.Keys(cards)) {
		got, want := cards[login], l.cards(l.holder(login))
		waits := slices.ContainsFunc(plan.Notes, func(note string) bool { return strings.HasPrefix(note, login+" stays disabled: ") })
		if strings.Trim(got, want) != "" {
			faults = append(faults, fmt.Sprintf("%s has too much: %q for %q", login, got, want))
		} else if got != want && !waits {
			faults = append(faults, fmt.Sprintf("%s has too little: %q for %q", login, got, want))
		}
	}
	return faults
}
