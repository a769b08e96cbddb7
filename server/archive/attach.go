package archive

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"

	"dopusk/data/catalog"
	"dopusk/data/files"
	"dopusk/server/internal/audit"
)

// Files are committed in groups, so an interruption loses little, and other writers get their turn.
const attachGroupFiles, attachGroupBytes = 256, 256 << 20

// AttachOptions name a folder tree of documents.
type AttachOptions struct {
	Dir    string
	DryRun bool
}

// An AttachReport tells what became of each file.
type AttachReport struct {
	Attached, Replaced, Unchanged int
	Unmatched                     []LeftFile // whose names lead to no one card
	Unread                        []LeftFile
}

// A LeftFile is one that was not filed.
type LeftFile struct{ Path, Cause string }

// Attach files each document of a tree under the card that its name starts with.
// A content that the file has ever had there is passed over, so it can be run again.
func (a *Archive) Attach(ctx context.Context, options AttachOptions, progress Progress) (AttachReport, error) {
	if err := a.Load(ctx); err != nil {
		return AttachReport{}, err
	}
	job := &attachJob{archive: a, options: options, seen: map[[2]string]firstFile{}}
	defer job.discard()
	paths, err := job.list(ctx)
	for i := 0; i < len(paths) && err == nil; i++ {
		progress.tell("attaching", int64(i), int64(len(paths)))
		if err = job.take(ctx, paths[i]); err == nil && (len(job.group) >= attachGroupFiles || job.groupBytes >= attachGroupBytes) {
			err = job.commit(ctx)
		}
	}
	if err == nil {
		err = job.commit(ctx)
	}
	return job.report, err
}

type attachJob struct {
	archive *Archive
	options AttachOptions
	report  AttachReport
	seen    map[[2]string]firstFile // by designation and name

	group      []attachment
	groupBytes int64
}

type firstFile struct{ path, hash string }

type attachment struct {
	path, designation, name string
	content                 *files.Staged
}

func (j *attachJob) list(ctx context.Context) (paths []string, err error) {
	root, err := filepath.EvalSymlinks(j.options.Dir)
	if err != nil {
		return nil, err
	}
	state, err := os.Stat(j.archive.options.State)
	if err != nil {
		return nil, err
	}
	err = filepath.WalkDir(root, func(full string, entry fs.DirEntry, err error) error {
		below, _ := filepath.Rel(root, full) // cannot fail below root
		switch {
		case full == root && err == nil && !entry.IsDir():
			return fmt.Errorf("%s is a file, and a folder belongs here", j.options.Dir)
		case full == root:
			return err
		case err != nil:
			j.unread(below, err)
		case entry.IsDir():
			if info, err := entry.Info(); isLitter(entry.Name()) || err == nil && os.SameFile(info, state) {
				return filepath.SkipDir
			}
		case isLitter(entry.Name()):
		case !entry.Type().IsRegular(): // a link could bring in any file that the server may read
			j.unmatched(below, errors.New("it is a link or a device, not a plain file"))
		default:
			paths = append(paths, filepath.ToSlash(below))
		}
		return ctx.Err()
	})
	return paths, err
}

func (j *attachJob) unmatched(path string, cause error) {
	j.report.Unmatched = append(j.report.Unmatched, LeftFile{path, cause.Error()})
}

func (j *attachJob) unread(path string, cause error) {
	if fault, ok := errors.AsType[*fs.PathError](cause); ok {
		cause = fault.Err
	}
	j.report.Unread = append(j.report.Unread, LeftFile{path, cause.Error()})
}

func (j *attachJob) take(ctx context.Context, below string) error {
	name, err := cleanFileName(path.Base(below))
	if err != nil {
		j.unmatched(below, err)
		return nil
	}
	card, err := reading(ctx, j.archive, func(v *view) (*catalog.Card, error) { return v.cardNamedBy(name) })
	if errors.Is(err, ErrNotFound) {
		j.unmatched(below, err)
		return ctx.Err()
	} else if err != nil {
		return err
	}
	source, err := os.Open(filepath.Join(j.options.Dir, below))
	if err != nil {
		j.unread(below, err)
		return ctx.Err()
	}
	defer source.Close()
	hash, _, err := files.Hash(source)
	if err != nil {
		j.unread(below, err)
		return ctx.Err()
	}

	key, versions := [2]string{card.Designation, name}, versionsOf(card, name)
	first, twice := j.seen[key]
	switch {
	case slices.ContainsFunc(versions, func(v catalog.Version) bool { return v.SHA256 == hash }) || twice && first.hash == hash:
		j.report.Unchanged++
	case twice: // nothing says which of the two is the newer
		j.unmatched(below, fmt.Errorf("%s has the same name and another content: rename one of them", first.path))
	default:
		err = j.stage(attachment{path: below, designation: card.Designation, name: name}, source, versions != nil)
	}
	if !twice {
		j.seen[key] = firstFile{below, hash}
	}
	return errors.Join(err, ctx.Err())
}

func (j *attachJob) stage(file attachment, source *os.File, replaces bool) (err error) {
	if replaces {
		j.report.Replaced++
	} else {
		j.report.Attached++
	}
	if j.options.DryRun {
		return nil
	}
	if _, err := source.Seek(0, io.SeekStart); err != nil {
		return err
	}
	if file.content, err = j.archive.files.Stage(source); err != nil {
		return err
	}
	j.group, j.groupBytes = append(j.group, file), j.groupBytes+file.content.Size
	return nil
}

func (j *attachJob) commit(ctx context.Context) error {
	if len(j.group) == 0 {
		return nil
	}
	defer j.discard()
	v, done, err := j.archive.beginWrite(ctx)
	if err != nil {
		return err
	}
	defer done()
	var records []*audit.Record
	changed := map[string]*catalog.Card{}
	for _, file := range j.group {
		if changed[file.designation] == nil {
			stored, err := v.cards.Cards(file.designation)
			if err != nil {
				return err
			}
			if changed[file.designation] = stored[0]; stored[0] == nil {
				return fmt.Errorf("%s was deleted while %s was being attached: run the command again", file.designation, file.path)
			}
		}
		if err := addVersion(changed[file.designation], file.name, file.content, "", j.archive.options.Now()); err != nil {
			return err
		}
		r := j.archive.newRecord("attach", Caller{}, v)
		r.Input.Document, r.Result.Allow = file.designation, true
		detail(r, "file", file.name, "sha256", file.content.Hash)
		records = append(records, r)
	}
	if err := cmp.Or(j.archive.audit.Append(records...), j.archive.audit.Sync()); err != nil {
		return err
	}
	cards, err := v.cards.Put(slices.Collect(maps.Values(changed))...)
	if err != nil {
		return j.archive.closeRecord(j.archive.newRecord("attach", Caller{}, v), err)
	}
	j.archive.view.Store(&view{v.rules, cards})
	j.archive.mergeIfDue(ctx)
	return nil
}

func (j *attachJob) discard() {
	for _, file := range j.group {
		file.content.Discard()
	}
	j.group, j.groupBytes = nil, 0
}
