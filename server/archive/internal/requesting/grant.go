package requesting

import (
	"slices"
	"time"

	"dopusk/data/access"
	"dopusk/data/requests"
	"dopusk/server/archive/internal/core"
)

// A Grant is what became of a request. The admin may have given less than was asked for.
type Grant struct {
	Action  access.Action
	Product string // also of a request in the user's own words
	Until   string
	Ended   bool
}

// grantsOf goes by the rules alone, and looks at no card.
func grantsOf(reader *core.Reader, own []requests.Request, now time.Time) map[string]Grant {
	grants, today := map[string]Grant{}, now.In(reader.Model.Location).Format(time.DateOnly)
	for _, r := range own {
		rule := reader.Model.Rules[r.Rule()]
		if r.State != requests.Granted || rule == nil || rule.Allow == "" || rule.Who.User != nil && !slices.Contains(rule.Who.User, r.User) {
			continue
		}
		grant := Grant{rule.Allow, r.Product, rule.Until, rule.Until != "" && rule.Until < today}
		if products := rule.What.Product; r.Typed != "" && len(products) == 1 && !reader.Hides(products[0]) {
			grant.Product = products[0]
		}
		grants[r.ID] = grant
	}
	return grants
}
