package frame

import (
	"dopusk/data/access"
	"dopusk/data/requests"
	"dopusk/internal/message"
)

var (
	stateNames = map[requests.State]message.Key{
		requests.Open: "request.WaitsForEndorsement", requests.Endorsed: "request.Endorsed",
		requests.Granted: "request.Granted", requests.Declined: "request.Declined", requests.Withdrawn: "request.Withdrawn",
		requests.Closed: "request.Closed",
	}
	actionNames = map[access.Action]message.Key{access.Card: "admin.ReadCard", access.View: "page.View", access.Copy: "page.TakeCopy"}
)

// State and Action put a request's members into words.
func (f Frame) State(state requests.State) string { return f.T(stateNames[state]) }

func (f Frame) Action(action access.Action) string { return f.T(actionNames[action]) }

func (Frame) Ladder() []access.Action { return access.Ladder[:] }

// countRequests lets no failure take the page away, which may be the one that mends the rules.
func (c *Context) countRequests() {
	if c.Frame.Outlook == nil {
		return
	}
	var err error
	if c.Frame.ToEndorse, c.Frame.ToGrant, err = c.Frame.Waiting(c.Ctx()); err != nil && c.Ctx().Err() == nil {
		c.log.Warn("the waiting requests were not counted", "error", err)
	}
	if c.Frame.InReview, c.Frame.ToReview, err = c.Frame.CountOwnRound(c.Ctx()); err != nil && c.Ctx().Err() == nil {
		c.log.Warn("the grants that wait for a review were not counted", "error", err)
	}
}
