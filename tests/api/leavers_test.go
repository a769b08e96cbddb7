package api

import (
	"bytes"
	"errors"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"dopusk/data/access"
	"dopusk/data/edit"
	"dopusk/data/requests"
	"dopusk/server/archive"
	"dopusk/tests/internal/site"
)

// A career is a server whose user petrov has a token, a password, a session and a request.
type career struct {
	*site.Site
	t              *testing.T
	token, session string
}

const careerPassword = "a long enough password"

// staffWith puts other users in the place of petrov.
func staffWith(users ...string) []byte {
	var lines string
	for _, user := range users {
		lines += "  - {" + user + ", position: engineer, groups: [plant]}\n"
	}
	return []byte(strings.Replace(enterprise, "  - {id: petrov, position: engineer, groups: [plant]}\n", lines, 1) + "rules:\n" + plantViewsNN)
}

func startCareer(t *testing.T, petrov string) *career {
	c := &career{t: t, Site: site.Start(t, archive.Options{Serving: true, Rules: site.Folder(t, fstest.MapFS{"rules.yaml": {Data: staffWith(petrov)}})})}
	c.Fill([]byte(columns + oneCard))
	must(t, c.SetPassword(t.Context(), "petrov", careerPassword))
	must(t, c.Ask(t.Context(), archive.Caller{User: "petrov"}, requests.Request{Product: "stand", Action: access.View, Reason: "Work"}))
	var err error
	c.session, err = c.SignIn(t.Context(), archive.Caller{User: "petrov"}, careerPassword)
	must(t, err)
	c.token = c.User("petrov").Token
	return c
}

// change rewrites the rules under the running server, or else while it is stopped.
func (c *career) change(stopped bool, rules []byte) {
	must(c.t, os.WriteFile(filepath.Join(c.Options.Rules, "rules.yaml"), rules, 0o600))
	if stopped {
		c.Stop()
		c.Site = site.Start(c.t, c.Options)
	}
	c.Reload(c.t.Context())
}

// has checks what works for the login petrov.
func (c *career) has(want string) {
	c.t.Helper()
	ctx, got := c.t.Context(), []string{}
	note := func(what string, err error) {
		if err == nil {
			got = append(got, what)
		} else if !errors.Is(err, archive.ErrStranger) {
			c.t.Fatal(err)
		}
	}
	_, err := c.Authenticate(ctx, c.token)
	note("token", err)
	_, err = c.SignIn(ctx, archive.Caller{User: "petrov"}, careerPassword)
	note("password", err)
	_, err = c.Resume(ctx, c.session)
	note("session", err)
	w, err := c.Workstation(ctx, archive.Caller{User: "orlova"})
	if must(c.t, err); len(w.Requests()) > 0 {
		got = append(got, "request")
	}
	if outlook, err := c.Outlook(ctx, archive.Caller{User: "petrov"}); err == nil {
		inbox, err := outlook.Inbox(ctx)
		must(c.t, err)
		for _, r := range inbox.Own {
			got = append(got, string(r.State))
		}
	}
	if strings.Join(got, " ") != want {
		c.t.Errorf("petrov has %q, want %q", got, want)
	}
}

const everything = "token password session request open"

func TestNewHolderOfALoginGetsNothingOfTheOld(t *testing.T) {
	for name, c := range map[string]struct {
		steps [][]string
		want  string
	}{
		"another person":                  {[][]string{{"id: petrov, person: p1"}, {"id: petrov, person: p2"}}, ""},
		"the first comes back":            {[][]string{{"id: petrov, person: p1"}, {"id: petrov, person: p2"}, {"id: petrov, person: p1"}}, ""},
		"a person is named at last":       {[][]string{{"id: petrov"}, {"id: petrov, person: p1"}}, everything},
		"and then another":                {[][]string{{"id: petrov"}, {"id: petrov, person: p1"}, {"id: petrov, person: p2"}}, ""},
		"the person is no longer named":   {[][]string{{"id: petrov, person: p1"}, {"id: petrov"}}, everything},
		"another after nobody was named":  {[][]string{{"id: petrov, person: p1"}, {"id: petrov"}, {"id: petrov, person: p2"}}, ""},
		"the person took another login":   {[][]string{{"id: petrov, person: p1"}, {"id: petrov", "id: sidorov, person: p1"}}, ""},
		"the person has a second login":   {[][]string{{"id: petrov, person: p1"}, {"id: petrov, person: p1", "id: sidorov, person: p1"}}, everything},
		"removed, and the login is given": {[][]string{{"id: petrov"}, {}, {"id: petrov"}}, ""},
		"disabled and enabled":            {[][]string{{"id: petrov"}, {"id: petrov, disabled: true"}, {"id: petrov"}}, "closed"},
	} {
		for way, stopped := range map[string]bool{"running": false, "stopped": true} {
			t.Run(name+", "+way, func(t *testing.T) {
				t.Parallel()
				s := startCareer(t, c.steps[0][0])
				for _, users := range c.steps[1:] {
					s.change(stopped, staffWith(users...))
				}
				s.has(c.want)
			})
		}
	}
}

func TestGrantThatWasPreviewedForTheOldHolderIsNotSaved(t *testing.T) {
	s := startCareer(t, "id: petrov, person: p1")
	workstation := func() *archive.Workstation {
		w, err := s.Workstation(t.Context(), archive.Caller{User: "orlova"})
		must(t, err)
		return w
	}
	text := func(value string) edit.Value { return edit.Value{Texts: []string{value}} }
	grant := archive.Change{Ops: []edit.Op{{
		List: "rules", ID: workstation().Requests()[0].Rule(), Set: edit.Item{"who.user": text("petrov"), "what.product": text("nn"), "allow": text("copy")},
	}}}
	s.change(false, staffWith("id: petrov, person: p2"))
	if _, err := workstation().Save(t.Context(), grant, "Work"); err == nil || !strings.Contains(err.Error(), "is closed") {
		t.Errorf("got %v", err)
	}
}

const petrovsSuspension = "/v1/suspensions/petrov"

func (c *career) views(login string) bool { return allowed(c.t, c.App(), login, "view", drawing) }

func TestSuspensionHoldsOverBrokenRulesARestartAndABackup(t *testing.T) {
	s := startCareer(t, "id: petrov")
	etag := s.App().Get(bundlePath).Header.Get("ETag")
	if s.change(false, []byte("{")); !s.views("petrov") {
		t.Fatal("petrov has no access to lose")
	}
	if got := s.User("orlova").Do(http.MethodPut, "/v1/suspensions/Petrov", `{"reason":"Lost a laptop"}`); got.Status != http.StatusOK {
		t.Fatalf("got %d %s", got.Status, got.Body)
	}
	suspended := func(when string) {
		t.Helper()
		if s.has("request open"); s.views("petrov") || !s.views("ivanov") || list(t, s.App(), "user=petrov").Total > 0 {
			t.Errorf("%s, the suspension is not in force for petrov alone", when)
		}
	}
	suspended("at once")
	if s.App().Get(bundlePath).Header.Get("ETag") == etag {
		t.Error("the bundle has the same ETag")
	}
	s.change(true, []byte("{"))
	suspended("after a start on the kept rules")
	s.change(false, staffWith("id: petrov, name: P"))
	suspended("under new rules")

	var backup bytes.Buffer
	_, err := s.Backup(t.Context(), &backup, nil)
	must(t, err)
	s.Options.State, s.Options.Database, s.Options.Files = t.TempDir(), "", ""
	_, err = archive.Restore(t.Context(), s.Options.State, &backup)
	must(t, err)
	s.change(true, staffWith("id: petrov"))
	suspended("after a restore")

	if got := s.User("orlova").Do(http.MethodDelete, petrovsSuspension, ""); got.Status != http.StatusNoContent || !s.views("petrov") {
		t.Errorf("got %d, and no access", got.Status)
	}
	s.has("token password request open")
	got := slices.Concat(records(t, s.Site, archive.AuditFilter{Event: "suspend"}), records(t, s.Site, archive.AuditFilter{Event: "resume"}))
	if want := []string{"suspend orlova petrov true [] [] []", "resume orlova petrov true [] [] []"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestSuspensionEndsSessionsForGood(t *testing.T) {
	s := startCareer(t, "id: petrov")
	admin := s.User("orlova")
	admin.Do(http.MethodPut, petrovsSuspension, "")
	admin.Do(http.MethodPut, petrovsSuspension, "")
	admin.Do(http.MethodDelete, petrovsSuspension, "")
	s.has("token password request open")
	expectProblem(t, admin, call{http.MethodPut, "/v1/suspensions/petrof", ""}, http.StatusNotFound, "petrov")
}

func TestSuspensionFollowsThePerson(t *testing.T) {
	for name, c := range map[string]struct {
		then []string
		want [2]bool // petrov views, sidorov views
	}{
		"renamed, and the login is given": {[]string{"id: petrov, person: p2", "id: sidorov, person: p1"}, [2]bool{true, false}},
		"gone, and the login is given":    {[]string{"id: petrov, person: p2", "id: sidorov, person: p3"}, [2]bool{false, true}},
		"with a second login":             {[]string{"id: petrov, person: p1", "id: sidorov, person: p1"}, [2]bool{false, true}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := startCareer(t, "id: petrov")
			s.User("orlova").Do(http.MethodPut, petrovsSuspension, "")
			s.change(false, staffWith("id: petrov, person: p1"))
			s.change(true, staffWith(c.then...))
			if got := [2]bool{s.views("petrov"), s.views("sidorov")}; got != c.want {
				t.Errorf("got %v, want %v", got, c.want)
			}
			for _, login := range []string{"petrov", "sidorov"} {
				if s.User("orlova").Do(http.MethodDelete, "/v1/suspensions/"+login, ""); !s.views(login) {
					t.Errorf("%s cannot be resumed", login)
				}
			}
		})
	}
}
