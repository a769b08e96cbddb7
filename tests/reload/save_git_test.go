package reload

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"dopusk/data/edit"
	"dopusk/server/archive"
)

func rulesRepository(t *testing.T) (r repository, rules string) {
	r = newRepository(t)
	r.commit("rules/staff.yaml", people, "rules/access.yaml", noRules, "notes.txt", "one\n")
	return r, filepath.Join(r.dir, "rules")
}

// remoteOf returns a bare copy, and the URL of the rules in it.
func remoteOf(r repository) (repository, string) {
	remote := repository{r.t, r.t.TempDir()}
	r.git("clone", "--bare", ".", remote.dir)
	return remote, "file://" + remote.dir + "#rules"
}

func (r repository) last(ref string) string {
	return r.git("log", "-1", "--format=%H %an <%ae> %s", "--name-only", ref)
}

func savedAs(commit string) string {
	return commit + " Орлова О. В. <orlova> Order 5\n\nrules/access.yaml"
}

func TestSaveCommitsOnlyItsOwnChange(t *testing.T) {
	r, rules := rulesRepository(t)
	write(t, r.dir, "notes.txt", "staged\n", "rules/staff.yaml", people+"# draft\n", "rules/access.yaml", "# by hand\n"+noRules)
	r.git("add", "notes.txt")
	s := unwatched(t, archive.Options{Rules: rules})

	saved := s.save(addGrant)
	equal(t, saved, archive.Saved{Commit: r.git("rev-parse", "HEAD"), Branch: "main", Live: true})
	equal(t, r.last("HEAD"), savedAs(saved.Commit))
	equal(t, r.git("show", "HEAD~:rules/access.yaml")+"\n", "# by hand\n"+noRules)
	equal(t, r.git("status", "--porcelain"), "M  notes.txt\n M rules/staff.yaml")
	equal(t, s.decide().Allow, true)

	s.save(set("classes", "quality"))
	equal(t, r.git("status", "--porcelain"), "M  notes.txt\n M rules/staff.yaml")
	equal(t, r.git("show", "HEAD:rules/classes.yaml"), "classes:\n  - {id: quality}")
	r.git("fsck", "--strict")

	r.git("add", "rules/staff.yaml")
	write(t, r.dir, "rules/staff.yaml", people)
	s.refuses(changeOf(set("groups", "lab")), archive.ErrChanged, "staged in part")
}

func TestSaveThatGitRefusesLeavesTheFolder(t *testing.T) {
	r, rules := rulesRepository(t)
	s := unwatched(t, archive.Options{Rules: rules})
	write(t, r.dir, ".git/refs/heads/main.lock", "")
	if _, err := s.workstation().Save(t.Context(), changeOf(addGrant, set("classes", "quality")), "Order 5"); err == nil {
		t.Error("it was saved")
	}
	equal(t, r.git("status", "--porcelain"), "")
	equal(t, s.decide().Allow, false)
}

func TestSaveToABranch(t *testing.T) {
	r, rules := rulesRepository(t)
	s := unwatched(t, archive.Options{Rules: rules, Ref: "main"})
	write(t, r.dir, "rules/access.yaml", "# unsaved\n")
	s.refuses(changeOf(addGrant), archive.ErrChanged, "uncommitted edits")
	equal(t, read(t, rules, "access.yaml"), "# unsaved\n")

	write(t, r.dir, "rules/access.yaml", noRules)
	saved := s.save(addGrant)
	equal(t, r.last("main"), savedAs(saved.Commit))
	equal(t, s.decide(), decision{true, saved.Commit})
	equal(t, r.git("status", "--porcelain"), "")

	r.git("switch", "--create", "draft")
	saved = s.save(edit.Op{List: "rules", ID: "grant", Delete: true})
	equal(t, s.decide(), decision{false, r.git("rev-parse", "main")})
	equal(t, r.last("main"), savedAs(saved.Commit))
	equal(t, read(t, rules, "access.yaml"), withGrant)
}

func TestSaveIsPushedOnTopOfARace(t *testing.T) {
	r, _ := rulesRepository(t)
	remote, url := remoteOf(r)
	s := unwatched(t, archive.Options{Rules: url, Ref: "main"})
	// The rival's commit lands while the server's push is under way.
	race := func(files ...string) string {
		rival := r.commit(files...)
		r.git("push", "--force", remote.dir, "main:rival")
		hook := "#!/bin/sh\nrm \"$0\"\nenv -u GIT_QUARANTINE_PATH git update-ref refs/heads/main " + rival + "\n"
		must(t, os.Chmod(filepath.Join(write(t, remote.dir, "hooks/pre-receive", hook), "hooks/pre-receive"), 0o755))
		return rival
	}
	rival := race("rules/staff.yaml", people+"# rival\n")
	saved := s.save(addGrant)
	equal(t, remote.last("main"), savedAs(saved.Commit))
	equal(t, remote.git("rev-parse", "main~"), rival)
	equal(t, s.decide(), decision{true, saved.Commit})

	r.git("pull", "--ff-only", remote.dir, "main")
	rival = race("rules/access.yaml", strings.Replace(withGrant, "view", "card", 1))
	s.refuses(changeOf(set("rules", "grant", "allow", "copy")), archive.ErrChanged, `"grant" in rules`)
	equal(t, remote.git("rev-parse", "main"), rival)
	history, err := s.workstation().History(t.Context(), 2)
	must(t, err)
	equal(t, len(history), 2)
	equal(t, history[0].ID+history[1].ID, rival+saved.Commit)

	must(t, os.Chmod(filepath.Join(write(t, remote.dir, "hooks/pre-receive", "#!/bin/sh\necho protected\nexit 1\n"), "hooks/pre-receive"), 0o755))
	s.refuses(changeOf(set("groups", "lab")), archive.ErrInvalid, "protected")
}

func TestProposalGoesToANewBranch(t *testing.T) {
	r, rules := rulesRepository(t)
	first := r.git("rev-parse", "main")
	remote, url := remoteOf(r)
	for options, where := range map[*archive.Options]repository{{Rules: rules}: r, {Rules: rules, Ref: "main"}: r, {Rules: url, Ref: "main"}: remote} {
		options.Propose = true
		s := unwatched(t, *options)
		saved := s.save(addGrant)
		equal(t, where.last(saved.Branch), savedAs(saved.Commit))
		equal(t, where.git("rev-parse", "main")+where.git("rev-parse", saved.Branch+"~"), first+first)
		equal(t, saved.Live || s.decide().Allow, false)
		equal(t, r.git("status", "--porcelain"), "")
	}
	plain := unwatched(t, archive.Options{Rules: write(t, t.TempDir(), "staff.yaml", people), Propose: true})
	plain.refuses(changeOf(addGrant), archive.ErrInvalid, "git repository")
}

func TestRevert(t *testing.T) {
	r, rules := rulesRepository(t)
	s := unwatched(t, archive.Options{Rules: rules})
	first := s.save(addGrant, set("classes", "quality"), set("users", "petrov", "name", "Петров")).Commit
	second := s.save(set("positions", "engineer", "name", "Инженер")).Commit
	r.commit("notes.txt", "two\n")

	_, err := s.workstation().Save(t.Context(), archive.Change{Revert: first}, "A mistake\n\nSee order 7.")
	must(t, err)
	equal(t, read(t, rules, "staff.yaml"), strings.Replace(people, "{id: engineer}", "{id: engineer, name: Инженер}", 1))
	equal(t, r.git("ls-files", "rules")+r.git("status", "--porcelain"), "rules/access.yaml\nrules/staff.yaml")
	equal(t, s.decide().Allow, false)
	history, err := s.workstation().History(t.Context(), 10)
	must(t, err)
	equal(t, len(history), 4)
	equal(t, history[0].Author+": "+history[0].Message, "Орлова О. В.: A mistake\n\nSee order 7.")
	equal(t, history[1].ID, second)

	s.save(set("positions", "engineer", "name", "Техник"))
	s.refuses(archive.Change{Revert: second}, archive.ErrChanged, "staff.yaml")
	for _, id := range []string{"--all", "HEAD", strings.Repeat("0", 40)} {
		s.refuses(archive.Change{Revert: id}, archive.ErrInvalid, "no such commit")
	}
}
