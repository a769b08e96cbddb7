package review

import (
	"context"
	"io"
	"strings"
	"unicode"

	"dopusk/data/table"
	"dopusk/server/archive/internal/core"
	"dopusk/server/archive/internal/refusal"
	"dopusk/server/internal/audit"
)

// What Excel opens. A cell is held to bytes, with room left for what guards it.
const maxSheetRows, maxSheetCell = 1 << 20, 32_000

// ExportAudit holds one record at a time. It does not check the caller.
func (s *Service) ExportAudit(ctx context.Context, caller core.Caller, v *core.View, out io.Writer, format table.Format, filter AuditFilter, header []string, cells func(*AuditRecord) []string) error {
	record := s.recordOfReading("audit-export", caller, v, filter)
	core.Detail(record, "format", string(format))
	if err := s.CommitRecord(record); err != nil {
		return err
	}
	return s.CloseRecord(record, table.Write(out, format, s.Scratch, func(row func([]string) error) error {
		if err := row(header); err != nil {
			return err
		}
		rows := 1
		return s.eachRecord(ctx, audit.Query{Filter: filter.normal()}, func(r *AuditRecord, _ audit.Place) error {
			if rows++; format == table.XLSX && rows > maxSheetRows {
				return refusal.New(refusal.ErrInvalid, "audit.TooLongForSheet")
			}
			values := cells(r)
			for i, value := range values {
				values[i] = fitCell(value, format)
			}
			return row(values)
		})
	}))
}

// fitCell keeps what one caller typed from failing everyone's export: a workbook takes no control character, nor a long cell.
func fitCell(value string, format table.Format) string {
	value = strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || r == 0xfffe || r == 0xffff {
			return unicode.ReplacementChar
		}
		return r
	}, value)
	if format == table.XLSX && len(value) > maxSheetCell {
		return strings.ToValidUTF8(value[:maxSheetCell], "") + "…"
	}
	return value
}
