package maintenance

import (
	"archive/tar"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"path/filepath"

	"golang.org/x/sync/errgroup"

	"dopusk/bundles"
	"dopusk/data/catalog"
	"dopusk/server/archive/internal/core"
	"dopusk/server/internal/audit"
	"dopusk/server/internal/stores"
	"dopusk/server/internal/stores/embedded"
)

// RestoreShared fills a shared state that was opened for that. It first unpacks the backup on this machine, and checks all of it.
func (s *Service) RestoreShared(ctx context.Context, backup io.Reader, progress core.Progress) (Inventory, error) {
	used, err := unpack(ctx, tar.NewReader(backup), s.Scratch)
	if err != nil {
		return used.Inventory, fmt.Errorf("nothing was restored: %w", err)
	}
	from, err := embedded.Folder(s.Scratch).Open(slog.New(slog.DiscardHandler)) // which would warn that there are no sessions
	if err != nil {
		return used.Inventory, fmt.Errorf("nothing was restored: %w", err)
	}
	defer from.Close()
	rules, err := s.fittingRules(ctx, from)
	if err != nil {
		s.Log.Warn("no rules are restored: the first server or command to start gives its own, and they classify dopusk.cards", "cause", err)
	}
	if err = s.Restorer.Begin(ctx); err == nil {
		err = s.takeContents(ctx, from.Blobs, used, progress)
	}
	if err == nil {
		err = s.Restorer.Finish(ctx, from, filepath.Join(s.Scratch, audit.FolderName), rules)
	}
	if errors.Is(err, stores.ErrUnsure) {
		return used.Inventory, fmt.Errorf("%w\nrun the restore again: it refuses if this one did end", err)
	} else if err != nil {
		return used.Inventory, err
	}
	if err := s.RecordEvent("restore", core.Caller{}, nil); err != nil {
		return used.Inventory, fmt.Errorf("all was restored, but the audit log does not say so: %w", err)
	}
	_ = s.Cards.Compact(ctx) // a server does that too
	return used.Inventory, nil
}

// fittingRules returns the backup's rules if a server can start on them, since it takes those in force before its own.
// They may be older than the cards: a command that imports goes by the rules that it is given.
func (s *Service) fittingRules(ctx context.Context, from *stores.State) (*bundles.Revision, error) {
	source, _, err := from.Rules.Get()
	if err != nil {
		return nil, err
	} else if source == nil {
		return nil, errors.New("the backup is of a state that has never served")
	}
	rules, err := source.Compile(ctx)
	if err == nil {
		_, err = catalog.New(from.Cards, s.Scratch).Snapshot(rules.Model)
	}
	return core.Unless(rules, err)
}

// maxTransfers hides some of the wait for each small file.
const maxTransfers = 4

func (s *Service) takeContents(ctx context.Context, from stores.Blobs, used stock, progress core.Progress) error {
	transfers, running := errgroup.WithContext(ctx)
	transfers.SetLimit(maxTransfers)
	var done int64
	for _, hash := range used.inOrder() {
		if running.Err() != nil {
			break
		}
		core.Tell(progress, "copying", done, used.Bytes)
		done += used.sizes[hash]
		transfers.Go(func() error { return s.takeContent(running, from, hash.String(), used.sizes[hash]) })
	}
	return errors.Join(transfers.Wait(), ctx.Err())
}

func (s *Service) takeContent(ctx context.Context, from stores.Blobs, hash string, size int64) error {
	content, err := from.Open(ctx, hash, size)
	if err != nil {
		return err
	}
	defer content.Close()
	upload, err := s.Blobs.Stage(ctx, content)
	if err != nil {
		return err
	}
	defer upload.Close()
	if upload.Hash() != hash {
		return fmt.Errorf("the content %s was damaged on this machine's disk after it was unpacked", hash)
	}
	return upload.Keep(ctx)
}
