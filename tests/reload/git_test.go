package reload

import (
	"net/http"
	"net/http/cgi"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"dopusk/bundles"
	"dopusk/server/archive"
	"dopusk/tests/internal/program"
)

type repository struct {
	t   *testing.T
	dir string
}

func newRepository(t *testing.T) repository {
	program.Need(t, "git")
	t.Parallel()
	r := repository{t, t.TempDir()}
	r.git("init", "--initial-branch=main")
	return r
}

func (r repository) git(args ...string) string {
	r.t.Helper()
	command := exec.Command("git", append([]string{"-C", r.dir, "-c", "user.name=Example", "-c", "user.email=admin@example.com"}, args...)...)
	command.Env = append(os.Environ(), "GIT_CONFIG_GLOBAL="+os.DevNull)
	out, err := command.CombinedOutput()
	if err != nil {
		r.t.Fatalf("git %v: %v: %s", args, err, out)
	}
	return strings.TrimSpace(string(out))
}

func (r repository) commit(files ...string) string {
	write(r.t, r.dir, files...)
	r.git("add", "--all")
	r.git("commit", "--message=Change the rules")
	return r.git("rev-parse", "HEAD")
}

func TestOnlyCommitsOfTheBranchCount(t *testing.T) {
	r := newRepository(t)
	first := r.commit("rules/staff.yaml", staff, "rules/.hidden/x.yaml", "{", "elsewhere.yaml", "{")
	s := serve(t, archive.Options{Rules: filepath.Join(r.dir, "rules"), Ref: "main"})

	r.git("switch", "--create", "draft")
	second := r.commit("rules/доступ 1.yaml", grant)
	write(t, r.dir, "rules/unsaved.yaml", "{")
	s.Reload(t.Context())
	if got := s.status(); got != (status{Revision: first}) || s.decide().Allow {
		t.Fatalf("got %+v, want the commit %s", got, first)
	}
	r.git("branch", "--force", "main", "draft")
	s.untilAllow(true)
	if got := s.decide().Revision; got != second {
		t.Errorf("the revision is %s, want %s", got, second)
	}
}

func TestMovingAGrantBetweenFilesLeavesNoGap(t *testing.T) {
	r := newRepository(t)
	r.commit("staff.yaml", staff, "a.yaml", grant, "b.yaml", "")
	s := serve(t, archive.Options{Rules: r.dir, Ref: "main"})
	want := map[decision]bool{s.decide(): true}
	for answer := range s.meanwhile(func() {
		for _, files := range [][]string{{"a.yaml", "", "b.yaml", grant}, {"b.yaml", "", "a.yaml", grant}} {
			commit := r.commit(files...)
			want[decision{true, commit}] = true
			s.until("the commit", func() bool { return s.status().Revision == commit })
		}
	}) {
		if !answer.Allow || !want[answer] {
			t.Errorf("got %+v, want one of %v", answer, want)
		}
	}
}

func TestRemoteIsFollowedThroughAForcePushAndAnOutage(t *testing.T) {
	r, root := newRepository(t), t.TempDir()
	r.git("init", "--bare", filepath.Join(root, "rules.git"))
	push := func() { r.git("push", "--force", filepath.Join(root, "rules.git"), "main") }
	backend := &cgi.Handler{Path: filepath.Join(r.git("--exec-path"), "git-http-backend"), Env: []string{"GIT_PROJECT_ROOT=" + root, "GIT_HTTP_EXPORT_ALL=1"}}
	var down atomic.Bool
	remote := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		if down.Load() {
			http.Error(w, "down", http.StatusBadGateway)
		} else {
			backend.ServeHTTP(w, request)
		}
	}))
	t.Cleanup(remote.Close)

	r.commit("rules/staff.yaml", staff, "rules/access.yaml", denial, "other.yaml", "{")
	push()
	s := serve(t, archive.Options{Rules: strings.Replace(remote.URL, "://", "://reader:the-password@", 1) + "/rules.git#rules", Ref: "main"})
	write(t, r.dir, "rules/access.yaml", grant)
	r.git("commit", "--all", "--amend", "--no-edit")
	push()
	s.untilAllow(true)

	old := s.decide()
	down.Store(true)
	for range 2 {
		s.untilRefused("cannot be reached", old)
		if got := s.status(); !got.Stale || strings.Contains(got.Error, "the-password") || s.log.count("the-password") > 0 {
			t.Errorf("got %+v", got)
		}
		s = s.restart()
	}
	r.commit("rules/access.yaml", denial)
	push()
	down.Store(false)
	s.untilAllow(false)
}

func TestCommitThatCannotBeReadWholeIsRefused(t *testing.T) {
	r := newRepository(t)
	must(t, os.Symlink("../common/staff.yaml", filepath.Join(write(t, r.dir, "rules/access.yaml", grant), "rules/staff.yaml")))
	commit := r.commit("common/staff.yaml", staff)
	refused := func(ref, phrase string) {
		t.Helper()
		if _, err := (bundles.Origin{Rules: filepath.Join(r.dir, "rules"), Ref: ref}).Read(t.Context()); err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("got %v, want %q", err, phrase)
		}
	}
	serve(t, archive.Options{Rules: filepath.Join(r.dir, "rules"), Ref: "main"}).untilAllow(true) // a link to a file is followed
	refused("mian", `no commit "refs/heads/mian"`)
	refused("main~1", "not the name of a branch")

	must(t, os.Symlink("../common", filepath.Join(r.dir, "rules/linked")))
	r.commit()
	refused("main", "linked must be a file")

	r.git("update-index", "--add", "--cacheinfo", "160000,"+commit+",rules/denials")
	r.git("commit", "--message=Add a submodule")
	refused("main", "rules/denials is a submodule")
}
