package auth

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"maps"
	"net/netip"
	"time"
)

// MaxKeys is how many limits a [Ledger] keeps.
const MaxKeys = 50_000

// A rate allows a burst, and then one more each period.
type rate struct {
	burst int
	every time.Duration
}

// A Limit is a rate for one key, which is hashed so that a long login takes no more room than a short one.
type Limit struct {
	Key   int64
	Burst int
	Every time.Duration
}

func (r rate) of(key string) Limit {
	sum := sha256.Sum256(fmt.Append(nil, r, key))
	return Limit{int64(binary.BigEndian.Uint64(sum[:])), r.burst, r.every}
}

// A ledger holds, for each limit in use, when its whole burst is available again.
type ledger map[Limit]time.Time

// take uses one of each limit, or else none.
func (l ledger) take(now time.Time, limits ...Limit) bool {
	for _, one := range limits {
		if l[one].Sub(now) > time.Duration(one.Burst-1)*one.Every {
			return false
		}
	}
	if len(l) >= MaxKeys {
		l.shrink(now)
	}
	for _, one := range limits {
		if l[one].Before(now) {
			l[one] = now
		}
		l[one] = l[one].Add(one.Every)
	}
	return true
}

func (l ledger) giveBack(limits ...Limit) {
	for _, one := range limits {
		if full, found := l[one]; found {
			l[one] = full.Add(-one.Every)
		}
	}
}

// shrink forgets the least used first, so that a flood of new keys does not free one that is being guessed at.
func (l ledger) shrink(now time.Time) {
	for ahead := time.Second; len(l) > MaxKeys/2; ahead *= 2 {
		maps.DeleteFunc(l, func(_ Limit, full time.Time) bool { return full.Sub(now) < ahead })
	}
}

// networkOf counts an IPv6 /64 as one address, because one machine may have all of it.
func networkOf(ip string) string {
	if address, err := netip.ParseAddr(ip); err == nil && address.Is6() {
		return netip.PrefixFrom(address, 64).Masked().String()
	}
	return ip
}
