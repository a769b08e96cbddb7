package main

import (
	"cmp"
	"fmt"
	"strings"

	"dopusk/data/access"
	"dopusk/server/archive"
)

func explanationText(login string, x archive.Explanation) string {
	var text strings.Builder
	d := x.Document
	verdict, may, card, proviso := "Refused", "may not", "Card", ""
	if x.Allow {
		verdict, may = "Allowed", "may"
	}
	if !x.Registered {
		card = "Card (not registered)"
	}
	if !x.Registered && x.Action != access.Register {
		proviso = ", if it is registered as below"
	}
	fmt.Fprintf(&text, "%s: %s %s %s %s on %s%s.\n", verdict, login, may, verbOf(x.Action), d.Designation, x.Date, proviso)
	for _, cause := range x.Causes {
		fmt.Fprintf(&text, "  - %s\n", cause.Detail)
	}
	text.WriteString("\n")
	if x.User != nil {
		fmt.Fprintf(&text, "User: %s\n", personText(*x.User))
	}
	fmt.Fprintf(&text, "%s: %s; type %s; section %s; class %s; label %s", card, listed("product", d.Products), d.Type, d.Section, d.Class, d.Label)
	if d.Status != access.Active {
		fmt.Fprintf(&text, "; status %s", d.Status)
	}
	text.WriteString("\n")

	denials, grants := x.Rules[:len(x.Denials)], x.Rules[len(x.Denials):]
	writeGrounds(&text, "Denied by", denials, 0)
	if x.Allow {
		writeGrounds(&text, "Granted by", grants, 0)
	} else {
		writeGrounds(&text, "Grants that are overruled", grants, 0)
	}
	if len(grants) > 0 {
		writeGrounds(&text, "Denials that do not apply", x.NearMisses.Rules, x.NearMisses.Total)
	} else {
		writeGrounds(&text, "Grants that come close", x.NearMisses.Rules, x.NearMisses.Total)
	}
	writeGrounds(&text, fmt.Sprintf("Grants that give others `%s` on this card", x.Action), x.ForOthers.Rules, x.ForOthers.Total)
	return text.String()
}

func verbOf(action access.Action) string {
	if action == access.Card {
		return "see the card of"
	}
	return string(action)
}

func personText(p archive.Person) string {
	name := p.Login
	if p.Name != "" {
		name += " (" + oneLine(p.Name) + ")"
	}
	return fmt.Sprintf("%s; position %s; %s; role %s; clearance %s", name, p.Position, listed("group", p.Groups), p.Role, p.Clearance)
}

func listed(kind string, ids []string) string {
	switch len(ids) {
	case 0:
		return "no " + kind
	case 1:
		return kind + " " + ids[0]
	}
	return kind + "s " + strings.Join(ids, ", ")
}

func writeGrounds(text *strings.Builder, heading string, grounds []archive.Ground, total int) {
	if len(grounds) > 0 {
		fmt.Fprintf(text, "\n%s:\n", heading)
	}
	for _, g := range grounds {
		writeGround(text, g, "")
	}
	if more := total - len(grounds); more > 0 {
		fmt.Fprintf(text, "  and %d more\n", more)
	}
}

func writeGround(text *strings.Builder, g archive.Ground, cards string) {
	fmt.Fprintf(text, "  %s (%s %s)  %s\n", g.Rule, g.Effect, cmp.Or(g.Action, "by role"), cmp.Or(g.Place, "site policy"))
	line := func(key string, parts ...string) {
		if value := oneLine(strings.Join(parts, "; ")); value != "" {
			fmt.Fprintf(text, "    %-9s %s\n", key, value)
		}
	}
	line("name", g.Name)
	line("but", g.But...)
	line("cards", cards)
	if line("the user", g.CoversUser...); g.CoversUser == nil {
		line("for", g.Who)
	}
	if line("the card", g.CoversCard...); g.CoversCard == nil {
		line("about", g.What)
	}
	line("days", daysText(g.From, g.Until))
	line("reason", g.Reason)
	line("approver", g.ApprovedBy)
}

func daysText(from, until string) (text string) {
	if from != "" {
		text = "from " + from
	}
	if until != "" {
		text += " until " + until
	}
	return text
}

// oneLine is needed because YAML text may hold tabs and line breaks.
func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }
