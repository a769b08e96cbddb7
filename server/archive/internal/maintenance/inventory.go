package maintenance

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"maps"
	"slices"

	"dopusk/data/catalog"
	"dopusk/data/files"
)

// An Inventory counts what a state holds.
type Inventory struct {
	Cards, Files int // each content once, however many cards and versions have it
	Bytes        int64
}

// A digest is a content's hash in a third of the memory, since an archive may have millions.
type digest [sha256.Size]byte

func digestOf(hash string) (d digest) {
	if files.IsHash(hash) { // anything else names no content, and so shows as a lost one
		_, _ = hex.Decode(d[:], []byte(hash))
	}
	return d
}

func (d digest) String() string { return hex.EncodeToString(d[:]) }

// A stock is an inventory with the size of each content.
type stock struct {
	Inventory
	sizes map[digest]int64
}

func takeStock(ctx context.Context, c *catalog.Catalog) (stock, error) {
	s := stock{sizes: map[digest]int64{}}
	err := c.Check(ctx, func(card *catalog.Card) error {
		s.Cards++
		for _, file := range card.Files {
			for _, v := range file.Versions {
				if !s.has(v.SHA256) {
					s.sizes[digestOf(v.SHA256)] = v.Size
					s.Files, s.Bytes = s.Files+1, s.Bytes+v.Size
				}
			}
		}
		return nil
	})
	return s, err
}

func (s stock) has(hash string) bool {
	_, known := s.sizes[digestOf(hash)]
	return known
}

func (s stock) inOrder() []digest {
	return slices.SortedFunc(maps.Keys(s.sizes), func(a, b digest) int { return bytes.Compare(a[:], b[:]) })
}

// blame puts before each content's fault the first file that has the content. It leaves out those that no file has now.
func blame(ctx context.Context, c *catalog.Catalog, faults map[digest]error) (blamed []error, err error) {
	if len(faults) == 0 {
		return nil, nil
	}
	left := maps.Clone(faults)
	err = c.Check(ctx, func(card *catalog.Card) error {
		for _, file := range card.Files {
			for i, v := range file.Versions {
				if fault := left[digestOf(v.SHA256)]; fault != nil {
					blamed = append(blamed, fmt.Errorf("%s: file %q, version %d: %w", card.Designation, file.Name, file.Number(i), fault))
					delete(left, digestOf(v.SHA256))
				}
			}
		}
		return nil
	})
	return blamed, err
}
