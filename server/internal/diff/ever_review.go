package diff

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"dopusk/bundles"
	"dopusk/data/access"
	"dopusk/internal/message"
)

// maxFindings is for each of gains, losses and their doubts, so that no kind crowds out another.
const maxFindings = 10

// A direction is gaining or losing.
type direction struct {
	has, lacks         EverSide
	hasName, lacksName string
	can, mayOrNot      *message.Message
}

func (r *EverReport) review(p writer) {
	gain := direction{r.newer, r.older, "NEW", "OLD", message.New("ever.CanGain"), message.New("ever.MayGain")}
	loss := direction{r.older, r.newer, "OLD", "NEW", message.New("ever.CanLose"), message.New("ever.MayLose")}
	gains, doubtedGains := r.findings(func(c bundles.PossibleChange) bundles.ProofOutcome { return c.Gains }, r.newer.Model.Labels)
	losses, doubtedLosses := r.findings(func(c bundles.PossibleChange) bundles.ProofOutcome { return c.Loses }, r.older.Model.Labels)

	var parts []*message.Message
	if gains != nil {
		parts = append(parts, message.New("ever.PeopleGain", countPeople(gains)))
	} else if doubtedGains == nil {
		parts = append(parts, message.New("ever.NobodyGains"))
	}
	if losses != nil {
		parts = append(parts, message.New("ever.PeopleLose", countPeople(losses)))
	} else if doubtedLosses == nil {
		parts = append(parts, message.New("ever.NobodyLoses"))
	}
	if !r.IsProven() {
		parts = append(parts, message.New("ever.PeopleInDoubt", countPeople(doubtedGains, doubtedLosses)))
	}
	p.title(message.New("ever.Summary", message.Day(r.from), message.Join(parts, "; ")))
	gain.write(p, doubtedGains)
	gain.write(p, gains)
	loss.write(p, doubtedLosses)
	loss.write(p, losses)
}

func (d direction) write(p writer, findings []*finding) {
	for _, f := range findings[:min(len(findings), maxFindings)] {
		p.heading(d.people(f.logins))
		actions := message.Join(each(f.actions, message.Word), ", ")
		if f.Witness == nil {
			p.item(0, message.New("ever.NotProven", d.mayOrNot, actions, f.NotProven))
		} else {
			d.writeWitness(p, f, actions)
		}
	}
	if len(findings) > maxFindings {
		rest, verb := findings[maxFindings:], d.can
		if rest[0].Witness == nil {
			verb = d.mayOrNot
		}
		p.paragraph(message.New("ever.NotListed", len(rest), countPeople(rest), verb))
	}
}

func (d direction) people(logins []string) *message.Message {
	people := each(logins, func(login string) string {
		if user := cmp.Or(d.has.Model.Users[login], d.lacks.Model.Users[login]); user.Name != "" {
			return login + " (" + user.Name + ")"
		}
		return login
	})
	if len(people) == 1 {
		return message.Concat(people[0])
	}
	return message.New("diff.People", len(people), message.Capped(people, maxPeople))
}

func (d direction) writeWitness(p writer, f *finding, actions *message.Message) {
	w := f.Witness
	p.item(0, message.New("ever.Witness", d.can, actions, w.Document.Designation, message.Day(w.On)))
	p.item(1, cellsOf(w.Document))
	p.item(1, message.New("ever.Granted", d.hasName, locatedRules(d.has, f.grants)))
	if len(f.denials) > 0 {
		p.item(1, message.New("ever.Denied", d.lacksName, locatedRules(d.lacks, f.denials)))
	}
	if w.Assumes != nil {
		p.item(1, message.New("ever.Assumes", message.Capped(w.Assumes, maxNamed)))
	}
	p.command(1, message.New("ever.Allowed"), d.has.explain(f))
	for id := range w.Document.IDs {
		if !d.lacks.Model.Defines(id) {
			p.item(1, message.New("ever.Lacks", d.lacksName, message.Word(id.Kind), id.ID))
			return
		}
	}
	p.command(1, message.New("ever.Refused"), d.lacks.explain(f))
}

func cellsOf(d access.Document) *message.Message {
	var cells []*message.Message
	for _, cell := range [...][2]string{
		{"product", strings.Join(d.Products, ", ")}, {"type", d.Type}, {"section", d.Section}, {"class", d.Class}, {"label", d.Label}, {"status", string(d.Status)},
	} {
		if cell[1] != "" {
			cells = append(cells, message.Concat(message.Word(cell[0]), " ", cell[1]))
		}
	}
	return message.Join(cells, "; ")
}

func locatedRules(side EverSide, ids map[string]bool) *message.Message {
	return message.Capped(each(slices.Sorted(maps.Keys(ids)), func(id string) string {
		if rule := side.Model.Rules[id]; rule != nil {
			return fmt.Sprintf("%s (%s:%d)", id, rule.Place.File, rule.Place.Line)
		}
		return id
	}), maxNamed)
}

// explain is the command that asks this side about the finding's first person and highest action.
func (s EverSide) explain(f *finding) string {
	d := f.Witness.Document
	args, flags := []string{f.logins[0], string(f.actions[len(f.actions)-1]), d.Designation}, []string{"--on", f.Witness.On}
	for _, flag := range [...][2]string{
		{"product", strings.Join(d.Products, ",")}, {"type", d.Type}, {"section", d.Section}, {"class", d.Class}, {"label", d.Label}, {"status", string(d.Status)},
	} {
		if strings.HasPrefix(flag[1], "-") {
			flags = append(flags, "--"+flag[0]+"="+flag[1])
		} else if flag[1] != "" {
			flags = append(flags, "--"+flag[0], flag[1])
		}
	}
	flags = append(flags, s.Flags...)
	words := slices.Concat(args, flags)
	if slices.ContainsFunc(args, func(arg string) bool { return strings.HasPrefix(arg, "-") }) {
		words = slices.Concat(flags, []string{"--"}, args)
	}
	return "dopusk explain " + strings.Join(each(words, shellWord), " ")
}

var plainWord = regexp.MustCompile(`^[\pL\pN_.,:/=-]+$`)

func shellWord(word string) string {
	if plainWord.MatchString(word) {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}
