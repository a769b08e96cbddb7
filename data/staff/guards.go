package staff

import (
	"fmt"
	"slices"
)

// checkShare catches a list that is cut short, meant for one department, or numbered anew. One person may always leave.
func (p *planner) checkShare() error {
	var replaced []string
	for login, user := range p.replaced {
		if !isDisabled(user) {
			replaced = append(replaced, login)
		}
	}
	working := len(replaced)
	for login, user := range p.users {
		if !isDisabled(user) && (text(user, p.mark("state")) != "" || slices.Contains(p.disabled, login)) {
			working++
		}
	}
	n := len(p.disabled) + len(replaced)
	if n <= 1 || n*100 <= working*p.MaxDisabled {
		return nil
	}
	err := fmt.Errorf("this would disable %d of the %d people from %s (%s): if the list is whole, pass --max-disabled %d",
		n, working, p.roster.source, some(slices.Concat(p.disabled, sorted(replaced))), (n*100+working-1)/working)
	if replaced != nil {
		return fmt.Errorf("%w\n%d of these logins would get new holders: if the people are the same, delete their `person` keys", err, len(replaced))
	}
	return err
}

func (p *planner) checkAdmins() error {
	var leaving []string
	for login, user := range p.users {
		if text(user, "role") != "admin" || isDisabled(user) {
			continue
		}
		if !slices.Contains(p.disabled, login) {
			return nil
		}
		leaving = append(leaving, login)
	}
	for login, user := range p.replaced {
		if text(user, "role") == "admin" && !isDisabled(user) {
			leaving = append(leaving, login)
		}
	}
	if leaving != nil {
		return fmt.Errorf("this would disable %s and leave no admin: give someone else `role: admin` first", some(sorted(leaving)))
	}
	p.Notes = append(p.Notes, "the rules had no admin, and an import makes none: give someone `role: admin`")
	return nil
}
