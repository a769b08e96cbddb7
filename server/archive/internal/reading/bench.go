//go:build bench

package reading

import (
	"context"

	"dopusk/server/archive/internal/core"
)

// DecideUnlogged is [Service.Decide] but for the audit write, which the engines that it is timed against
// do not have. Only the benchmark is built with it: no release can answer without a record.
func (s *Service) DecideUnlogged(ctx context.Context, caller core.Caller, q Question) (bool, error) {
	v, err := s.View(ctx)
	if err != nil {
		return false, err
	}
	record := blankRecord()
	defer spareRecords.Put(record)
	err = s.decide(ctx, v, caller, &q, s.Now(), record)
	return err == nil && record.Result.Allow, err
}
