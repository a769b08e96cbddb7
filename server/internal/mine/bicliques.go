package mine

import (
	"cmp"
	"maps"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"
)

// A biclique is some users, and some cards that all of them get.
type biclique [2]*roaring.Bitmap

func (b biclique) size() int { return int(b[0].GetCardinality() + b[1].GetCardinality()) }

func turned(all []biclique) []biclique {
	for i, b := range all {
		all[i] = biclique{b[1], b[0]}
	}
	return all
}

// bicliquesOf covers the matrix exactly. It starts once from the users' rows and once from the cards' columns.
func bicliquesOf(m matrix) []biclique {
	var rows, columns []biclique
	users := map[uint32]*roaring.Bitmap{}
	for n, cards := range m {
		if cards == nil || cards.IsEmpty() {
			continue
		}
		rows = append(rows, biclique{roaring.BitmapOf(uint32(n)), cards.Clone()})
		for card := range roaring.Values(cards) {
			if users[card] == nil {
				users[card] = roaring.New()
			}
			users[card].AddInt(n)
		}
	}
	for _, card := range slices.Sorted(maps.Keys(users)) {
		columns = append(columns, biclique{roaring.BitmapOf(card), users[card]})
	}
	return slices.MinFunc([][]biclique{factored(alike(rows)), turned(factored(alike(columns)))}, func(a, b []biclique) int { return totalSize(a) - totalSize(b) })
}

func totalSize(all []biclique) (size int) {
	for _, b := range all {
		size += b.size()
	}
	return size
}

// alike joins those whose second sides are equal, and drops the empty ones.
func alike(all []biclique) (joined []biclique) {
	byHash := map[uint64][]int{}
	for _, b := range all {
		if b[1].IsEmpty() {
			continue
		}
		var hash uint64
		for value := range roaring.Values(b[1]) {
			hash = (hash ^ uint64(value+1)) * 1099511628211
		}
		if i := slices.IndexFunc(byHash[hash], func(i int) bool { return joined[i][1].Equals(b[1]) }); i >= 0 {
			joined[byHash[hash][i]][0].Or(b[0])
		} else {
			byHash[hash], joined = append(byHash[hash], len(joined)), append(joined, b)
		}
	}
	return joined
}

const (
	batchSize = 200 // of those that are compared each with each
	maxPasses = 8
)

// factored draws out what several have in common, on either side, while that saves anything.
func factored(all []biclique) []biclique {
	for range maxPasses {
		before := totalSize(all)
		for range 2 {
			slices.SortStableFunc(all, func(a, b biclique) int { return cmp.Compare(a[1].Minimum(), b[1].Minimum()) }) // the alike fall in one batch
			var next []biclique
			for batch := range slices.Chunk(all, batchSize) {
				next = append(next, factorBatch(batch)...)
			}
			all = turned(alike(next))
		}
		if totalSize(all) >= before {
			break
		}
	}
	return all
}

// factorBatch takes the largest first, and for each the common part that saves most.
func factorBatch(batch []biclique) []biclique {
	slices.SortStableFunc(batch, func(a, b biclique) int { return cmp.Compare(b[1].GetCardinality(), a[1].GetCardinality()) })
	for i := 0; i < len(batch) && i < 2*batchSize; i++ {
		var best biclique
		most := 0
		for _, other := range nearest(batch, i) {
			common := roaring.And(batch[i][1], other)
			if holders, saving := savingOf(batch, common); saving > most {
				best, most = biclique{holders, common}, saving
			}
		}
		if most == 0 {
			continue
		}
		for _, b := range batch {
			if b[1].AndCardinality(best[1]) == best[1].GetCardinality() {
				b[1].AndNot(best[1])
			}
		}
		batch = append(batch, best)
	}
	return batch
}

// nearest returns the few second sides that share most with that of one.
func nearest(batch []biclique, i int) (sides []*roaring.Bitmap) {
	const few = 6
	shared := map[*roaring.Bitmap]uint64{}
	for j, b := range batch {
		if shared[b[1]] = b[1].AndCardinality(batch[i][1]); j != i && shared[b[1]] > 1 {
			sides = append(sides, b[1])
		}
	}
	slices.SortStableFunc(sides, func(a, b *roaring.Bitmap) int { return cmp.Compare(shared[b], shared[a]) })
	return sides[:min(few, len(sides))]
}

// savingOf tells what it saves to take the common part out of all that have it, and give it to them together.
func savingOf(batch []biclique, common *roaring.Bitmap) (holders *roaring.Bitmap, saving int) {
	holders, size := roaring.New(), common.GetCardinality()
	for _, b := range batch {
		if own := b[1].GetCardinality(); own >= size && b[1].AndCardinality(common) == size {
			holders.Or(b[0])
			if saving += int(size); own == size {
				saving += int(b[0].GetCardinality())
			}
		}
	}
	return holders, saving - biclique{holders, common}.size()
}
