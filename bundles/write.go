package bundles

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/rogpeppe/go-internal/diff"

	"dopusk/data/access"
	"dopusk/internal/message"
)

// Why a write is refused. The error's text says more.
var (
	ErrConflict   error = message.New("save.Conflict")
	ErrOvertaken        = message.Wrap(ErrConflict, "save.Overtaken", ErrConflict) // so it may help to read them again
	ErrUnwritable error = message.New("save.Unwritable")
)

func unwritable(cause error) error {
	return message.Wrap(errors.Join(ErrUnwritable, cause), "save.Because", ErrUnwritable, cause)
}

// A rewrite is one file's change. Nil stands for a file that is not there.
type rewrite struct {
	name     string
	old, new []byte
}

func (s *Source) data(name string) []byte {
	for _, file := range s.Files {
		if file.Name == name {
			return append([]byte{}, file.Data...)
		}
	}
	return nil
}

func sameData(a, b []byte) bool { return (a == nil) == (b == nil) && bytes.Equal(a, b) }

func (s *Source) rewrites(next *Source) (all []rewrite) {
	var names []string
	for _, file := range slices.Concat(s.Files, next.Files) {
		names = append(names, file.Name)
	}
	slices.Sort(names)
	for _, name := range slices.Compact(names) {
		if r := (rewrite{name, s.data(name), next.data(name)}); !sameData(r.old, r.new) {
			all = append(all, r)
		}
	}
	return all
}

func reversed(rewrites []rewrite) (back []rewrite) {
	for _, r := range rewrites {
		back = append(back, rewrite{r.name, r.new, r.old})
	}
	return back
}

// With returns what the folder would be if it held just these files.
func (s *Source) With(files []access.File) *Source {
	return &Source{Root: s.Root, Files: slices.SortedFunc(slices.Values(files), func(a, b access.File) int {
		return slices.Compare(strings.Split(a.Name, "/"), strings.Split(b.Name, "/")) // as ReadFolder, for the same ID
	})}
}

// Patch is a unified diff from s to next, and empty if they are the same.
func (s *Source) Patch(next *Source) string {
	var patch []byte
	for _, r := range s.rewrites(next) {
		before, _ := access.File{Data: r.old}.Text()
		after, _ := access.File{Data: r.new}.Text()
		patch = append(patch, diff.Diff("a/"+r.name, before, "b/"+r.name, after)...)
	}
	return string(patch)
}

// WriteBack writes those of the files that differ into the folder that s was read from, and deletes none.
// It refuses with [ErrConflict] if the folder has changed since.
func (s *Source) WriteBack(files []access.File) error {
	if s.Commit != "" {
		return message.New("save.ReadOnlyCommit")
	}
	return s.write(slices.DeleteFunc(s.rewrites(s.With(files)), func(r rewrite) bool { return r.new == nil }))
}

// write has every new file on disk before it renames the first, so that a full disk changes nothing.
func (s *Source) write(rewrites []rewrite) error {
	drafts := make([]draft, len(rewrites))
	for i, r := range rewrites {
		err := drafts[i].prepare(s.Root, r)
		defer os.Remove(drafts[i].temporary)
		if err != nil {
			return unwritable(err)
		}
	}
	if now, err := ReadFolder(s.Root); err != nil {
		return err
	} else if changed := s.rewrites(now); changed != nil {
		return message.Wrap(ErrOvertaken, "save.SeeFile", ErrOvertaken, changed[0].name)
	}
	for i, d := range drafts {
		if err := d.place(); err != nil {
			return errors.Join(err, s.restore(rewrites[:i]))
		}
	}
	return nil
}

func (s *Source) restore(done []rewrite) (err error) {
	for _, r := range reversed(done) {
		var d draft
		fault := d.prepare(s.Root, r)
		if fault == nil {
			fault = d.place()
		}
		err = errors.Join(err, fault)
	}
	return err
}

// A draft is a file's next content, beside it under a name that readers skip. With none, the file is to go.
type draft struct{ path, temporary string }

func (d *draft) prepare(root string, r rewrite) error {
	if !filepath.IsLocal(r.name) || strings.Contains("/"+r.name, "/.") || !isYAML(r.name) && !isRego(r.name) {
		return message.New("save.BadName", r.name)
	}
	if d.path = filepath.Join(root, r.name); r.new == nil {
		return nil
	}
	if target, err := filepath.EvalSymlinks(d.path); err == nil { // a link stays one
		d.path = target
	}
	mode := fs.FileMode(0o644)
	if info, err := os.Stat(d.path); err == nil {
		mode = info.Mode().Perm()
	}
	if err := os.MkdirAll(filepath.Dir(d.path), 0o755); err != nil {
		return err
	}
	file, err := os.CreateTemp(filepath.Dir(d.path), ".dopusk-*")
	if err != nil {
		return err
	}
	d.temporary = file.Name()
	_, err = file.Write(r.new)
	return errors.Join(err, file.Chmod(mode), file.Sync(), file.Close())
}

func (d draft) place() error {
	if d.temporary == "" {
		return os.Remove(d.path)
	}
	return os.Rename(d.temporary, d.path)
}
