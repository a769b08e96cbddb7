package audit

import (
	"bytes"
	"iter"
	"math"
	"slices"

	"github.com/cespare/xxhash/v2"
)

// BlockBytes is about how much of the log one summary stands for.
const BlockBytes = 1 << 20

// Cut parts lines into blocks.
func Cut(lines []byte) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for len(lines) > 0 {
			size := len(lines)
			if end := bytes.IndexByte(lines[min(BlockBytes, size):], '\n'); end >= 0 {
				size = BlockBytes + end + 1
			}
			if !yield(lines[:size]) {
				return
			}
			lines = lines[size:]
		}
	}
}

// A Summary tells which searches can pass a block by.
type Summary struct {
	Count          uint64 // of lines
	Oldest, Newest int64  // in microseconds since 1970

	// Words are a Bloom filter of the users, apps, documents and events. All bits of a key lie in one word, so that a
	// database can test it with one expression. They are stored: a change to them or to Key needs a migration.
	Words []int64
}

// keysPerWord makes a block pass for about one in 300 of the keys that it lacks.
const keysPerWord, bitsPerKey = 4, 6

// A Key is the hash of a name and its kind.
type Key uint64

const userKey, appKey, documentKey, eventKey, failureKey = 1, 2, 3, 4, 5

func keyOf(kind uint64, name []byte) Key { return Key(xxhash.Sum64(name) + kind*0x9E3779B97F4A7C15) }

// Word is the key's place among the words, modulo their number.
func (k Key) Word() int { return int(k >> (6 * bitsPerKey)) }

// Bits are those that the key sets there.
func (k Key) Bits() (bits int64) {
	for i := range bitsPerKey {
		bits |= 1 << (k >> (6 * i) & 63)
	}
	return bits
}

// Summarize makes a block with a line that is no record pass every sieve, so that no search hides damage.
func Summarize(lines []byte) Summary {
	s := Summary{Oldest: math.MaxInt64, Newest: math.MinInt64}
	var g glance
	var keys []Key
	var recent [256]Key // most names repeat, and need not be sorted
	add := func(kind uint64, name []byte) {
		if key := keyOf(kind, name); len(name) > 0 && recent[key&255] != key {
			keys, recent[key&255] = append(keys, key), key
		}
	}
	sound := true
	for line := range bytes.Lines(lines) {
		s.Count++
		if sound = sound && checkFormat(line) == nil && g.take(line); !sound {
			continue
		}
		s.Oldest, s.Newest = min(s.Oldest, g.time.UnixMicro()), max(s.Newest, g.time.UnixMicro())
		add(userKey, g.user)
		add(userKey, g.caller)
		add(appKey, g.app)
		add(documentKey, g.document)
		for _, document := range g.documents {
			add(documentKey, document)
		}
		if add(eventKey, g.event); !g.allow {
			add(failureKey, g.event)
		}
	}
	if !sound {
		return Summary{s.Count, math.MinInt64, math.MaxInt64, []int64{-1}}
	}
	slices.Sort(keys)
	keys = slices.Compact(keys)
	s.Words = make([]int64, len(keys)/keysPerWord+4)
	for _, key := range keys {
		s.Words[key.Word()%len(s.Words)] |= key.Bits()
	}
	return s
}

// A Sieve picks blocks by their summaries.
type Sieve struct {
	From, To int64   // both are included
	Keys     [][]Key // a block needs one of each list
}

// Passes reports whether the block has to be read.
func (s Sieve) Passes(block Summary) bool {
	has := func(k Key) bool { return block.Words[k.Word()%len(block.Words)]&k.Bits() == k.Bits() }
	return block.Newest >= s.From && block.Oldest <= s.To &&
		!slices.ContainsFunc(s.Keys, func(keys []Key) bool { return !slices.ContainsFunc(keys, has) })
}
