package table

// Shared strings, formats, merged areas and repeated rows can each make a table far larger than its file.
// Long rows have a limit of their own, because an import holds many rows at once.
const longRow, maxLongRows = 64 << 10, 32 << 20 // bytes

// An allowance is how much more text the cells of a workbook may show.
type allowance struct{ all, inLongRows int64 }

func allowanceFor(fileSize int64) *allowance {
	return &allowance{min(maxUnzipped, max(alwaysUnzipped, maxExpansion*fileSize)), maxLongRows}
}

// take counts a byte for each cell of the row, however empty.
func (a *allowance) take(row Row, cells int) error {
	size := int64(cells)
	for _, cell := range row.Cells {
		size += int64(len(cell))
	}
	if a.all -= size; size > longRow {
		a.inLongRows -= size
	}
	switch {
	case size > maxRowBytes:
		return tooLong(row.Line)
	case a.inLongRows < 0:
		return fatal(row.Line, "table.ManyLongRows", longRow>>10, maxLongRows>>20)
	case a.all < 0:
		return fatal(row.Line, "table.TooMuchText", maxExpansion, maxUnzipped>>30)
	}
	return nil
}

func tooLong(line int) Problem { return fatal(line, "table.LongRow", maxRowBytes>>20) }
