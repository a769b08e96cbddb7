package cards

import (
	"cmp"
	"context"
	"io"
	"iter"
	"slices"
	"strconv"
	"strings"

	"dopusk/data/access"
	"dopusk/data/catalog"
	"dopusk/internal/message"
	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/input"
	"dopusk/server/archive/internal/reading"
	"dopusk/server/archive/internal/refusal"
	"dopusk/server/archive/internal/versions"
	"dopusk/server/internal/stores"
)

// An Upload is a file on its way in. Its content must be read before the next file is asked for.
type Upload struct {
	Name    string
	Content io.Reader
}

// Uploads are the files of one request.
type Uploads = iter.Seq2[Upload, error]

// A Notice says why a file is uploaded. Both members may be empty.
type Notice struct {
	Replaces string // the file whose next version this is; it takes the new name
	Note     string // such as the number of the change notice
}

// maxUploads keeps one request from holding any number of files open.
const maxUploads = 200

type stagedFile struct {
	name string
	stores.Upload
}

type stagedFiles []stagedFile

func (files stagedFiles) close() {
	for _, file := range files {
		file.Close()
	}
}

// stage takes in each file that admit lets by. The result must be closed, also after an error.
func (s *Service) stage(ctx context.Context, uploads Uploads, admit func(name string) error) (files stagedFiles, err error) {
	for upload, err := range uploads {
		if err == nil {
			err = admit(upload.Name)
		}
		if err != nil {
			return files, err
		}
		name, err := input.CleanFileName(upload.Name)
		switch {
		case err != nil:
			return files, refusal.From(refusal.ErrInvalid, err)
		case len(files) == maxUploads:
			return files, refusal.New(refusal.ErrInvalid, "file.ManyAtOnce", maxUploads)
		case slices.ContainsFunc(files, func(f stagedFile) bool { return f.name == name }):
			return files, refusal.New(refusal.ErrInvalid, "file.SentTwice", name)
		}
		content, err := s.Blobs.Stage(ctx, upload.Content)
		if err != nil {
			return files, err
		}
		files = append(files, stagedFile{name, content})
	}
	return files, nil
}

// addTo keeps the contents, and notes them in the writer's record.
func (s *Service) addTo(ctx context.Context, w *core.Reader, card *catalog.Card, files stagedFiles, note string) error {
	var names, hashes, numbers []string
	for _, file := range files {
		if err := file.Keep(ctx); err != nil {
			return err
		}
		versions.Add(card, file.name, file.Upload, w.User, note, s.Now())
		i, last, _ := versions.Locate(card, file.name, 0) // it was just added
		names, hashes, numbers = append(names, file.name), append(hashes, file.Hash()), append(numbers, strconv.Itoa(card.Files[i].Number(last)))
	}
	core.Detail(w.Record, "file", strings.Join(names, ", "), "sha256", strings.Join(hashes, ", "), "version", strings.Join(numbers, ", "), "note", note)
	return nil
}

// PutFiles adds files to a card, or versions to its files: all or none, and on disk when it returns.
// It also tells whether the card has more files than before.
func (s *Service) PutFiles(ctx context.Context, caller core.Caller, t Target, notice Notice, uploads Uploads) (card reading.Card, isNew bool, err error) {
	// The right is checked twice: before any byte is taken, and under the lock, for an upload may take an hour.
	files, err := s.stage(ctx, uploads, func(name string) error {
		return s.checkAhead(ctx, "upload", caller, t.Subject, func(w *core.Reader) error {
			_, _, err := cardForUpload(w, t, name, notice)
			return err
		})
	})
	defer files.close()
	switch {
	case err != nil:
		return reading.Card{}, false, err
	case len(files) == 0:
		return reading.Card{}, false, refusal.New(refusal.ErrInvalid, "portal.NoFile")
	case len(files) > 1 && notice.Replaces != "":
		return reading.Card{}, false, refusal.New(refusal.ErrInvalid, "file.OneReplaces")
	}
	card, err = core.Write(ctx, s.Core, "upload", caller, t.Subject, func(w *core.Reader) (reading.Card, error) {
		stored, note, err := cardForUpload(w, t, files[0].name, notice)
		if err != nil {
			return reading.Card{}, err
		}
		had := len(stored.Files)
		if err := s.addTo(ctx, w, stored, files, note); err != nil {
			return reading.Card{}, err
		}
		isNew = len(stored.Files) > had
		return s.put(w, stored)
	})
	return card, isNew, err
}

// cardForUpload returns the stored card, on which the replaced file already has the new name, and the cleaned note.
func cardForUpload(w *core.Reader, t Target, name string, notice Notice) (card *catalog.Card, note string, err error) {
	card, err = cardForFile(w, t, cmp.Or(notice.Replaces, name), access.Edit)
	if err != nil {
		return nil, "", err
	}
	if note, err = input.CleanText(message.New("file.Note"), notice.Note); err != nil || notice.Replaces == "" {
		return card, note, err
	}
	old, found := versions.Find(card, notice.Replaces)
	if !found {
		return nil, "", refusal.New(refusal.ErrNotFound, "file.NoneToReplace", notice.Replaces)
	}
	if other, taken := versions.Find(card, name); taken && other != old {
		return nil, "", refusal.New(refusal.ErrTaken, "file.NameTaken", name)
	}
	core.Detail(w.Record, "replaces", card.Files[old].Name)
	versions.Rename(card, old, name)
	return card, note, nil
}

// checkAhead runs a check that the write will run again. It records only a refusal.
func (s *Service) checkAhead(ctx context.Context, event string, caller core.Caller, subject core.Subject, check func(*core.Reader) error) error {
	v, err := s.View(ctx)
	if err != nil {
		return err
	}
	record := s.RecordFor(event, caller, subject, v)
	w, err := v.Writer(ctx, caller, subject, s.Now(), record)
	if err == nil {
		err = check(w)
	}
	if err != nil {
		return s.CloseRecord(record, err)
	}
	return nil
}
