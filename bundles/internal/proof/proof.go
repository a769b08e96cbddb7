// Package proof answers for every card that could be registered and every day from today: who can gain or lose access
// between two revisions, and whether a claim holds. The rows come from the policy, as for any other answer.
package proof

import (
	"context"
	"runtime"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"dopusk/data/access"
	"dopusk/internal/message"
	"dopusk/policies"
)

// A Side is one revision.
type Side struct {
	Model  *access.Model
	Policy *policies.Policy
}

// A Witness is a card and a day that show something to be possible.
type Witness struct {
	// Document is as people would give it. A type, section or class is empty where the two revisions work out different ones.
	Document access.Document
	On       string

	Grants  []string // the rules that give the action, on the side that has it
	Denials []string // those that take it, on the side that lacks it; none if it only lacks a grant
	Assumes []string // the site's rows that must, or must not, be given at that time and in that context
}

// An Outcome is a witness, or the cause why it is not known whether there is one. It is empty if there is none.
type Outcome struct {
	Witness   *Witness
	NotProven *message.Message
}

// IsEmpty reports whether it is proven that there is no witness.
func (o Outcome) IsEmpty() bool { return o == Outcome{} }

// eachUser runs work on all cores, and tells progress, which may be nil, from one goroutine at a time.
func eachUser(ctx context.Context, count int, progress func(done, total int), work func(ctx context.Context, i int) error) error {
	workers, working := errgroup.WithContext(ctx)
	var next atomic.Int64
	for worker := range runtime.GOMAXPROCS(0) {
		workers.Go(func() error {
			for i := int(next.Add(1)) - 1; i < count && working.Err() == nil; i = int(next.Add(1)) - 1 {
				if worker == 0 && progress != nil {
					progress(i, count)
				}
				if err := work(working, i); err != nil {
					return err
				}
			}
			return ctx.Err()
		})
	}
	return workers.Wait()
}
