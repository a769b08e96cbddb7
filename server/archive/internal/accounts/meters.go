package accounts

import (
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/time/rate"
)

// meters has a meter for each token, by id, and for each user, by login, that this process has served.
type meters struct{ tokens, users sync.Map }

type meter struct {
	limiter         *rate.Limiter // nil if there is no limit
	used            atomic.Int64  // in Unix seconds
	stored, refused eachMinute
}

func meterIn(all *sync.Map, key string, perSecond, burst int) *meter {
	known, found := all.Load(key)
	if !found {
		m := new(meter)
		if perSecond > 0 {
			m.limiter = rate.NewLimiter(rate.Limit(perSecond), max(burst, perSecond)) // the burst may have overflowed
		}
		known, _ = all.LoadOrStore(key, m)
	}
	return known.(*meter)
}

// use reports whether it is time to store the last use. Most calls write nothing, so cores do not contend.
func (m *meter) use(now time.Time) bool {
	if m.used.Load() == now.Unix() {
		return false
	}
	m.used.Store(now.Unix())
	return m.stored.isDue(now)
}

func (m *meters) withLastUse(t Token) (_ Token, changed bool) {
	if known, found := m.tokens.Load(t.ID); found {
		if used := known.(*meter).used.Load(); used != 0 && used > t.Used.Unix() {
			t.Used, changed = time.Unix(used, 0).UTC(), true
		}
	}
	return t, changed
}

// eachMinute is due for one caller in each minute of the clock.
type eachMinute struct{ last atomic.Int64 }

func (e *eachMinute) isDue(now time.Time) bool {
	minute := now.Unix() / 60
	return e.last.Swap(minute) != minute
}
