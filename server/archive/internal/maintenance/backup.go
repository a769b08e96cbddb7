package maintenance

import (
	"archive/tar"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"time"

	"dopusk/data/catalog"
	"dopusk/data/files"
	"dopusk/internal/cardlog"
	"dopusk/server/archive/internal/core"
	"dopusk/server/internal/audit"
	"dopusk/server/internal/stores"
	"dopusk/server/internal/stores/embedded"
)

// Backup writes the whole state as it is at one moment.
//
// A content that is missing or damaged makes it fail, so that a backup which exists can be restored.
func (s *Service) Backup(ctx context.Context, to io.Writer, progress core.Progress) (Inventory, error) {
	release, err := s.Blobs.Hold(ctx)
	if err != nil {
		return Inventory{}, err
	}
	defer release()
	copied, err := embedded.NewCopy(s.Scratch)
	if err != nil {
		return Inventory{}, err
	}
	defer copied.Close()
	if err := s.RecordEvent("backup", core.Caller{}, nil); err != nil {
		return Inventory{}, err
	}
	log, err := s.copyInto(ctx, copied.State)
	if err != nil {
		return Inventory{}, err
	}
	used, err := takeStock(ctx, catalog.New(copied.State.Cards, s.Scratch))
	if err = errors.Join(err, copied.State.Close()); err != nil {
		return used.Inventory, err
	}
	out := backupWriter{tar.NewWriter(to), s.Now().UTC().Truncate(time.Second)}
	if err := out.addListed(listOf(copied, log)); err != nil {
		return used.Inventory, err
	}
	if err := s.addContents(ctx, out, used, progress); err != nil {
		return used.Inventory, err
	}
	return used.Inventory, out.Close()
}

// copyInto pauses writes only until it has a hold on each store as it is. It returns the audit log of that moment.
func (s *Service) copyInto(ctx context.Context, to *stores.State) (stores.AuditReader, error) {
	resume, err := s.Pause(ctx)
	if err != nil {
		return nil, err
	}
	defer resume()
	tokens, passwords, requests, suspensions := s.Tokens.All(), s.Passwords.All(), s.Requests.All(), s.AllSuspensions()
	reviews := s.Reviews.All()
	rules, _, err := s.Rules.Get()
	if err != nil {
		return nil, err
	}
	log, err := s.Audit.Read()
	if err != nil {
		return nil, err
	}
	err = s.Cards.Read(ctx, func(cards cardlog.Reader) error {
		resume()
		return cardlog.Copy(ctx, to.Cards, cards)
	})
	if err == nil && rules != nil {
		err = to.Rules.Put(rules, 0)
	}
	if err != nil {
		return nil, err
	}
	return log, errors.Join(to.Tokens.PutAll(tokens), to.Passwords.PutAll(passwords), to.Requests.PutAll(requests), to.Suspensions.PutAll(suspensions),
		to.Reviews.PutAll(reviews))
}

func listOf(copied *embedded.Copy, log stores.AuditReader) fileList {
	return func(visit func(string, io.Reader) error) error {
		err := log.Files(func(name string, content io.Reader) error { return visit(audit.FolderName+"/"+name, content) })
		for _, name := range slices.Sorted(maps.Keys(copied.Files)) {
			if err == nil && name != embedded.SessionsFile {
				err = visit(name, io.NewSectionReader(copied.Files[name], 0, math.MaxInt64))
			}
		}
		return err
	}
}

func (s *Service) addContents(ctx context.Context, out backupWriter, used stock, progress core.Progress) error {
	var done int64
	for _, hash := range used.inOrder() {
		size := used.sizes[hash]
		core.Tell(progress, "copying", done, used.Bytes)
		done += size
		if err := errors.Join(ctx.Err(), out.start(files.PathOf(hash.String()), size)); err != nil {
			return err
		}
		err := s.Blobs.Copy(ctx, out, hash.String(), size)
		if errors.Is(err, files.ErrLost) {
			err = fmt.Errorf("%w\nupload the same content again, or delete the file; `dopusk verify` lists all such files", err)
			blamed, unread := blame(ctx, s.Catalog, map[digest]error{hash: err}) // the fault is worth telling even without its file
			if blamed == nil && unread == nil {
				return errors.New("a file was deleted during the backup, and its content is gone, as after a prune beside a backup that stood still: run it again")
			}
			return cmp.Or(errors.Join(blamed...), err)
		} else if err != nil {
			return err
		}
	}
	return nil
}
