package proof

import (
	"slices"
)

// An Edit tells for whom a claim that held on the older side must be proven again.
type Edit struct {
	touched []string
}

// EditOf compares the sides once, for any number of claims.
func EditOf(older, newer Side) *Edit { return &Edit{Touched(older, newer)} }

// MayBreak returns those of the claim's users.
func (e *Edit) MayBreak(claim Claim) []string {
	return slices.DeleteFunc(slices.Clone(claim.Users), func(login string) bool {
		_, isTouched := slices.BinarySearch(e.touched, login)
		return !isTouched
	})
}
