package archive

import (
	"context"
	"fmt"
	"io"
	"maps"
	"slices"

	"dopusk/data/catalog"
)

// VerifyOptions say what to do besides checking.
type VerifyOptions struct {
	Prune bool // remove the contents that no card has any more
}

// An Inventory counts what a state holds.
type Inventory struct {
	Cards, Files int // each content once, however many cards and versions have it
	Bytes        int64
}

// A VerifyReport is sound if it has no problems.
type VerifyReport struct {
	Inventory
	Unused   int // contents that no card has
	Problems []string
}

// A use is a content, with the first file that has it.
type use struct {
	size int64
	file string
}

func inventory(ctx context.Context, c *catalog.Catalog) (inv Inventory, used map[string]use, err error) {
	used = map[string]use{}
	err = c.Check(ctx, func(card *catalog.Card) error {
		inv.Cards++
		for _, file := range card.Files {
			for i, v := range file.Versions {
				if _, known := used[v.SHA256]; !known {
					used[v.SHA256] = use{v.Size, fmt.Sprintf("%s: file %q, version %d", card.Designation, file.Name, i+1)}
					inv.Files, inv.Bytes = inv.Files+1, inv.Bytes+v.Size
				}
			}
		}
		return nil
	})
	return inv, used, err
}

// Verify reads every card and every file, and checks each against its checksum. It needs no rules.
func (a *Archive) Verify(ctx context.Context, options VerifyOptions, progress Progress) (report VerifyReport, err error) {
	used, err := a.takeStock(ctx, options, &report)
	if err != nil {
		return report, err
	}
	var done int64
	for _, hash := range slices.Sorted(maps.Keys(used)) {
		progress.tell("verifying", done, report.Bytes)
		if err := a.files.Copy(io.Discard, hash, used[hash].size); err != nil {
			report.Problems = append(report.Problems, fmt.Sprintf("%s: %v", used[hash].file, err))
		}
		if done += used[hash].size; ctx.Err() != nil {
			return report, ctx.Err()
		}
	}
	slices.Sort(report.Problems)
	return report, nil
}

// takeStock keeps writers out, or the content of an upload would seem unused until its card is stored.
func (a *Archive) takeStock(ctx context.Context, options VerifyOptions, report *VerifyReport) (used map[string]use, err error) {
	a.writing.Lock()
	defer a.writing.Unlock()
	if report.Inventory, used, err = inventory(ctx, a.catalog); err != nil {
		return nil, err
	}
	hashes, err := a.files.Hashes()
	if err == nil && options.Prune {
		err = a.recordDeed("prune", Caller{}, nil)
	}
	for i := 0; i < len(hashes) && err == nil; i++ {
		if _, isUsed := used[hashes[i]]; isUsed {
			continue
		}
		if report.Unused++; options.Prune {
			err = a.files.Remove(hashes[i])
		}
	}
	return used, err
}
