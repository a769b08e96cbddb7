package reference

import "testing"

func TestListing(t *testing.T) {
	ev := evaluator(openToAll, Rule{What: What{Document: ids{manual}}, Deny: ActionCopy})
	for _, c := range []struct {
		name, login, action string
		filter              Filter
		want                ids
	}{
		{"code-point order", "petrov", "card", Filter{}, ids{program, assembly, manual, misspelt, board}},
		{"the action counts", "petrov", "copy", Filter{}, ids{program, assembly, misspelt, board}},
		{"register lists no hidden card", "keeper", "register", Filter{Class: ids{Unknown}}, ids{misspelt}},
		{"unknown user", "nobody", "card", Filter{}, nil},
		{"any id of a parameter", "petrov", "card", Filter{Type: ids{"СБ", "РЭ"}}, ids{assembly, manual}},
		{"every parameter", "petrov", "card", Filter{Type: ids{"СБ", "РЭ"}, Section: ids{"devices"}}, ids{manual}},
		{"label", "petrov", "card", Filter{Label: ids{"internal", "secret"}}, ids{program}},
		{"unknown id", "petrov", "card", Filter{Product: ids{"none"}}, nil},
		{"from a hidden product", "petrov", "card", Filter{Product: ids{"seeker"}}, nil},
		{"through a hidden product", "petrov", "card", Filter{Product: ids{"nn"}}, ids{assembly, manual, misspelt, board}},
		{"below a hidden product", "petrov", "card", Filter{Product: ids{"lens"}}, ids{program}},
		{"cleared for the product", "sidorov", "card", Filter{Product: ids{"seeker"}}, ids{program, board}},
		{"no product is hidden from an admin", "root", "card", Filter{Product: ids{"seeker"}}, ids{program, board}},
	} {
		t.Run(c.name, func(t *testing.T) {
			same(t, c.want, ev.Listing(c.login, c.action, c.filter, today))
		})
	}
}
