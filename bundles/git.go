package bundles

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"dopusk/data/access"
	"dopusk/internal/message"
)

// gitDeadline bounds one run of git, so that a remote which hangs shows as one that is down.
const gitDeadline = 30 * time.Second

// bareSuffix ends the name of a bare repository that is meant as one. With safe.bareRepository=explicit git still refuses
// any other, such as one that a commit has planted in the rules folder.
const bareSuffix = ".git"

// git runs the program in a folder, and returns what it printed.
func git(ctx context.Context, dir, input string, args ...string) ([]byte, error) {
	limited, cancel := context.WithTimeout(ctx, gitDeadline)
	defer cancel()
	if strings.HasSuffix(filepath.Clean(dir), bareSuffix) {
		args = append([]string{"-c", "safe.bareRepository=all"}, args...) // --git-dir would skip the check of the owner too
	}
	command := exec.CommandContext(limited, "git", append([]string{"-C", dir, "--no-replace-objects"}, args...)...)
	command.Env = append(slices.DeleteFunc(os.Environ(), namesRepository), "GIT_TERMINAL_PROMPT=0", "LC_ALL=C")
	command.Stdin, command.WaitDelay = strings.NewReader(input), time.Second
	out, err := command.Output()
	exit, failed := errors.AsType[*exec.ExitError](err)
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case limited.Err() != nil:
		return nil, message.New("source.GitTooSlow", gitDeadline)
	case errors.Is(err, exec.ErrNotFound):
		return nil, message.New("source.NoGit")
	case failed:
		return nil, errors.New(cmp.Or(strings.Join(strings.Fields(string(exit.Stderr)), " "), exit.Error()))
	}
	return out, err
}

// namesRepository is true of the variables that a git hook would pass down, and that outrank -C.
func namesRepository(variable string) bool {
	name, _, _ := strings.Cut(variable, "=")
	return slices.Contains([]string{"GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_PREFIX"}, name)
}

// ReadCommit reads what a folder of a git repository held at a revision, such as HEAD~1 or origin/main.
func ReadCommit(ctx context.Context, dir, revision string) (*Source, error) {
	if strings.Contains(dir, "://") { // git would repeat it, with its password in any shape
		return nil, errors.New("--rules is a URL, and revisions are read only from a local repository")
	}
	commit, folder, err := resolve(ctx, dir, revision)
	if err != nil {
		return nil, err
	}
	files, err := readTree(ctx, dir, commit, folder)
	return &Source{Root: dir, Commit: commit, Files: files}, err
}

// resolve also returns where dir lies in its repository.
func resolve(ctx context.Context, dir, revision string) (commit, folder string, err error) {
	prefix, err := git(ctx, dir, "", "rev-parse", "--show-prefix")
	if err != nil {
		return "", "", message.Wrap(err, "source.NotRepository", dir, err)
	}
	out, err := git(ctx, dir, "", "rev-parse", "--verify", "--quiet", "--end-of-options", revision+"^{commit}")
	if err != nil {
		return "", "", cmp.Or[error](ctx.Err(), message.New("source.NoCommit", dir, revision))
	}
	return strings.TrimSpace(string(out)), strings.TrimSuffix(string(prefix), "\n"), nil
}

// readTree takes a folder that is empty or ends in a slash.
func readTree(ctx context.Context, repository, commit, folder string) ([]access.File, error) {
	listing, err := git(ctx, repository, "", "ls-tree", "-r", "-z", "--full-tree", commit)
	if err != nil {
		return nil, err
	}
	var names []string
	var requests strings.Builder
	for line := range strings.SplitSeq(strings.TrimSuffix(string(listing), "\x00"), "\x00") {
		entry, path, _ := strings.Cut(line, "\t")
		name, inside := strings.CutPrefix(path, folder)
		switch isLink := strings.HasPrefix(entry, "120000"); {
		case !inside || strings.Contains("/"+name, "/."):
		case strings.HasPrefix(entry, "160000"): // to pass over it might be to pass over denials
			return nil, message.New("source.Submodule", path)
		case !isYAML(name) && !isRego(name) && !isLink:
		case strings.ContainsAny(name, "\r\n"):
			return nil, message.New("source.LineBreak", path)
		default:
			names = append(names, name)
			fmt.Fprintf(&requests, "%s:%s\n", commit, path)
		}
	}
	out, err := git(ctx, repository, requests.String(), "cat-file", "--batch=%(objecttype) %(objectsize)", "--follow-symlinks")
	if err != nil {
		return nil, err
	}
	return readBlobs(bufio.NewReader(bytes.NewReader(out)), names)
}

func readBlobs(batch *bufio.Reader, names []string) (files []access.File, err error) {
	for _, name := range names {
		var kind string
		var size int
		if _, err := fmt.Fscanln(batch, &kind, &size); err != nil || kind != "blob" || size > maxFileSize {
			return nil, message.New("source.BadFileInCommit", name, maxFileSize>>20)
		}
		data := make([]byte, size+len("\n"))
		if _, err := io.ReadFull(batch, data); err != nil {
			return nil, err
		}
		if isYAML(name) || isRego(name) {
			files = append(files, access.File{Name: name, Data: data[:size]})
		}
	}
	return files, nil
}
