package auth

import (
	"hash/maphash"
	"maps"
	"net/netip"
	"time"
)

const maxKeys = 50_000

var seed = maphash.MakeSeed()

// A rate allows a burst, and then one more each period.
type rate struct {
	burst int
	every time.Duration
}

// A limit is a rate for one key, which is hashed so that a long login takes no more room than a short one.
type limit struct {
	rate
	key uint64
}

func (r rate) of(key string) limit { return limit{r, maphash.String(seed, key)} }

// A ledger holds, for each limit in use, when its whole burst is available again.
type ledger map[limit]time.Time

// take uses one of each limit, or else none.
func (l ledger) take(now time.Time, limits ...limit) bool {
	for _, one := range limits {
		if l[one].Sub(now) > time.Duration(one.burst-1)*one.every {
			return false
		}
	}
	if len(l) >= maxKeys {
		l.shrink(now)
	}
	for _, one := range limits {
		if l[one].Before(now) {
			l[one] = now
		}
		l[one] = l[one].Add(one.every)
	}
	return true
}

func (l ledger) giveBack(limits ...limit) {
	for _, one := range limits {
		if full, found := l[one]; found {
			l[one] = full.Add(-one.every)
		}
	}
}

// shrink forgets the least used first, so that a flood of new keys does not free one that is being guessed at.
func (l ledger) shrink(now time.Time) {
	for ahead := time.Second; len(l) > maxKeys/2; ahead *= 2 {
		maps.DeleteFunc(l, func(_ limit, full time.Time) bool { return full.Sub(now) < ahead })
	}
}

// networkOf counts an IPv6 /64 as one address, because one machine may have all of it.
func networkOf(ip string) string {
	if address, err := netip.ParseAddr(ip); err == nil && address.Is6() {
		return netip.PrefixFrom(address, 64).Masked().String()
	}
	return ip
}
