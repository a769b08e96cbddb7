package agreement

import (
	"bytes"
	"encoding/json"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"dopusk/bundles"
	"dopusk/server/archive"
	"dopusk/tests/internal/random"
	"dopusk/tests/internal/reference"
)

// A random edit often changes nothing, and such a mutant proves little.
const triesForAnEffect = 8

// A mutant is an enterprise being edited. It drops no id that a card may have.
type mutant struct {
	*reference.Enterprise
	*rand.Rand
	date string
}

var mutations = map[string]func(m mutant){
	"rule added": func(m mutant) { m.Rules = append(m.Rules, m.newRule()) },
	"rule removed": func(m mutant) {
		id := m.rule().ID
		m.Rules = slices.DeleteFunc(m.Rules, func(r reference.Rule) bool { return r.ID == id })
	},
	"rule's who":    func(m mutant) { r := m.rule(); r.Who, r.IncludeHeads = m.who(), false },
	"rule's except": func(m mutant) { m.rule().Except = m.who() },
	"rule's what":   func(m mutant) { m.rule().What = m.what() },
	"rule's action": func(m mutant) {
		r, other := m.rule(), m.newRule()
		r.Allow, r.Deny, r.IncludeHeads = other.Allow, other.Deny, false
	},
	"rule's dates": func(m mutant) { r := m.rule(); r.From, r.Until = *pick(m, []string{"", m.date, "2090-01-01"}), "" },
	"rules' heads": func(m mutant) {
		for i, r := range m.Rules {
			m.Rules[i].IncludeHeads = r.Allow != "" && len(r.Who.Group) > 0 && m.IntN(2) == 0
		}
	},
	"user added":    func(m mutant) { u := *pick(m, m.Users); u.Login += "-2"; m.addUser(u) },
	"user moved":    func(m mutant) { pick(m, m.Users).Groups = []string{pick(m, m.Groups).ID} },
	"user disabled": func(m mutant) { u := pick(m, m.Users); u.Disabled = !u.Disabled },
	"user's post":   func(m mutant) { pick(m, m.Users).Position = pick(m, m.Positions).ID },
	"user's role": func(m mutant) {
		pick(m, m.Users).Role = *pick(m, []reference.Role{"user", "archivist", "auditor", "admin"})
	},
	"user recleared": func(m mutant) { pick(m, m.Users).Clearance = *pick(m, m.Labels) },
	"group's head":   func(m mutant) { pick(m, m.Groups).Head = pick(m, m.Users).Login },
	"group's parent": func(m mutant) {
		group, parent := pick(m, m.Groups), pick(m, m.Groups).ID
		for above := parent; above != ""; {
			if above == group.ID {
				parent = ""
			}
			above = m.Groups[slices.IndexFunc(m.Groups, func(g reference.Group) bool { return g.ID == above })].Parent
		}
		group.Parent = parent
	},
	"parts": func(m mutant) {
		whole, part := pick(m, m.Products), pick(m, m.Products)
		if whole.Parts = nil; whole != part && part.Parts == nil {
			whole.Parts = []string{part.ID}
		}
	},
	"items": func(m mutant) {
		if card := pick(m, m.Cards); card.System != reference.SystemUnknown {
			pick(m, m.Products).Items = []string{card.Base}
		}
	},
	"type": func(m mutant) {
		code := *pick(m, []string{"СБ", "Э3", "РЭ", "ЖК", "Д11"})
		class := *pick(m, []string{"design", "operational", "repair"})
		if i := slices.IndexFunc(m.Types, func(t reference.Type) bool { return t.Code == code }); i >= 0 {
			m.Types[i].Class = class
		} else {
			m.Types = append(m.Types, reference.Type{ID: code, Code: code, Class: class})
		}
	},
	"section": func(m mutant) {
		prefix := pick(m, m.Cards).ClassificationCode
		if prefix != "" && !slices.ContainsFunc(m.Sections, func(s reference.Section) bool { return slices.Contains(s.Prefixes, prefix) }) {
			m.Sections = append(m.Sections, reference.Section{ID: "of-" + prefix, Prefixes: []string{prefix}})
		}
	},
	"labels": func(m mutant) {
		m.Shuffle(len(m.Labels), func(i, j int) { m.Labels[i], m.Labels[j] = m.Labels[j], m.Labels[i] })
	},
	"timezone": func(m mutant) { m.Timezone = *pick(m, []string{"", "Pacific/Kiritimati", "Pacific/Pago_Pago"}) },
}

func pick[T any](m mutant, items []T) *T { return &items[m.IntN(len(items))] }

func (m mutant) addUser(u reference.User) {
	if !slices.ContainsFunc(m.Users, func(other reference.User) bool { return other.Login == u.Login }) {
		m.Users = append(m.Users, u)
	}
}

func (m mutant) rule() *reference.Rule {
	if len(m.Rules) == 0 {
		m.Rules = append(m.Rules, m.newRule())
	}
	return pick(m, m.Rules)
}

func (m mutant) newRule() reference.Rule {
	r := reference.Rule{ID: "new-" + strings.Repeat("i", len(m.Rules)+1) + string(rune('a'+m.IntN(26))), Who: m.who(), What: m.what()}
	if m.IntN(3) == 0 {
		r.Deny = *pick(m, reference.Ladder)
	} else {
		r.Allow, r.IncludeHeads = *pick(m, reference.Ladder), r.Who.Group != nil && m.IntN(2) == 0
	}
	return r
}

func (m mutant) who() reference.Who {
	return *pick(m, []reference.Who{
		{}, {User: []string{pick(m, m.Users).Login}}, {Position: []string{pick(m, m.Positions).ID}}, {Group: []string{pick(m, m.Groups).ID}},
	})
}

func (m mutant) what() reference.What {
	return *pick(m, []reference.What{
		{}, {Product: []string{pick(m, m.Products).ID}}, {Class: []string{"design"}}, {Type: []string{"СБ"}}, {Section: []string{"other"}},
		{Status: []string{*pick(m, reference.Statuses)}},
	})
}

// diffMutants edits the enterprise in each way, and then in several at once.
func diffMutants(t *testing.T, w *world) {
	dice, kinds := w.dice(), slices.Sorted(maps.Keys(mutations))
	base := w.diffSide(t, w.copyOfStored(t))
	try := func(kinds ...string) {
		var edited diffSide
		for range triesForAnEffect {
			m := mutant{w.copyOfStored(t), dice, w.date}
			for _, kind := range kinds {
				mutations[kind](m)
			}
			if edited = w.diffSide(t, m.Enterprise); !maps.EqualFunc(base.reach, edited.reach, slices.Equal) {
				break
			}
		}
		w.checkDiff(t, strings.Join(kinds, ", "), base, edited)
		w.checkDiff(t, strings.Join(kinds, ", ")+", undone", edited, base)
	}
	for _, kind := range kinds {
		try(kind)
	}
	for range 3 {
		dice.Shuffle(len(kinds), func(i, j int) { kinds[i], kinds[j] = kinds[j], kinds[i] })
		try(kinds[:5]...)
	}
}

func (w *world) copyOfStored(t *testing.T) (e *reference.Enterprise) {
	text, err := json.Marshal(w.Enterprise)
	must(t, err)
	must(t, json.Unmarshal(text, &e))
	e.Cards = w.registered
	return e
}

type userAction struct{ User, Action string }

// A diffSide is a rules folder, with what the reference lets each user reach under it.
type diffSide struct {
	source *bundles.Source
	reach  map[userAction][]string
}

func (w *world) diffSide(t *testing.T, e *reference.Enterprise) diffSide {
	dir := t.TempDir()
	must(t, e.WriteRules(dir))
	source, err := bundles.ReadFolder(dir)
	must(t, err)
	side, evaluator, date := diffSide{source, map[userAction][]string{}}, reference.NewEvaluator(e), e.Date(w.now())
	for _, u := range e.Users {
		for _, action := range reference.Ladder {
			side.reach[userAction{strings.ToLower(u.Login), action}] = evaluator.Listing(u.Login, action, reference.Filter{}, date)
		}
	}
	return side
}

// without returns what the side lets each user reach and the other does not.
func (s diffSide) without(other diffSide) map[userAction][]string {
	surplus := map[userAction][]string{}
	for key, cards := range s.reach {
		for _, card := range cards {
			if _, has := slices.BinarySearch(other.reach[key], card); !has {
				surplus[key] = append(surplus[key], card)
			}
		}
	}
	return surplus
}

func (w *world) checkDiff(t *testing.T, name string, before, after diffSide) {
	var out bytes.Buffer
	gains, err := w.site.Diff(t.Context(), &out, archive.DiffOptions{Old: before.source, New: after.source, Format: "json"}, nil)
	if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	type sample struct{ Designation string }
	var report struct {
		Changes []struct {
			userAction
			Gained, Lost  int
			GainedSamples []sample `json:"gained_samples"`
			LostSamples   []sample `json:"lost_samples"`
			Causes        []any
		}
	}
	must(t, json.Unmarshal(out.Bytes(), &report))

	gained, lost := after.without(before), before.without(after)
	got, want := map[userAction][2]int{}, map[userAction][2]int{}
	for _, key := range slices.AppendSeq(slices.Collect(maps.Keys(gained)), maps.Keys(lost)) {
		want[key] = [2]int{len(gained[key]), len(lost[key])}
	}
	for _, c := range report.Changes {
		got[c.userAction] = [2]int{c.Gained, c.Lost}
		if slices.ContainsFunc(c.GainedSamples, func(s sample) bool { return !slices.Contains(gained[c.userAction], s.Designation) }) ||
			slices.ContainsFunc(c.LostSamples, func(s sample) bool { return !slices.Contains(lost[c.userAction], s.Designation) }) {
			t.Errorf("%s: a sample is not among the changed cards: %+v", name, c)
		}
		if len(c.Causes) == 0 {
			t.Errorf("%s: a change has no cause: %+v", name, c)
		}
	}
	if difference := cmp.Diff(want, got); difference != "" || len(got) != len(report.Changes) || gains != (len(gained) > 0) {
		t.Errorf("%s: %d rows, gains %t; gained and lost (-reference +diff):\n%s", name, len(report.Changes), gains, difference)
	}
}

// Under a denial that names a type, a card that becomes readable as another type is no longer denied.
func TestDiffFollowsACardOutOfTheUnknownType(t *testing.T) {
	t.Parallel()
	const seed = 1
	e := random.Enterprise(seed, instant)
	card := reference.ESKD("ЯЯЯЯ", "468332", 1).Card(reference.Document{Code: "ЯЯ"})
	card.Label = e.Labels[0]
	e.Cards[0] = card
	e.Rules = []reference.Rule{{ID: "all", Allow: "copy"}, {ID: "no-manuals", What: reference.What{Type: []string{"РЭ"}}, Deny: "view"}}
	w := newWorld(t, e, seed, instant)

	edited := w.copyOfStored(t)
	edited.Types = append(edited.Types, reference.Type{ID: "ЯЯ", Code: "ЯЯ", Class: "design"})
	w.checkGain(t, "type added", edited)
}

// Among many overlapping rules, a part seldom decides anything.
func TestDiffFollowsAPartUpToTheRuleOnItsWhole(t *testing.T) {
	t.Parallel()
	const seed = 1
	e := random.Enterprise(seed, instant)
	e.Products = append(e.Products, reference.Product{ID: "top", Parts: []string{"middle"}}, reference.Product{ID: "bolt"}, reference.Product{ID: "middle"})
	e.Cards[0].Products, e.Cards[0].Label = []string{"bolt"}, e.Labels[0]
	e.Rules = []reference.Rule{{ID: "of-top", What: reference.What{Product: []string{"top"}}, Allow: "view"}}
	w := newWorld(t, e, seed, instant)

	edited := w.copyOfStored(t)
	edited.Products[len(edited.Products)-1].Parts = []string{"bolt"}
	w.checkGain(t, "part added", edited)
}

func (w *world) checkGain(t *testing.T, name string, edited *reference.Enterprise) {
	before, after := w.diffSide(t, w.copyOfStored(t)), w.diffSide(t, edited)
	if len(after.without(before)) == 0 {
		t.Fatal("nobody gains a card")
	}
	w.checkDiff(t, name, before, after)
	w.checkDiff(t, name+", undone", after, before)
}
