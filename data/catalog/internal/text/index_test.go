package text

import (
	"fmt"
	"slices"
	"strconv"
	"testing"

	"dopusk/data/catalog/internal/bitset"
)

type unnamed int

func (u unnamed) Len() int                { return int(u) }
func (unnamed) Designation(uint32) string { return "X" }

func TestRareAndCommonWordsAreFoundInEveryBlock(t *testing.T) {
	for _, size := range []int{0, blockCards, blockCards + 3*commonCards + 1} {
		n := -1
		x, err := Build(unnamed(size), func() ([]byte, [][]byte, error) {
			n++
			return []byte([]string{"Блок блок", "Плата", "Блоки"}[n%3]), [][]byte{fmt.Appendf(nil, "%06d", n), []byte("шкаф" + strconv.Itoa(n%100/99))}, nil
		})
		if err != nil {
			t.Fatal(err)
		}
		for typed, holds := range map[string]func(n int) bool{
			"блока":       func(n int) bool { return n%3 != 1 },
			"0655":        func(n int) bool { return n/100 == 655 },
			"шкаф":        func(int) bool { return true },
			"платы шкаф1": func(n int) bool { return n%3 == 1 && n%100 == 99 },
		} {
			var want []uint32
			for n := range size {
				if holds(n) {
					want = append(want, uint32(n))
				}
			}
			if got := slices.Collect(x.Find(ParseFull(typed), func(bitset.Set) {}).From(0)); !slices.Equal(got, want) {
				t.Errorf("%q finds %d of %d cards, want %d", typed, len(got), size, len(want))
			}
		}
	}
}
