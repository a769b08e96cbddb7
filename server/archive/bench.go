//go:build bench

package archive

import (
	"context"

	"dopusk/server/internal/audit"
)

// DecideUnlogged is [Archive.Decide] but for the audit write, which the engines that it is timed against
// do not have. Only the benchmark is built with it: no release can answer without a record.
func (a *Archive) DecideUnlogged(ctx context.Context, caller Caller, q Question) (bool, error) {
	v, err := a.current(ctx)
	if err != nil {
		return false, err
	}
	var record audit.Record
	err = a.decide(ctx, v, caller, &q, a.options.Now(), &record)
	return err == nil && record.Result.Allow, err
}

// AwaitPreparation returns once a server has done what it does in the background after it starts.
func (a *Archive) AwaitPreparation() { a.background.Wait() }
