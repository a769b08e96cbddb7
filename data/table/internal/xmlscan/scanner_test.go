package xmlscan

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/google/go-cmp/cmp"
)

func scanned(r io.Reader) (tokens []string, err error) {
	s := New(r)
	for s.Next() {
		switch s.Kind {
		case Start:
			tokens = append(tokens, "start "+string(s.Name))
			for _, a := range s.attrs {
				tokens = append(tokens, fmt.Sprintf("%s=%s", a.name, a.value))
			}
		case End:
			tokens = append(tokens, "end "+string(s.Name))
		case Text:
			tokens = append(tokens, "text "+string(s.Text))
		}
	}
	return tokens, s.Err()
}

func decoded(document string) (tokens []string, err error) {
	for d := xml.NewDecoder(strings.NewReader(document)); ; {
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			return tokens, nil
		} else if err != nil {
			return tokens, err
		}
		switch token := token.(type) {
		case xml.StartElement:
			tokens = append(tokens, "start "+token.Name.Local)
			for _, a := range token.Attr {
				tokens = append(tokens, a.Name.Local+"="+a.Value)
			}
		case xml.EndElement:
			tokens = append(tokens, "end "+token.Name.Local)
		case xml.CharData:
			tokens = append(tokens, "text "+string(token))
		}
	}
}

func wantSame(t *testing.T, document string, r io.Reader) {
	t.Helper()
	want, wantErr := decoded(document)
	got, err := scanned(r)
	if diff := cmp.Diff(want, got); diff != "" || (err == nil) != (wantErr == nil) {
		t.Errorf("error %v, want %v; tokens (-want +got):\n%s", err, wantErr, diff)
	}
}

var documents = []string{
	"\ufeff<?xml version=\"1.0\"?>\r\n<a><b c=\"1\" x:d=\"2\" /><x:e>Чертёж</x:e></a>\n",
	`<a b='1'  c = "&lt;2>"d=""><!-- <b> -->x &amp; &#1071;<![CDATA[<&>]]><я/><b c='/'></b ></a>`,
	"<a>\r\n\r\t\"\ufffd></a>", `<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>`, `<a:b:c/>`, `<a: :b="1"></a:>`,
	`<a><b></a>`, `<x:a></y:a>`, `</a>`, `<a>`, `<a b="`, `<a b/>`, `<a/ >`, `<1/>`, `<a>]]></a>`,
	"<a>\x01</a>", "<a>\xd0</a>", "<a>\uffff</a>",
}

func FuzzSameAsEncodingXML(f *testing.F) {
	for _, document := range documents {
		f.Add(document)
	}
	f.Fuzz(func(t *testing.T, document string) {
		if len(document) > maxNesting || strings.Contains(document, "encoding") {
			t.Skip("the two differ here by design")
		}
		wantSame(t, document, strings.NewReader(document))
	})
}

func TestTokensAcrossWindows(t *testing.T) {
	long := strings.Repeat("я", windowSize/3)
	document := "<all>" + strings.Repeat(documents[1]+`<b c="`+strings.Repeat("x", 2*lookAhead)+`"/>`+long, 12) + "</all>"
	wantSame(t, document, iotest.HalfReader(strings.NewReader(document)))
}

func TestDeclaredEncoding(t *testing.T) {
	got, err := scanned(strings.NewReader("<?xml version=\"1.0\" encoding=\"windows-1251\"?><a>" + strings.Repeat("\xff", windowSize) + "</a>"))
	if want := []string{"start a", "text " + strings.Repeat("я", windowSize), "end a"}; err != nil || !cmp.Equal(got, want) {
		t.Errorf("%.20q, %v", got, err)
	}
}

func TestRefusals(t *testing.T) {
	for want, r := range map[string]io.Reader{
		"longer than 8 MiB":    strings.NewReader("<a>" + strings.Repeat("x", maxToken+9) + "</a>"),
		"nested too deeply":    strings.NewReader(strings.Repeat("<a>", maxNesting+1)),
		"only the start":       strings.NewReader(`<all><?xml encoding="koi8-r"?></all>`),
		"near byte 4: timeout": io.MultiReader(strings.NewReader("<a/>"), iotest.ErrReader(iotest.ErrTimeout)),
	} {
		if _, err := scanned(r); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
}
