package cluster

import (
	"testing"

	"dopusk/internal/testing/postgres"
	"dopusk/internal/testing/s3"
	"dopusk/server/internal/stores"
	"dopusk/server/internal/stores/storetest"
)

func TestConformance(t *testing.T) {
	conforms(t, (*testing.T).TempDir)
}

func TestConformanceOnS3(t *testing.T) {
	files := s3.Start(t)
	files.Setenv(t)
	conforms(t, func(*testing.T) string { return files.NewURL() })
}

func conforms(t *testing.T, newPlace func(*testing.T) string) {
	server := postgres.Start(t)
	storetest.Run(t, func(t *testing.T) func() (*stores.State, error) {
		options := Options{Database: server.NewURL(t), Files: newPlace(t), Spool: t.TempDir(), Scratch: t.TempDir(), Name: "test"}
		return func() (*stores.State, error) { return Open(options) }
	})
}
