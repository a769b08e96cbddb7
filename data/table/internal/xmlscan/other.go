package xmlscan

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"

	"golang.org/x/text/encoding/htmlindex"
)

// otherToken has encoding/xml read one token. It leaves Kind unset for a comment or a declaration.
func (s *Scanner) otherToken() error {
	in := &tokenReader{window: &s.in}
	decoder := xml.NewDecoder(in)
	decoder.CharsetReader = func(name string, same io.Reader) (io.Reader, error) {
		return same, s.decodeRest(name, in.given)
	}
	token, err := decoder.RawToken()
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		return fmt.Errorf("%.100s", syntax.Msg) // its line is counted from this token
	}
	switch {
	case in.given > maxToken: // a text that is cut short comes with no error
		return errTooLong
	case errors.Is(err, io.EOF) && len(s.open) > 0:
		return io.ErrUnexpectedEOF
	case err != nil:
		return err
	}
	s.in.at -= int(in.given - decoder.InputOffset()) // it knows the end of a text by the byte after it

	switch token := token.(type) {
	case xml.CharData:
		s.Kind, s.Text = Text, token
	case xml.EndElement:
		return s.end(fullName(token.Name))
	case xml.StartElement:
		s.attrs = s.attrs[:0]
		for _, a := range token.Attr {
			s.attrs = append(s.attrs, attr{[]byte(a.Name.Local), []byte(a.Value)})
		}
		name := fullName(token.Name)
		s.push(name, len(name)-len(token.Name.Local), in.last[0] == '/')
	}
	return s.err
}

func fullName(name xml.Name) []byte {
	if name.Space == "" {
		return []byte(name.Local)
	}
	return []byte(name.Space + ":" + name.Local)
}

// decodeRest follows the declaration of an encoding, of the given size, that has just been read.
func (s *Scanner) decodeRest(name string, size int64) error {
	if s.Offset() > size+int64(len("\ufeff")) {
		return errors.New("only the start of a document may declare it")
	}
	coding, err := htmlindex.Get(name)
	if err != nil {
		return err
	}
	w := &s.in
	rest := io.Reader(bytes.NewReader(slices.Clone(w.buffer[w.at:])))
	if w.err == nil {
		rest = io.MultiReader(rest, w.source)
	} else if !errors.Is(w.err, io.EOF) {
		return w.err
	}
	w.source, w.buffer, w.err = coding.NewDecoder().Reader(rest), w.buffer[:w.at], nil
	return nil
}
