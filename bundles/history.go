package bundles

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"dopusk/data/access"
	"dopusk/internal/message"
)

// ErrNoCommit is returned for an id that is not in the history of the rules.
var ErrNoCommit error = message.New("save.NoCommit")

var commitPattern = regexp.MustCompile(`^[0-9a-f]{7,64}$`)

// A Commit is one step in the history of the rules.
type Commit struct {
	ID, Author, Message string
	Time                time.Time
}

// History lists the commits that changed the rules folder, newest first. It takes what was last read from the origin.
func (o Origin) History(ctx context.Context, known *Source, limit int) (commits []Commit, err error) {
	r, err := o.repository(ctx, known)
	if r == nil || err != nil {
		return nil, err
	}
	log, err := r.git(ctx, "", "rev-list", "--first-parent", "--encoding=UTF-8", "--format=%an%n%at%n%B%x00", "--max-count="+strconv.Itoa(limit),
		r.head, "--", r.pathspec())
	for entry := range strings.SplitSeq(log, "\x00") {
		if fields := strings.SplitN(strings.TrimPrefix(entry, "\n"), "\n", 4); len(fields) == 4 {
			seconds, _ := strconv.ParseInt(fields[2], 10, 64)
			commits = append(commits, Commit{strings.TrimPrefix(fields[0], "commit "), fields[1], strings.TrimSpace(fields[3]), time.Unix(seconds, 0).UTC()})
		}
	}
	return commits, err
}

// pathspec names the rules folder from where git runs.
func (r *repository) pathspec() string {
	if r.url != "" && r.folder != "" {
		return r.folder
	}
	return "."
}

// At returns the rules as a commit in their history has them.
func (o Origin) At(ctx context.Context, known *Source, commit string) (*Source, error) {
	r, err := o.holding(ctx, known, commit)
	if err != nil {
		return nil, err
	}
	files, err := readTree(ctx, r.dir, commit, r.folder)
	return &Source{Root: known.Root, Commit: commit, Files: files}, err
}

func (o Origin) holding(ctx context.Context, known *Source, commit string) (*repository, error) {
	r, err := o.repository(ctx, known)
	if err != nil {
		return nil, err
	}
	if r == nil || !commitPattern.MatchString(commit) {
		return nil, ErrNoCommit
	}
	if _, err := r.git(ctx, "", "merge-base", "--is-ancestor", commit, r.head); err != nil {
		return nil, errors.Join(ErrNoCommit, ctx.Err())
	}
	return r, nil
}

// Without returns the known rules with one commit undone, or [ErrConflict] if the same lines have changed since.
func (o Origin) Without(ctx context.Context, known *Source, commit string) (*Source, error) {
	r, err := o.holding(ctx, known, commit)
	if err != nil {
		return nil, err
	}
	var before, after Source
	if after.Files, err = readTree(ctx, r.dir, commit, r.folder); err != nil {
		return nil, err
	}
	if parent, _ := r.git(ctx, "", "rev-parse", "--verify", "--quiet", commit+"^"); parent != "" {
		if before.Files, err = readTree(ctx, r.dir, parent, r.folder); err != nil {
			return nil, err
		}
	}
	files := slices.Clone(known.Files)
	for _, undo := range after.rewrites(&before) {
		data, err := undo.onto(ctx, known.data(undo.name))
		if err != nil {
			return nil, err
		}
		if files = slices.DeleteFunc(files, func(file access.File) bool { return file.Name == undo.name }); data != nil {
			files = append(files, access.File{Name: undo.name, Data: data})
		}
	}
	return known.With(files), nil
}

// onto makes the same change in a file that may have moved on.
func (r rewrite) onto(ctx context.Context, now []byte) ([]byte, error) {
	conflict := message.Wrap(ErrConflict, "save.SameLines", ErrConflict, r.name)
	switch {
	case sameData(now, r.old), sameData(now, r.new):
		return r.new, nil
	case now == nil || r.old == nil || r.new == nil:
		return nil, conflict
	}
	dir, err := os.MkdirTemp("", "dopusk-merge-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	for name, data := range map[string][]byte{"now": now, "old": r.old, "new": r.new} {
		if err := os.WriteFile(filepath.Join(dir, name), data, 0o600); err != nil {
			return nil, err
		}
	}
	merged, err := git(ctx, dir, "", "merge-file", "--stdout", "--quiet", "now", "old", "new")
	if err != nil {
		return nil, errors.Join(conflict, ctx.Err())
	}
	return merged, nil
}
