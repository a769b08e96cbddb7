package auth

import (
	"time"

	"dopusk/server/internal/scope"
)

// Limits narrow a token. The zero value of each is no limit.
type Limits struct {
	Expires  time.Time `json:"expires,omitzero"`
	Scope    scope.Set `json:"scope,omitzero"`
	MaxLabel string    `json:"max_label,omitempty"`
	Rate     int       `json:"rate,omitempty"` // requests a second
}

// IsExpired reports whether the token's time is over.
func (l Limits) IsExpired(now time.Time) bool { return !l.Expires.IsZero() && !now.Before(l.Expires) }
