package cluster

import (
	"testing"

	"dopusk/internal/testing/postgres"
	"dopusk/server/internal/stores"
	"dopusk/server/internal/stores/storetest"
)

func TestConformance(t *testing.T) {
	storetest.Run(t, placeIn(postgres.Start(t), (*testing.T).TempDir))
}

func placeIn(server *postgres.Server, newPlace func(*testing.T) string) storetest.Place {
	return func(t *testing.T) func() (*stores.State, error) {
		options := Options{Database: server.NewURL(t), Files: newPlace(t), Spool: t.TempDir(), Scratch: t.TempDir(), Name: "test"}
		return func() (*stores.State, error) { return Open(options) }
	}
}
