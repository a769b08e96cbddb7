package reference

import (
	"testing"
	"time"
)

func TestDateIsInTheEnterprisesTimezone(t *testing.T) {
	instant := time.Date(2026, 6, 16, 3, 0, 0, 0, time.FixedZone("", 5*60*60))
	for zone, want := range map[string]string{"": "2026-06-15", "Europe/Moscow": "2026-06-16"} {
		if got := (&Enterprise{Timezone: zone}).Date(instant); got != want {
			t.Errorf("in %q: got %s, want %s", zone, got, want)
		}
	}
}
