// Package cache has bounded caches.
package cache

import (
	"iter"

	"github.com/maypok86/otter/v2"
)

// A Cache is safe for concurrent use, and admits by frequency.
//
// It is an interface for the compiler's sake: a package that can see otter's generic types through its imports
// compiles all their methods again, which takes seconds.
type Cache[K comparable, V any] interface {
	GetIfPresent(K) (value V, known bool)
	Set(K, V) (V, bool)
	SetIfAbsent(K, V) (kept V, isNew bool)
	All() iter.Seq2[K, V]
	EstimatedSize() int
	WeightedSize() uint64
}

// New returns a cache whose entries together weigh no more than the limit.
//
//go:noinline
func New[K comparable, V any](limit uint64, weigh func(K, V) int) Cache[K, V] {
	return otter.Must(&otter.Options[K, V]{MaximumWeight: limit, Weigher: func(key K, value V) uint32 { return uint32(weigh(key, value)) }})
}
