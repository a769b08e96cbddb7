// Package maintenance backs a state up, restores it and verifies it. It needs no rules, and makes no write wait.
package maintenance

import (
	"context"
	"errors"
	"io"
	"slices"

	"dopusk/server/archive/internal/core"
	"dopusk/server/internal/stores"
)

// A Service looks after one state.
type Service struct{ *core.Core }

// VerifyOptions say what to do besides checking.
type VerifyOptions struct {
	Prune bool // remove the contents that no card has any more
}

// A VerifyReport is sound if it has no problems.
type VerifyReport struct {
	Inventory
	Unused   int // contents that no card has
	Problems []string
}

// Verify reads every card and every file, and checks each against its checksum.
func (s *Service) Verify(ctx context.Context, options VerifyOptions, progress core.Progress) (report VerifyReport, err error) {
	var used stock
	findUsed := func() (isUsed func(string) bool, err error) {
		used, err = takeStock(ctx, s.Catalog)
		return used.has, err
	}
	if options.Prune {
		if report.Unused, err = s.prune(ctx, findUsed); err != nil {
			return report, err
		}
	}
	release, err := s.Blobs.Hold(ctx) // or a prune could take a content of a card that is deleted meanwhile, and it would seem lost
	if err != nil {
		return report, err
	}
	defer release()
	left, err := s.Blobs.Unused(ctx, findUsed, false)
	if report.Inventory = used.Inventory; err != nil {
		return report, err
	} else if !options.Prune {
		report.Unused = left
	}
	var done int64
	faults := map[digest]error{}
	for _, hash := range used.inOrder() {
		core.Tell(progress, "verifying", done, report.Bytes)
		if err := s.Blobs.Copy(ctx, io.Discard, hash.String(), used.sizes[hash]); errors.Is(err, stores.ErrUnsure) {
			return report, err
		} else if err != nil {
			faults[hash] = err
		}
		if done += used.sizes[hash]; ctx.Err() != nil {
			return report, ctx.Err()
		}
	}
	blamed, err := blame(ctx, s.Catalog, faults)
	for _, fault := range blamed {
		report.Problems = append(report.Problems, fault.Error())
	}
	slices.Sort(report.Problems)
	return report, err
}

func (s *Service) prune(ctx context.Context, findUsed func() (func(string) bool, error)) (removed int, err error) {
	return s.Blobs.Unused(ctx, func() (func(string) bool, error) {
		isUsed, err := findUsed()
		if err == nil {
			err = s.RecordEvent("prune", core.Caller{}, nil)
		}
		return isUsed, err
	}, true)
}
