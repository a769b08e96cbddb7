package reload

import (
	"net/http"
	"net/http/cgi"
	"net/http/httptest"
	"path/filepath"
	"sync/atomic"
	"testing"

	"dopusk/server/archive"
)

func TestSuspensionDoesNotWaitForARemoteThatHangs(t *testing.T) {
	r, root := newRepository(t), t.TempDir()
	r.git("init", "--bare", filepath.Join(root, "rules.git"))
	r.commit("staff.yaml", staff, "access.yaml", grant)
	r.git("push", filepath.Join(root, "rules.git"), "main")
	backend := &cgi.Handler{Path: filepath.Join(r.git("--exec-path"), "git-http-backend"), Env: []string{"GIT_PROJECT_ROOT=" + root, "GIT_HTTP_EXPORT_ALL=1"}}
	var hangs atomic.Bool
	var waiting atomic.Int64
	remote := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		if !hangs.Load() {
			backend.ServeHTTP(w, request)
			return
		}
		waiting.Add(1)
		defer waiting.Add(-1)
		select {
		case <-request.Context().Done():
		case <-t.Context().Done():
		}
	}))
	t.Cleanup(remote.Close)

	s := serve(t, archive.Options{Rules: remote.URL + "/rules.git", Ref: "main"})
	s.untilAllow(true)
	hangs.Store(true)
	s.until("a fetch that hangs", func() bool { return waiting.Load() > 0 })
	_, _, err := s.SuspendUser(t.Context(), "petrov", "")
	if must(t, err); s.decide().Allow || s.status().Stale {
		t.Errorf("petrov is let in, or the suspension waited for the fetch to fail: %+v", s.status())
	}
}
