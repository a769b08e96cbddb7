package cells

// Days are those from one date until another, both included. An empty date is no limit.
type Days struct{ From, Until string }

// Holds reports whether the date is one of the days.
func (d Days) Holds(date string) bool { return d.Covers(Days{date, date}) }

// Covers reports whether all the other days are among these.
func (d Days) Covers(other Days) bool {
	return d.From <= other.From && (d.Until == "" || other.Until != "" && other.Until <= d.Until)
}
