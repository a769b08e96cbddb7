package loss

import (
	"encoding/json"
	"net/http"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestWhatAReleaseStoredOpensWhole(t *testing.T) {
	t.Parallel()
	for _, fixture := range fixtures(t, "release") {
		t.Run(fixture, func(t *testing.T) {
			dir := unpack(t, fixture)
			kept := readKept(t, dir)
			kept.check(&office{t: t, dir: dir})

			restored := &office{t: t, dir: t.TempDir()}
			restored.run("restore", filepath.Join(dir, "backup.tar"))
			kept.withoutSessions().check(restored)
		})
	}
}

func readKept(t *testing.T, dir string) (kept keptRelease) {
	must(t, json.Unmarshal([]byte(read(t, filepath.Join(dir, "kept.json"))), &kept))
	return kept
}

// withoutSessions is what a backup holds.
func (k keptRelease) withoutSessions() keptRelease {
	answers := k.Answers
	k.Answers = nil
	for _, answer := range answers {
		if answer.As.Header != "Cookie" {
			k.Answers = append(k.Answers, answer)
		}
	}
	return k
}

// check serves the office's state with no rules folder, compares it with the record, and writes to it.
func (k keptRelease) check(o *office) {
	t := o.t
	o.serve()
	for _, want := range k.Answers {
		got := o.send(want.As, http.MethodGet, want.Path, "")
		var wantJSON, gotJSON any
		switch {
		case got.Status != want.Status:
			t.Errorf("%s: got %d %.300s, want %d", want.Path, got.Status, got.Body, want.Status)
		case json.Unmarshal([]byte(want.Body), &wantJSON) == nil:
			must(t, json.Unmarshal([]byte(got.Body), &gotJSON))
			if diff := cmp.Diff(wantJSON, onlyMembersOf(wantJSON, gotJSON)); diff != "" {
				t.Errorf("%s (-kept +read):\n%.2000s", want.Path, diff)
			}
		case strings.Contains(want.Path, "/files/") && want.Status == http.StatusOK && got.Body != want.Body:
			t.Errorf("%s: got %q, want %q", want.Path, got.Body, want.Body)
		default:
			expectIn(t, got.Body, want.Body)
		}
	}
	for user, password := range k.Passwords {
		if _, isRight := o.signIn(user, password); !isRight {
			t.Errorf("the password of %s is lost", user)
		}
	}
	if diff := cmp.Diff(cardsIn(t, k.Export), o.exported()); diff != "" {
		t.Errorf("the export (-kept +read):\n%.2000s", diff)
	}
	expectIn(t, regexp.MustCompile(`(?m) +used=\S+$`).ReplaceAllString(o.run("token", "list"), ""), k.Tokens) // this check has used them
	expectIn(t, o.run("verify"), k.Verified)
	if !strings.HasPrefix(o.run("audit", "show"), k.Audit) {
		t.Error("the audit log does not start with the kept records")
	}
	o.pipe("designation,label\nLATER,open\n", "import", "-")
	o.run("audit", "verify", "--head", k.AuditHead)
	o.server.Stop()
}

// onlyMembersOf leaves out the members that a later version has added to an answer.
func onlyMembersOf(kept, got any) any {
	switch got := got.(type) {
	case map[string]any:
		members, _ := kept.(map[string]any)
		for name := range got {
			if member, wasThere := members[name]; wasThere {
				got[name] = onlyMembersOf(member, got[name])
			} else if len(members) > 0 { // what was empty must stay so
				delete(got, name)
			}
		}
	case []any:
		items, _ := kept.([]any)
		for i := range min(len(got), len(items)) {
			got[i] = onlyMembersOf(items[i], got[i])
		}
	}
	return got
}
