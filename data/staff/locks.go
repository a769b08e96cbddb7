package staff

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"dopusk/data/table"
)

// What can disable a person. The import notes which did, so that a list without it cannot enable them.
const (
	lockFlags     = "userAccountControl"
	lockExpiry    = "accountExpires"
	lock389       = "nsAccountLock"
	lockPolicy    = "pwdAccountLockedTime"
	lockColumn    = "disabled"
	lockDismissal = "dismissed"
)

// These are left out of a search unless it asks for them, and are absent from an account that is not locked.
var operationalLocks = []string{lock389, lockPolicy}

func (e entry) locks(now time.Time) (locks []string, err error) {
	const (
		accountDisabled = 0x2
		lockedForGood   = "000001010000Z" // any other time is a few wrong passwords
		ticksInSecond   = 10_000_000
		from1601To1970  = 11_644_473_600 // seconds
	)
	numbers := map[string]int64{}
	for _, name := range []string{lockFlags, lockExpiry} {
		if numbers[name], err = strconv.ParseInt(cmp.Or(e.first(name), "0"), 10, 64); err != nil {
			return nil, e.fault("%s %q is not a number", name, e.first(name))
		}
	}
	for name, holds := range map[string]bool{
		lockFlags:  numbers[lockFlags]&accountDisabled != 0,
		lockExpiry: numbers[lockExpiry] > 0 && numbers[lockExpiry]/ticksInSecond-from1601To1970 <= now.Unix(),
		lock389:    strings.EqualFold(e.first(lock389), "true"),
		lockPolicy: e.first(lockPolicy) == lockedForGood,
	} {
		if holds {
			locks = append(locks, name)
		}
	}
	return sorted(locks), nil
}

func (e entry) hidesState() bool { return e.first("sAMAccountName") != "" && e.first(lockFlags) == "" }

// locksInUse returns the operational locks that some entry has, and that the export therefore asked for.
func locksInUse(entries []parsedEntry) []string {
	return slices.DeleteFunc(slices.Clone(operationalLocks), func(name string) bool {
		return !slices.ContainsFunc(entries, func(e parsedEntry) bool { return e.first(name) != "" })
	})
}

func (e entry) shownLocks(inUse []string) (shown []string) {
	for _, name := range []string{lockFlags, lockExpiry} {
		if e.first(name) != "" {
			shown = append(shown, name)
		}
	}
	for _, name := range operationalLocks {
		if slices.Contains(inUse, name) || slices.Contains(e.asked, "+") || slices.Contains(e.asked, strings.ToLower(name)) {
			shown = append(shown, name)
		}
	}
	return shown
}

// readLocks takes an answer or a date in either column, because «уволен» heads both kinds.
func (r *tableReader) readLocks(row table.Row, p *person) error {
	for i, c := range []column{disabledColumn, dismissalColumn} {
		if r.columns[c] == nil {
			continue
		}
		name, cell := []string{lockColumn, lockDismissal}[i], r.cell(row, c)
		locked, isAnswer := answers[table.Fold(cell)]
		switch day, isDate := parseDay(cell, r.now.Location()); {
		case isDate:
			locked = day.Year() > 1 && !day.After(r.now) // 1C writes "no date" as 01.01.0001
		case isAnswer:
		case c == disabledColumn:
			return fmt.Errorf("%q must be yes or no: is %s disabled?", cell, p.login)
		default:
			return fmt.Errorf("%q must be a date such as 2026-12-31 or 31.12.2026: when is %s dismissed?", cell, p.login)
		}
		if p.shown = append(p.shown, name); locked {
			p.locks = append(p.locks, name)
		}
	}
	return nil
}

// parseDay drops a time of day. It takes no form in which the day could pass for the month.
func parseDay(text string, zone *time.Location) (day time.Time, ok bool) {
	text, _, _ = strings.Cut(strings.Replace(text, "T", " ", 1), " ")
	for _, layout := range []string{time.DateOnly, "2.1.2006"} {
		if day, err := time.ParseInLocation(layout, text, zone); err == nil {
			return day, true
		}
	}
	return time.Time{}, false
}
