package proof

import (
	"maps"
	"reflect"
	"slices"

	"dopusk/data/access"
)

// Disabled counts the users whom the newer side disables, and reports whether the edit changes nobody's access otherwise.
func Disabled(older, newer Side) (count int, isAll bool) {
	othersMatter := newer.Policy.SiteInputs().Data("users")
	isAll = maps.EqualFunc(older.Model.Users, newer.Model.Users, func(was, now *access.User) bool {
		if !now.Disabled {
			return reflect.DeepEqual(was, now)
		} else if !was.Disabled {
			count++
		}
		return !othersMatter || reflect.DeepEqual(asDisabled(*was), asDisabled(*now))
	})
	return count, isAll && newer.Policy.HasSiteOf(older.Policy) &&
		!slices.ContainsFunc(newer.Policy.DifferingData(older.Policy), func(member string) bool { return member != "users" })
}

// asDisabled drops the marks that a staff import writes when it disables someone.
func asDisabled(user access.User) access.User {
	user.Disabled, user.Attributes = true, maps.Clone(user.Attributes)
	if delete(user.Attributes, "imported"); len(user.Attributes) == 0 {
		user.Attributes = nil
	}
	return user
}
