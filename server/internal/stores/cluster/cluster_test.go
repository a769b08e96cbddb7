package cluster

import (
	"testing"

	"dopusk/internal/testing/postgres"
	"dopusk/server/internal/stores"
	"dopusk/server/internal/stores/storetest"
)

func TestConformance(t *testing.T) {
	server := postgres.Start(t)
	storetest.Run(t, func(t *testing.T) func() (*stores.State, error) {
		options := Options{Database: server.NewURL(t), Files: t.TempDir(), Spool: t.TempDir(), Scratch: t.TempDir(), Name: "test"}
		return func() (*stores.State, error) { return Open(options) }
	})
}
