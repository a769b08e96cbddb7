package main

import (
	"fmt"
	"strconv"
	"strings"
	"time"
)

// A period is a day in the machine's zone, or a moment.
type period struct{ start, end time.Time }

func (p *period) UnmarshalText(text []byte) error {
	if day, err := time.ParseInLocation(time.DateOnly, string(text), time.Local); err == nil {
		*p = period{day, day.AddDate(0, 0, 1)}
	} else if moment, err := time.Parse(time.RFC3339, string(text)); err == nil {
		*p = period{moment, moment}
	} else if ago, err := time.ParseDuration(string(text)); err == nil {
		*p = period{time.Now().Add(-ago), time.Now().Add(-ago)}
	} else if days, err := strconv.ParseUint(strings.TrimSuffix(string(text), "d"), 10, 16); err == nil && strings.HasSuffix(string(text), "d") {
		moment := time.Now().AddDate(0, 0, -int(days))
		*p = period{moment, moment}
	} else {
		return fmt.Errorf("%q is not a day (2026-06-01), a time (2026-06-01T09:00:00+03:00) or a duration (2h, 30d)", text)
	}
	return nil
}

// A since starts a period that ends now. A start in the future would find nothing, and so look like good news.
type since period

func (s *since) UnmarshalText(text []byte) error {
	if err := (*period)(s).UnmarshalText(text); err != nil {
		return err
	}
	if s.start.After(time.Now()) {
		return fmt.Errorf("%q is in the future", text)
	} else if s.start.Unix() < 0 { // the zero time would pass for no flag at all
		s.start = time.Unix(0, 0)
	}
	return nil
}
