package reading

import (
	"context"
	"errors"
	"io"
	"path"
	"strings"

	"dopusk/data/catalog"
	"dopusk/server/archive/internal/core"
	"dopusk/server/internal/render"
	"dopusk/server/internal/stores"
)

var errFoundPDF = errors.New("a PDF is found")

// PreparePDF gets PDFium ready if a card has a PDF, so that no reader waits for that, and no other archive pays for it.
func (s *Service) PreparePDF(ctx context.Context, v *core.View) {
	err := v.Cards.Each(ctx, func(card *catalog.Card) error {
		for _, file := range card.Files {
			if strings.EqualFold(path.Ext(file.Name), ".pdf") {
				if err := s.lookForPDF(ctx, file.Versions[len(file.Versions)-1]); errors.Is(err, errFoundPDF) || errors.Is(err, stores.ErrUnsure) {
					return err
				}
			}
		}
		return nil
	})
	if errors.Is(err, errFoundPDF) {
		go func() { _ = s.Renderer.PreparePDF() }() // a stop does not wait for it, and the first reader meets any failure
	}
}

// lookForPDF returns errFoundPDF if the content is one.
func (s *Service) lookForPDF(ctx context.Context, stored catalog.Version) error {
	content, err := s.Blobs.Open(ctx, stored.SHA256, stored.Size)
	if err != nil {
		return err
	}
	defer content.Close()
	if render.IsPDF(io.NewSectionReader(content, 0, stored.Size)) {
		return errFoundPDF
	}
	return nil
}
