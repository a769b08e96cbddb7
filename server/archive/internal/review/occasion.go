package review

import (
	"encoding/json"
	"strings"
	"time"

	"dopusk/data/access"
	"dopusk/policies"
	"dopusk/server/archive/internal/refusal"
)

// An Occasion is when, and in what context, a question is put.
type Occasion struct {
	On      string `json:"on"`      // a date, taken at noon as a test's is, or a time as 2006-01-02T15:04; by default, now
	Context string `json:"context"` // a JSON object; by default, empty
}

func (o Occasion) question(user string, now time.Time, zone *time.Location) (q policies.Question, err error) {
	moment, err := o.moment(now)
	if err != nil {
		return q, err
	}
	given, err := o.context()
	return policies.Question{User: access.Login(user), Time: moment(zone), Context: given}, err
}

// moment returns the time in a zone. A given date is each zone's own, while now is one instant for all.
func (o Occasion) moment(now time.Time) (func(*time.Location) time.Time, error) {
	if o.On == "" {
		return now.In, nil
	}
	on := strings.TrimSpace(o.On)
	for _, text := range []string{on, on + "T12:00"} {
		if t, err := time.Parse("2006-01-02T15:04", text); err == nil {
			return func(zone *time.Location) time.Time {
				return time.Date(t.Year(), t.Month(), t.Day(), t.Hour(), t.Minute(), 0, 0, zone)
			}, nil
		}
	}
	return nil, refusal.New(refusal.ErrInvalid, "input.BadDate", o.On)
}

func (o Occasion) context() (given policies.Context, err error) {
	if o.Context != "" && json.Unmarshal([]byte(o.Context), &given) != nil {
		err = refusal.New(refusal.ErrInvalid, "input.BadContextExample")
	}
	return given, err
}

func isPast(q policies.Question, now time.Time) bool {
	return q.Time.Format(time.DateOnly) < now.In(q.Time.Location()).Format(time.DateOnly)
}
