package transfer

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
	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/input"
	"dopusk/server/archive/internal/refusal"
	"dopusk/server/archive/internal/versions"
	"dopusk/server/internal/audit"
	"dopusk/server/internal/stores"
)

// Files are committed in groups, so an interruption loses little, and other writers get their turn.
const attachGroupFiles, attachGroupBytes = 256, 256 << 20

// AttachOptions name a folder tree of documents.
type AttachOptions struct {
	Dir     string
	DryRun  bool
	ByField string // the field whose values the files' names start with, in the place of designations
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
func (s *Service) Attach(ctx context.Context, options AttachOptions, progress core.Progress) (AttachReport, error) {
	if _, err := s.View(ctx); err != nil {
		return AttachReport{}, err
	}
	job := &attachJob{service: s, options: options, seen: map[[2]string]firstFile{}}
	defer job.discard()
	paths, err := job.list(ctx)
	if job.cardOf = cardNamedBy; err == nil && options.ByField != "" {
		job.cardOf, err = byField(ctx, s.Loaded(), options.ByField, paths)
	}
	for i := 0; i < len(paths) && err == nil; i++ {
		core.Tell(progress, "attaching", int64(i), int64(len(paths)))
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
	service *Service
	options AttachOptions
	cardOf  cardFinder
	report  AttachReport
	seen    map[[2]string]firstFile // by designation and name

	group      []attachment
	groupBytes int64
}

type firstFile struct{ path, hash string }

type attachment struct {
	path, designation, name string
	content                 stores.Upload
}

// isOwn is true of a folder in which the archive keeps things. Beside a shared state, a command may have none.
func (s *Service) isOwn(folder fs.FileInfo) bool {
	return slices.ContainsFunc(s.Folders, func(path string) bool {
		own, err := os.Stat(path)
		return err == nil && os.SameFile(own, folder)
	})
}

func (j *attachJob) list(ctx context.Context) (paths []string, err error) {
	root, err := filepath.EvalSymlinks(j.options.Dir)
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
			if info, err := entry.Info(); isLitter(entry.Name()) || err == nil && j.service.isOwn(info) {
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
	name, err := input.CleanFileName(path.Base(below))
	if err != nil {
		j.unmatched(below, err)
		return nil
	}
	card, err := j.cardOf(j.service.Loaded(), name)
	if errors.Is(err, refusal.ErrNotFound) {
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

	key, kept := [2]string{card.Designation, name}, versions.Of(card, name)
	first, twice := j.seen[key]
	switch {
	case slices.ContainsFunc(kept, func(v catalog.Version) bool { return v.SHA256 == hash }) || twice && first.hash == hash:
		j.report.Unchanged++
	case twice: // nothing says which of the two is the newer
		j.unmatched(below, fmt.Errorf("%s has the same name and another content: rename one of them", first.path))
	default:
		err = j.stage(ctx, attachment{path: below, designation: card.Designation, name: name}, source, kept != nil)
	}
	if !twice {
		j.seen[key] = firstFile{below, hash}
	}
	return errors.Join(err, ctx.Err())
}

func (j *attachJob) stage(ctx context.Context, file attachment, source *os.File, replaces bool) (err error) {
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
	if file.content, err = j.service.Blobs.Stage(ctx, source); err != nil {
		return err
	}
	j.group, j.groupBytes = append(j.group, file), j.groupBytes+file.content.Size()
	return nil
}

// commit keeps the contents first, so that it holds the lock only for the cards.
func (j *attachJob) commit(ctx context.Context) error {
	if len(j.group) == 0 {
		return nil
	}
	defer j.discard()
	if err := j.keep(ctx); err != nil {
		return err
	}
	return j.service.Locked(ctx, func(v *core.View) error {
		if err := j.keep(ctx); err != nil { // another process may have pruned while this one stood still
			return err
		}
		return j.store(v)
	})
}

func (j *attachJob) keep(ctx context.Context) error {
	for _, file := range j.group {
		if err := file.content.Keep(ctx); err != nil {
			return err
		}
	}
	return nil
}

func (j *attachJob) store(v *core.View) error {
	s := j.service
	var records []*audit.Record
	changed := map[string]*catalog.Card{}
	for _, file := range j.group {
		if changed[file.designation] == nil {
			stored, err := v.Cards.Cards(file.designation)
			if err != nil {
				return err
			}
			if changed[file.designation] = stored[0]; stored[0] == nil {
				return fmt.Errorf("%s was deleted while %s was being attached: run the command again", file.designation, file.path)
			}
		}
		versions.Add(changed[file.designation], file.name, file.content, "", "", s.Now())
		r := s.NewRecord("attach", core.Caller{}, v)
		r.Input.Document, r.Result.Allow = file.designation, true
		core.Detail(r, "file", file.name, "sha256", file.content.Hash())
		records = append(records, r)
	}
	if err := cmp.Or(s.Audit.Append(records...), s.Audit.Sync()); err != nil {
		return err
	}
	cards, err := v.Cards.Put(slices.Collect(maps.Values(changed))...)
	if err != nil {
		return s.CloseRecord(s.NewRecord("attach", core.Caller{}, v), err)
	}
	s.SetCards(cards)
	return nil
}

func (j *attachJob) discard() {
	for _, file := range j.group {
		file.content.Close()
	}
	j.group, j.groupBytes = nil, 0
}
