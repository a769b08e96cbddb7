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
