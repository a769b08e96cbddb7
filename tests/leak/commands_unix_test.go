//go:build unix

package leak

import (
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"dopusk/tests/internal/program"
)

func TestCommandThatFailsRepeatsNoSecret(t *testing.T) {
	program.Need(t, "git")
	refusing := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusForbidden) }))
	defer refusing.Close()
	dir, host := t.TempDir(), refusing.Listener.Addr().String()
	program.Run(t, dir, "init")
	must(t, os.WriteFile(filepath.Join(dir, "secret"), []byte(password), 0o600))
	token := strings.TrimSpace(program.Run(t, dir, "token", "create", "--app", "cad"))

	const serve = "serve --listen 127.0.0.1:0 "
	for _, line := range []string{
		"check --ref main --rules http://reader:" + password + "@" + host + "/rules.git",
		"check --ref main --rules http://" + password + "@" + host + "/rules.git",
		"check --rules http://reader:" + password + "@" + host + "/rules.git",
		"diff HEAD~1 HEAD --rules http://reader:" + password + "@" + host + "/rules.git",
		serve + "--ref main --rules http://reader:" + password + "@" + host + "/rules.git#rules",
		serve + "--tls-cert secret --tls-key secret",
		serve + "--signing-key secret",
		serve + "--keytab secret",
		serve + "--oidc-client-secret-file secret --oidc-issuer nowhere --oidc-client-id archive",
		"bundle build -o bundle.tar.gz --signing-key secret",
		"staff import ldaps://" + host + "/dc=example --bind-dn cn=reader --bind-password-file secret",
		"staff import ldaps://reader:" + password + "@" + host + "/dc=example",
		"check http://reader:" + password + "@" + host + "/rules.git",
		"passwd nobody",
		"token revoke " + token + "x",
	} {
		command := program.Command(t, dir, strings.Fields(line)...)
		command.Stdin = strings.NewReader(password + "\n")
		p := program.Start(t, command)
		if p.Wait() == nil || p.Log() == "" {
			t.Errorf("dopusk %s did not fail with a message: %s", line, p.Log())
		}
		expectNo(t, password, "dopusk "+line, p.Log())
		expectNo(t, token, "dopusk "+line, p.Log())
	}
}

func TestNoPartOfAnOddPasswordIsPrinted(t *testing.T) {
	program.Need(t, "git")
	refusing := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusForbidden) }))
	defer refusing.Close()
	dir := t.TempDir()
	for _, odd := range []string{"/", "//", "#", "?", "@", " ", "\n", `"`, `\`, "%", "%2F", ":", "я"} {
		address := "http://reader:Zq7" + odd + "Wx9@" + refusing.Listener.Addr().String() + "/rules.git"
		for _, line := range []string{
			"check --ref main --rules URL", "check --rules URL", "check URL", "check --ref main", "serve --listen 127.0.0.1:0 --ref main",
			"diff HEAD~1 HEAD", "diff URL HEAD --rules .", "init", "classify X-1",
		} {
			args := strings.Fields(line)
			if i := slices.Index(args, "URL"); i >= 0 {
				args[i] = address
			}
			command := program.Command(t, dir, args...)
			command.Env = append(command.Environ(), "DOPUSK_RULES="+address)
			p := program.Start(t, command)
			if p.Wait() == nil || p.Log() == "" || strings.Contains(p.Log(), "Zq7") || strings.Contains(p.Log(), "Wx9") {
				t.Errorf("dopusk %s with %q must fail and hide the password: %s", line, odd, p.Log())
			}
		}
	}
}

func TestTheStateIsItsOwnersAloneWhateverTheUmask(t *testing.T) {
	dir := t.TempDir()
	program.Build(t)
	defer syscall.Umask(syscall.Umask(0))
	must(t, os.CopyFS(filepath.Join(dir, "rules"), officeRules))
	must(t, os.Mkdir(filepath.Join(dir, "state"), 0o777))
	must(t, os.Mkdir(filepath.Join(dir, "scans"), 0o777))
	must(t, os.WriteFile(filepath.Join(dir, "cards.csv"), []byte("designation,label\n"+drawing+",open\n"), 0o666))
	must(t, os.WriteFile(filepath.Join(dir, "scans", drawing+".txt"), []byte(hiddenText), 0o666))

	program.Serve(t, dir)
	for _, line := range []string{
		"import cards.csv", "attach scans", "token create --app cad", "passwd reader --generate", "backup backup.tar", "restore backup.tar --state new/state",
	} {
		program.Run(t, dir, strings.Fields(line)...)
	}
	seen := 0
	for _, root := range []string{"state", "backup.tar", "new/state"} {
		must(t, filepath.Walk(filepath.Join(dir, root), func(path string, info fs.FileInfo, err error) error {
			if seen++; err == nil && info.Mode().Perm()&0o077 != 0 {
				t.Errorf("%s has the mode %v", path, info.Mode())
			}
			return err
		}))
	}
	if seen < 25 {
		t.Errorf("only %d files were looked at", seen)
	}
}
