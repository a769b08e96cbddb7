package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"image/png"
	"net/http"
	"net/url"

	"dopusk/tests/bench/report"
	"dopusk/tests/internal/scan"
)

const largestPage = 6400

// scans has an admin, and then another, ask for the same page at its largest. Each round has a new card.
func (b *bench) scans(ctx context.Context) (rows []report.Row, err error) {
	s, err := b.serveForAdmin(ctx, b.site, b.site.state)
	if err != nil {
		return nil, err
	}
	for _, c := range []struct {
		name    string
		content []byte
	}{
		{"A second reader's page of an A0 scan: a PDF at 300 dpi", scan.A0(300).PDF()},
		{"A second reader's page of an A0 scan: a TIFF at 600 dpi", scan.A0(600).TIFF()},
	} {
		f, err := b.race(ctx, func(int) ([]entrant, error) {
			card := b.newCard()
			file := "/v1/cards/" + url.PathEscape(card.Designation) + "/files/scan"
			if err := errors.Join(s.register(ctx, card), errorOf(s.send(ctx, http.MethodPut, file, c.content))); err != nil {
				return nil, err
			}
			_, _ = s.call(ctx, file+"/pages/2", nil) // there is none, but the first reader is not to be charged for starting PDFium
			reader := func(name, user string) entrant {
				return simple(name, 1, func(int) error { return s.viewLargest(ctx, file, user) })
			}
			return []entrant{reader("the first reader's", admin), reader(s.name, secondAdmin)}, nil
		})
		if err != nil {
			return nil, err
		}
		rows = append(rows, report.Row{Name: c.name, Ours: f[1], Other: f[0], Comparison: report.Cost, Target: 0.25})
	}
	return rows, nil
}

func (s *server) viewLargest(ctx context.Context, file, user string) error {
	answer, err := s.call(ctx, fmt.Sprintf("%s/pages/1?size=%d&user=%s", file, largestPage, user), nil)
	if err != nil {
		return err
	}
	config, err := png.DecodeConfig(bytes.NewReader(answer))
	if err == nil && config.Width != largestPage {
		return fmt.Errorf("the page is %d pixels wide", config.Width)
	}
	return err
}
