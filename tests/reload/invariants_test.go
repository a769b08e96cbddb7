package reload

import (
	"strings"
	"testing"

	"dopusk/server/archive"
)

const (
	noCopies = "invariants: [{id: no-copies, who: everyone, what: everything, never: copy}]\n"
	sidorov  = "users: [{id: sidorov, position: engineer, groups: plant}]\n"
)

func disabled(users string) string {
	return strings.Replace(users, "plant}]\n", "plant, disabled: true}]\n", 1)
}

func TestABrokenInvariantRefusesAReloadAndARestart(t *testing.T) {
	dir := write(t, t.TempDir(), "staff.yaml", staff, "access.yaml", grant, "invariants.yaml", noCopies)
	s := serve(t, archive.Options{Rules: dir})
	old := s.decide()
	write(t, dir, "access.yaml", strings.Replace(grant, "view", "copy, from: 2999-01-01", 1))
	s.untilRefused("invariant no-copies is broken: on 2999-01-01, petrov can copy", old)
	s = s.restart()
	s.untilRefused("invariant no-copies is broken", old)
	write(t, dir, "access.yaml", denial)
	s.untilAllow(false)
}

func TestNoInvariantBlocksARevocation(t *testing.T) {
	const deputy = `package site

allow contains {"rule": "deputy", "action": "copy", "what": {"label": ["open"]}} if data.access.users.sidorov.disabled
`
	dir := write(t, t.TempDir(), "staff.yaml", staff, "more.yaml", sidorov, "invariants.yaml", noCopies, "site.rego", deputy)
	s := serve(t, archive.Options{Rules: dir})
	write(t, dir, "more.yaml", disabled(sidorov))
	s.untilAllow(true)
	s.until("a warning", func() bool { return s.log.count("invariant no-copies is broken") > 0 })

	s = s.restart()
	if got := s.status(); got.Error != "" {
		t.Fatalf("a restart refuses the rules that were in force: %+v", got)
	}
	old := s.decide()
	write(t, dir, "access.yaml", grant)
	s.untilRefused("invariant no-copies is broken", old)

	s.stop()
	write(t, dir, "access.yaml", "rules: []", "staff.yaml", strings.Replace(staff, "groups: plant}", "groups: plant, disabled: true}", 1))
	serve(t, s.Options).untilAllow(false)
}

func TestASuspensionHidesNoBreach(t *testing.T) {
	dir := write(t, t.TempDir(), "staff.yaml", staff, "access.yaml", grant, "invariants.yaml", noCopies)
	s := serve(t, archive.Options{Rules: dir})
	_, _, err := s.SuspendUser(t.Context(), "petrov", "")
	must(t, err)
	old := s.decide()
	write(t, dir, "access.yaml", strings.Replace(grant, "view", "copy", 1))
	s.untilRefused("petrov can copy", old)
}
