package auth

import (
	"strconv"
	"testing"
	"time"
)

func TestFloodOfKeysIsBoundedAndFreesNone(t *testing.T) {
	used, now, guessed := ledger{}, time.Date(2026, 6, 1, 9, 0, 0, 0, time.UTC), perPair.of("guessed")
	for range perPair.burst {
		used.take(now, guessed)
	}
	for i := range 3 * MaxKeys {
		if used.take(now, perPair.of(strconv.Itoa(i))); len(used) > MaxKeys {
			t.Fatalf("%d keys", len(used))
		}
	}
	if used.take(now, guessed) {
		t.Error("the flood freed the key")
	}
}
