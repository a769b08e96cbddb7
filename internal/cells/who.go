package cells

// Who picks people. Each cell that is given must match, by any of its values.
type Who struct{ User, Position, Group []string }

// A Person is what a [Who] looks at.
type Person struct {
	Login, Position string
	Groups          []string // their own, without those above
}

// Holds reports whether the person matches every cell. [Staff.Matching] answers this for everyone at once.
func (w *Who) Holds(p Person, groups Groups) bool {
	return matches(w.User, p.Login) && matches(w.Position, p.Position) && matches(w.Group, groups.AndAbove(p.Groups...)...)
}

// Groups looks up a group in the forest. Its parent and its head may be empty.
type Groups func(id string) (parent, head string)

// AndAbove returns each group followed by those above it, nearest first.
func (g Groups) AndAbove(ids ...string) (all []string) {
	for _, id := range ids {
		for ; id != ""; id, _ = g(id) {
			all = append(all, id)
		}
	}
	return all
}

// Heads returns the logins of the heads of the groups and of all groups above them.
func (g Groups) Heads(ids ...string) (logins []string) {
	for _, id := range g.AndAbove(ids...) {
		if _, head := g(id); head != "" {
			logins = append(logins, head)
		}
	}
	return logins
}
