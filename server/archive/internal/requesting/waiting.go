package requesting

import (
	"context"
	"slices"

	"dopusk/data/access"
	"dopusk/data/requests"
	"dopusk/server/archive/internal/core"
)

// Waiting counts the requests that a user can answer. It is cheap enough for every page.
func (s *Service) Waiting(ctx context.Context, reader *core.Reader, oversees bool) (toEndorse, toGrant int, err error) {
	for _, r := range s.Requests.Values() {
		if oversees && r.Pending() {
			toGrant++
		}
		if r.State != requests.Open || !slices.Contains(likelyEndorsers(reader.Model, r), reader.User) {
			continue
		}
		if endorses, err := mayEndorse(ctx, reader, r); err != nil {
			return 0, 0, err
		} else if endorses {
			toEndorse++
		}
	}
	return toEndorse, toGrant, nil
}

// likelyEndorsers are those worth asking the policy about. A login may repeat, or be empty.
func likelyEndorsers(m *access.Model, r requests.Request) (logins []string) {
	products := []string{r.Product}
	if r.Document != "" {
		products = m.Classify(access.Document{Designation: r.Document}).Products
	}
	for _, id := range products {
		if product := m.Products[id]; product != nil {
			logins = append(logins, product.Chief)
		}
	}
	if user := m.Users[r.User]; user != nil {
		for _, id := range user.Groups {
			for group := m.Groups[id]; group != nil; group = m.Groups[group.Parent] {
				logins = append(logins, group.Head)
			}
		}
	}
	return logins
}
