package review

import (
	"context"
	"io"
	"slices"
	"strings"

	"dopusk/data/table"
	"dopusk/server/archive/internal/input"
)

// A UserPage is a part of a roster.
type UserPage struct {
	Users      []string `json:"users"`
	Total      int      `json:"total"`       // of the whole roster
	NextCursor *string  `json:"next_cursor"` // nil on the last page
	Revision   string   `json:"revision"`
}

// WhoPage returns one page of the logins that [Examiner.Who] finds. The limit and the cursor are as in a listing.
func (e *Examiner) WhoPage(ctx context.Context, in Inquiry, limit int, cursor string) (UserPage, error) {
	limit, after, err := input.Paging(limit, cursor)
	if err != nil {
		return UserPage{}, err
	}
	roster, err := e.Who(ctx, in)
	if err != nil {
		return UserPage{}, err
	}
	page := roster.Logins()
	first, found := slices.BinarySearch(page.Users, after)
	if found {
		first++
	}
	if page.Users = page.Users[first:]; len(page.Users) > limit {
		page.Users, page.NextCursor = page.Users[:limit], new(input.CursorAfter(page.Users[limit-1]))
	}
	return page, nil
}

// Logins gives the whole roster as one page.
func (r Roster) Logins() UserPage {
	page := UserPage{Users: make([]string, len(r.Holders)), Total: len(r.Holders), Revision: r.Revision}
	for i, holder := range r.Holders {
		page.Users[i] = holder.Login
	}
	return page
}

// WriteTable writes a row for each user.
func (r Roster) WriteTable(out io.Writer, format table.Format) error {
	return table.Write(out, format, "", func(row func([]string) error) error {
		if err := row([]string{"login", "name", "position", "groups", "role", "clearance", "rules"}); err != nil {
			return err
		}
		for _, h := range r.Holders {
			if err := row([]string{h.Login, h.Name, h.Position, strings.Join(h.Groups, "|"), h.Role, h.Clearance, strings.Join(h.Grants, "|")}); err != nil {
				return err
			}
		}
		return nil
	})
}
