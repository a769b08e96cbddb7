package auditlog

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"

	"dopusk/server/internal/audit"
)

const commandsChain = "commands"

// direct is a command's log. Of two that append at once, one finds the chain moved, and links its records anew.
type direct struct {
	tables
	failed atomic.Bool

	mu      sync.Mutex
	end     tip // as it was last seen
	written int // bytes, since it last sealed
}

func (d *direct) Append(records ...*audit.Record) error {
	if len(records) == 0 {
		return nil
	}
	stampWrites(records)
	d.mu.Lock()
	defer d.mu.Unlock()
	err := d.append(context.Background(), records)
	if d.failed.Store(err != nil); err != nil {
		return fmt.Errorf("the audit log cannot be written: %w", err)
	}
	return nil
}

func (d *direct) append(ctx context.Context, records []*audit.Record) error {
	for {
		lines, err := audit.Link(d.end.Head, records...)
		if err != nil {
			return err
		}
		end, err := d.extend(ctx, commandsChain, d.end.Head, lines)
		if errors.Is(err, errMoved) {
			if d.end, err = d.tipOf(ctx, commandsChain); err == nil {
				continue
			}
		}
		if err != nil {
			return err
		}
		if d.end, d.written = end, d.written+len(lines); end.loose >= blockLines || d.written >= blockBytes {
			d.written = 0
			_ = d.seal(ctx, commandsChain) // the records are kept either way, and the next tries again
		}
		return nil
	}
}

func (d *direct) Writable() bool { return !d.failed.Load() }

func (d *direct) Ready() error {
	_, err := d.tipOf(context.Background(), commandsChain)
	d.failed.Store(err != nil)
	return err
}

// Sync has nothing to wait for.
func (d *direct) Sync() error { return nil }

func (d *direct) Close() error { return nil }
