package reload

import (
	"net/http"
	"net/http/cgi"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"dopusk/bundles"
	"dopusk/server/archive"
	"dopusk/tests/internal/program"
)

// repositoryWith is not parallel, so that a test can set git's variables.
func repositoryWith(t *testing.T, hash string) repository {
	program.Need(t, "git")
	r := repository{t, t.TempDir()}
	r.git("init", "--initial-branch=main", "--object-format="+hash)
	r.commit("rules/staff.yaml", people, "rules/access.yaml", noRules)
	return r
}

// expectSaveAndHistory takes every way in which the service uses a repository.
func expectSaveAndHistory(t *testing.T, options archive.Options, remote repository) {
	s := unwatched(t, options)
	saved := s.save(addGrant)
	equal(t, saved.Commit, remote.git("--git-dir=.", "rev-parse", "main"))
	equal(t, s.decide(), decision{true, saved.Commit})

	origin := bundles.Origin{Rules: options.Rules, Ref: options.Ref, Mirror: t.TempDir()}
	source, err := origin.Read(t.Context())
	must(t, err)
	history, err := origin.History(t.Context(), source, 10)
	must(t, err)
	equal(t, len(history), 2)
	_, err = origin.Without(t.Context(), source, saved.Commit)
	must(t, err)
}

func TestRemoteMayHaveEitherHash(t *testing.T) {
	for hash, local := range map[string]string{"sha256": "sha1", "sha1": "sha256"} {
		t.Setenv("GIT_DEFAULT_HASH", local)
		remote, address := remoteOf(repositoryWith(t, hash))
		expectSaveAndHistory(t, archive.Options{Rules: address, Ref: "main"}, remote)
	}
}

func TestRemoteIsFollowedToAnotherHash(t *testing.T) {
	remote, address := remoteOf(repositoryWith(t, "sha1"))
	s := serve(t, archive.Options{Rules: address, Ref: "main"})
	converted := repositoryWith(t, "sha256")
	commit := converted.commit("rules/access.yaml", grant)
	must(t, os.RemoveAll(remote.dir))
	converted.git("clone", "--bare", ".", remote.dir)
	s.until("the converted commit", func() bool { return s.status() == status{Revision: commit} })
}

func TestGitMayRefuseBareRepositoriesThatAreNotNamed(t *testing.T) {
	r := repositoryWith(t, "sha1")
	remote, address := remoteOf(r)
	named, planted := repository{t, filepath.Join(t.TempDir(), "rules.git")}, filepath.Join(t.TempDir(), "rules")
	r.git("clone", "--bare", ".", named.dir)
	r.git("clone", "--bare", ".", planted)
	t.Setenv("GIT_CONFIG_GLOBAL", filepath.Join(write(t, t.TempDir(), "config", "[safe]\nbareRepository = explicit\n"), "config"))

	expectSaveAndHistory(t, archive.Options{Rules: address, Ref: "main"}, remote)
	expectSaveAndHistory(t, archive.Options{Rules: named.dir, Ref: "main"}, named)
	if _, err := (bundles.Origin{Rules: planted, Ref: "main"}).Read(t.Context()); err == nil || !strings.Contains(err.Error(), "safe.bareRepository") {
		t.Errorf("got %v, want git's refusal", err)
	}
}

func TestOddPasswordWorksEscapedAndIsRefusedOtherwise(t *testing.T) {
	const password = "left/?#@ right"
	host := serveWithPassword(t, repositoryWith(t, "sha1"), password)
	read := func(userinfo string) error {
		_, err := bundles.Origin{Rules: "http://" + userinfo + "@" + host + "/.git#rules", Ref: "main", Mirror: t.TempDir()}.Read(t.Context())
		return err
	}
	must(t, read(url.UserPassword("reader", password).String()))
	for userinfo, want := range map[string]string{"reader:" + password: "percent-encode", "reader:left%2Fright": "cannot be reached"} {
		if err := read(userinfo); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "left") || strings.Contains(err.Error(), "right") {
			t.Errorf("%s: got %v, want %q and no password", userinfo, err, want)
		}
	}
}

func serveWithPassword(t *testing.T, r repository, password string) (host string) {
	backend := &cgi.Handler{Path: filepath.Join(r.git("--exec-path"), "git-http-backend"), Env: []string{"GIT_PROJECT_ROOT=" + r.dir, "GIT_HTTP_EXPORT_ALL=1"}}
	remote := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		if _, given, _ := request.BasicAuth(); given == password {
			backend.ServeHTTP(w, request)
			return
		}
		w.Header().Set("WWW-Authenticate", `Basic realm="rules"`)
		w.WriteHeader(http.StatusUnauthorized)
	}))
	t.Cleanup(remote.Close)
	return remote.Listener.Addr().String()
}
