package requesting

import (
	"context"
	"maps"
	"slices"

	"dopusk/data/requests"
	"dopusk/server/archive/internal/core"
	"dopusk/server/internal/audit"
)

// settle brings the requests in line with a revision. One whose rule has come into force and gives something stays granted
// once that is removed. One whose user is disabled, gone or no longer the same person is closed for good.
func (s *Service) settle(ctx context.Context, v *core.View) {
	err := s.rewrite(core.Caller{}, v, func(r requests.Request) requests.Request { return s.settled(context.WithoutCancel(ctx), v, r) })
	if err != nil {
		s.Log.Warn("requests were not all marked as granted or closed", "error", err)
	}
}

// CloseAll closes a user's pending requests. It does not check who does it.
func (s *Service) CloseAll(ctx context.Context, by core.Caller, user string) error {
	return s.Locked(ctx, func(v *core.View) error {
		return s.rewrite(by, v, func(r requests.Request) requests.Request {
			if r.User == user && r.Pending() {
				r.State = requests.Closed
			}
			return r
		})
	})
}

// rewrite records the requests that it closes.
func (s *Service) rewrite(by core.Caller, v *core.View, change func(requests.Request) requests.Request) error {
	defer s.wake()
	records := map[string]*audit.Record{} // by request, since a shared table may go over them again
	err := s.Requests.Rewrite(func(r requests.Request) (requests.Request, bool) {
		delete(records, r.ID)
		next := change(r)
		if next.State != r.State {
			next = s.announced(next)
		}
		if r.Pending() && next.State == requests.Closed {
			record := s.NewRecord("request", by, v)
			record.Input.User, record.Input.Document, record.Result.Allow = r.User, r.Document, true
			core.Detail(record, "request", r.ID, "state", string(next.State))
			records[r.ID] = record
		}
		return next, next != r
	})
	if err != nil || len(records) == 0 {
		return err
	}
	return s.Audit.Append(slices.Collect(maps.Values(records))...)
}

func (s *Service) settled(ctx context.Context, v *core.View, r requests.Request) requests.Request {
	if r.Former = r.Former || !v.StillHolds(r.Person, r.User); !r.Former && r.Person == "" {
		r.Person = v.PersonOf(r.User)
	}
	if !r.Pending() {
		return r
	}
	if enabled, err := v.IsEnabled(ctx, r.User); r.Former || err == nil && !enabled {
		r.State = requests.Closed
	} else if v.Model.Rules[r.Rule()] != nil {
		if err := CheckGives(ctx, v, r, s.Now()); err != nil {
			s.Log.Warn("a request still waits", "request", r.ID, "error", err)
			return r
		}
		r.State = requests.Granted
	}
	return r
}
