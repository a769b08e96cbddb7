package embedded

import (
	"log/slog"
	"testing"

	"dopusk/server/internal/stores"
	"dopusk/server/internal/stores/storetest"
)

func TestConformance(t *testing.T) {
	storetest.Run(t, func(t *testing.T) func() (*stores.State, error) {
		folder := Folder(t.TempDir())
		return func() (*stores.State, error) { return folder.Open(slog.Default()) }
	})
}
