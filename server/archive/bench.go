//go:build bench

package archive

import "context"

// DecideUnlogged is [Service.Decide] but for the audit write, which the engines that it is timed against
// do not have. Only the benchmark is built with it: no release can answer without a record.
func (s *Service) DecideUnlogged(ctx context.Context, caller Caller, q Question) (bool, error) {
	return s.reading.DecideUnlogged(ctx, caller, q)
}

// AwaitPreparation returns once a server has done what it does in the background after it starts.
func (o *Owner) AwaitPreparation() {
	o.core.AwaitBackground()
}
