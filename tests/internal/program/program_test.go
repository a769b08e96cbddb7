package program_test

import (
	"net/http"
	"testing"

	"dopusk/tests/internal/program"
)

func TestTheProgramServesTheStarterRules(t *testing.T) {
	dir := t.TempDir()
	program.Run(t, dir, "init")
	for _, format := range []string{"text", "json"} {
		server := program.Serve(t, dir, "--log-format", format)
		response, err := http.Get(server.URL + "/readyz")
		if err != nil {
			t.Fatal(err)
		}
		if _ = response.Body.Close(); response.StatusCode != http.StatusOK {
			t.Errorf("/readyz: %s", response.Status)
		}
		server.Stop()
	}
}
