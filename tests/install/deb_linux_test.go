package install_test

import (
	"debug/elf"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"dopusk/tests/internal/program"
)

const (
	fileVersion = "1.2.3-rc.1"
	debVersion  = "1.2.3~rc.1"
	unitPath    = "/usr/lib/systemd/system/dopusk.service"
)

func TestDebFromInstallToPurge(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"dpkg", "systemd-sysusers", "systemd-tmpfiles", "systemd-analyze"} {
		program.Need(t, name)
	}
	dist := makeDist(t, "TARGETS=linux/"+runtime.GOARCH)
	deb := filepath.Join(dist, "dopusk_"+debVersion+"_"+runtime.GOARCH+".deb")
	s := newSystem(t)
	s.dpkg("--install", deb)

	checkStatic(t, s.path("/usr/bin/dopusk"), runtime.GOARCH)
	if got := run(t, s.dopusk("version")); !strings.HasPrefix(got, versionLine) {
		t.Errorf("the version is %q, want %s", got, tag)
	}
	for shell, path := range map[string]string{
		"bash": "bash-completion/completions/dopusk", "zsh": "zsh/vendor-completions/_dopusk", "fish": "fish/vendor_completions.d/dopusk.fish",
	} {
		if s.read("/usr/share/"+path) != run(t, s.dopusk("completion", shell)) {
			t.Errorf("%s is not the completion for %s", path, shell)
		}
	}
	s.checkUnit()
	settings := s.unit("EnvironmentFile")
	help := run(t, s.dopusk("serve", "--help"))
	for _, variable := range regexp.MustCompile(`DOPUSK_\w+`).FindAllString(s.read(settings), -1) {
		if !strings.Contains(help, "($"+variable+")") {
			t.Errorf("%s has %s, which serve does not read", settings, variable)
		}
	}

	run(t, s.dopusk("init"))
	server, url := serve(t, s.asService(strings.Fields(s.unit("ExecStart"))...))
	token := fill(t, s.dopusk)
	checkDecisions(t, url, token)
	server.Stop()
	if _, err := os.Stat(s.path("/var/lib", s.unit("StateDirectory"), "state/catalog.db")); err != nil {
		t.Errorf("the state is not where the unit may write: %v", err)
	}

	edited := s.read(settings) + "DOPUSK_LOG_FORMAT=json\n"
	must(t, os.WriteFile(s.path(settings), []byte(edited), 0o644))
	for _, step := range [][]string{{"--install", deb}, {"--remove", "dopusk"}} {
		if s.dpkg(step...); s.read(settings) != edited {
			t.Errorf("%s lost the admin's settings", step[0])
		}
	}
	s.dpkg("--purge", "dopusk")
	if _, err := os.Stat(s.path(settings)); err == nil {
		t.Errorf("a purge left %s", settings)
	}

	s.dpkg("--install", deb)
	server, url = serve(t, s.asService(strings.Fields(s.unit("ExecStart"))...))
	checkDecisions(t, url, token) // the rules, the card and the token have outlived the purge
	server.Stop()
}

// A system is a temporary root that packages are installed in.
type system struct {
	t    *testing.T
	root string
}

func newSystem(t *testing.T) system {
	s := system{t, t.TempDir()}
	must(t, os.Chmod(filepath.Dir(s.root), 0o711), os.Chmod(s.root, 0o755)) // for the service's user
	must(t, os.MkdirAll(s.path("/var/lib/dpkg"), 0o755))
	return s
}

func (s system) path(parts ...string) string { return filepath.Join(s.root, filepath.Join(parts...)) }

func (s system) read(path string) string {
	s.t.Helper()
	text, err := os.ReadFile(s.path(path))
	must(s.t, err)
	return string(text)
}

// dpkg runs the package's scripts with DPKG_ROOT set, since the root has no shell to run them in.
func (s system) dpkg(args ...string) {
	s.t.Helper()
	run(s.t, in(s.root, "dpkg", append([]string{
		"--root=" + s.root, "--log=" + s.path("dpkg.log"), "--force-script-chrootless,not-root,bad-path,depends",
	}, args...)...))
}

// find returns the first group that a pattern matches in a file.
func (s system) find(path, pattern string) string {
	s.t.Helper()
	found := regexp.MustCompile("(?m)" + pattern).FindStringSubmatch(s.read(path))
	if found == nil {
		s.t.Fatalf("%s has nothing like %s", path, pattern)
	}
	return found[1]
}

func (s system) unit(key string) string { return s.find(unitPath, "^"+key+"=(.*)") }

func (s system) dopusk(args ...string) *exec.Cmd {
	return s.asService(append([]string{"/usr/bin/dopusk"}, args...)...)
}

// asService gives a command the unit's folder and variables, with their paths moved under the root.
// Only root can give it the unit's user too.
func (s system) asService(line ...string) *exec.Cmd {
	command := in(s.path(s.unit("WorkingDirectory")), s.path(line[0]), line[1:]...)
	for _, variable := range regexp.MustCompile(`(?m)^\w+=.*`).FindAllString(s.read(s.unit("EnvironmentFile")), -1) {
		command.Env = append(command.Env, strings.Replace(variable, "=/", "="+s.root+"/", 1))
	}
	user, errUser := strconv.ParseUint(s.find("/etc/passwd", "^"+s.unit("User")+`:x:(\d+):`), 10, 32)
	group, errGroup := strconv.ParseUint(s.find("/etc/group", "^"+s.unit("User")+`:x:(\d+):`), 10, 32)
	must(s.t, errUser, errGroup)
	if os.Getuid() == 0 {
		command.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: uint32(user), Gid: uint32(group)}}
	}
	return command
}

func (s system) checkUnit() {
	unit := filepath.Join(s.t.TempDir(), "dopusk.service")
	must(s.t, os.WriteFile(unit, []byte(strings.Replace(s.read(unitPath), "ExecStart=", "ExecStart="+s.root, 1)), 0o644))
	// A misspelt key is only a warning, and the machine's own units may have warnings too.
	if out, err := exec.Command("systemd-analyze", "verify", unit).CombinedOutput(); err != nil || strings.Contains(string(out), "dopusk.service") {
		s.t.Errorf("systemd finds fault with the unit: %v\n%s", err, out)
	}
	run(s.t, exec.Command("systemd-analyze", "security", "--offline=true", "--threshold=16", unit)) // 1.6 of 10
}

func checkStatic(t *testing.T, path, arch string) {
	t.Helper()
	binary, err := elf.Open(path)
	must(t, err)
	defer binary.Close()
	if want := map[string]elf.Machine{"amd64": elf.EM_X86_64, "arm64": elf.EM_AARCH64}[arch]; binary.Machine != want {
		t.Errorf("%s is for %v, want %v", path, binary.Machine, want)
	}
	if slices.ContainsFunc(binary.Progs, func(p *elf.Prog) bool { return p.Type == elf.PT_INTERP }) {
		t.Errorf("%s is not static", path)
	}
}
