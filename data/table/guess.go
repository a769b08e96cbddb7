package table

import (
	"context"
	"errors"
	"os"
	"slices"

	"dopusk/internal/message"
)

// guessRows is how many rows a guess looks at.
const guessRows = 30

// openByGuess returns the error missing if no row looks like a header.
func openByGuess(ctx context.Context, path string, options Options, missing error) (*Table, error) {
	wanted := key(options.Key)
	options.Key = nil
	header := likeliestHeader(ctx, path, options)
	first := key(nil).in(header)
	if first < 0 {
		return nil, missing
	}
	options.Key = []string{Fold(header[first])}
	t, err := open(ctx, path, options)
	if LacksHeader(err) {
		return nil, missing
	} else if err != nil {
		return nil, err
	}
	if column := wanted.in(t.Header.Cells); column >= 0 { // its name is in two tiers
		t.keyColumn = column
	}
	return t, nil
}

// fullestSheet is the first with most different texts in a row near its top.
func fullestSheet(b workbook, allowed *allowance) string {
	fullest, most := b.sheetNames()[0], 0
	for _, name := range b.sheetNames() {
		rows, err := b.rows(name)
		if err != nil {
			continue
		}
		if _, n := topRows(&sheet{rows: rows, allowance: allowed}); rows.close() == nil && n > most {
			fullest, most = name, n
		}
	}
	return fullest
}

// likeliestHeader is the first row with more than half as many different texts as the fullest one has. A title has few.
func likeliestHeader(ctx context.Context, path string, options Options) []string {
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer file.Close()
	s, err := openSource(ctx, file, options, func(message.Key, ...any) {})
	if err != nil {
		return nil
	}
	defer s.close()
	rows, most := topRows(s)
	for _, cells := range rows {
		if 2*differentTexts(cells) > most {
			return cells
		}
	}
	return nil
}

// topRows also tells how many different texts the fullest of them has.
func topRows(s source) (rows [][]string, most int) {
	for size := 0; len(rows) < guessRows && size <= maxRowBytes; {
		r := nextFilled(s)
		if p, ok := errors.AsType[Problem](r.err); r.err != nil && (!ok || p.Fatal) {
			break
		}
		rows, most, size = append(rows, r.Cells), max(most, differentTexts(r.Cells)), size+r.size()
	}
	return rows, most
}

func differentTexts(cells []string) int {
	texts := slices.DeleteFunc(slices.Clone(cells), func(cell string) bool { return cell == "" })
	slices.Sort(texts)
	return len(slices.Compact(texts))
}
