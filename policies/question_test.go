package policies_test

import (
	"testing"
	"time"

	"dopusk/data/access"
	"dopusk/policies"
)

func TestKeyDiffersOnlyByWhatThePolicyReads(t *testing.T) {
	policy := compile(t)
	key := func(user string, action access.Action, when time.Time) policies.Key {
		return policy.Key(policies.Question{User: user, Action: action, Time: when})
	}
	for name, c := range map[string]struct {
		key  policies.Key
		same bool
	}{
		"login in another case": {key("READER", access.View, lastDay), true},
		"another hour":          {key("reader", access.View, lastDay.Add(time.Hour)), true},
		"another user":          {key("admin", access.View, lastDay), false},
		"another action":        {key("reader", access.Copy, lastDay), false},
		"the next day":          {key("reader", access.View, lastDay.AddDate(0, 0, 1)), false},
		"the next year":         {key("reader", access.View, lastDay.AddDate(1, 0, 0)), false},
	} {
		if same := c.key == key("reader", access.View, lastDay); same != c.same {
			t.Errorf("%s: equal is %v", name, same)
		}
	}
}
