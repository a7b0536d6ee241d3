package xml_test

import (
	std "encoding/xml"
	"errors"
	"fmt"
	"io"
	"runtime"
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/xml"
)

// These tests are about methods that take the decoder or encoder of encoding/xml.

// A picky notes where it starts. It fails after its element if that starts with "bad", and inside it if its tag has an attribute.
type picky struct {
	Offset       int64
	Line, Column int
}

func (p *picky) UnmarshalXML(d *std.Decoder, start xml.StartElement) error {
	p.Offset = d.InputOffset()
	p.Line, p.Column = d.InputPos()
	if len(start.Attr) > 0 {
		return errors.New("it has an attribute")
	}
	var text string
	if err := d.DecodeElement(&text, &start); err != nil {
		return fmt.Errorf("wrapped: %w", err)
	}
	if strings.HasPrefix(text, "bad") {
		return errors.New("it is bad")
	}
	return nil
}

// decodeEachM decodes each <m>, and goes on after an error of the method.
func decodeEachM(d decoder, l *log) {
	for {
		token, err := d.Token()
		if err != nil {
			l.addResult(nil, err)
			return
		}
		if start, ok := token.(xml.StartElement); ok && start.Name.Local == "m" {
			var p picky
			l.addResult(&p, d.DecodeElement(&p, &start))
		}
	}
}

func TestReadingGoesOnAfterAStandardMethodHasFailed(t *testing.T) {
	for name, doc := range map[string]string{
		"positions":       "<r>\n<m>ok</m>\n<m>bad</m>\n<m>ok</m>\n<m>a&b;</m></r>",
		"a quote":         `<r xmlns:a='x"y'><m>ok</m></r>`,
		"a long text":     "<r><m>bad" + strings.Repeat("x", 1<<20) + "</m><m>ok</m></r>",
		"a long element":  "<r><m>bad" + strings.Repeat("<b>x</b>\n", 1<<17) + "</m><m>ok</m></r>",
		"a long good one": "<r><m>" + strings.Repeat("<b>x</b>\n", 1<<17) + "</m><m>ok</m></r>",
	} {
		t.Run(name, func(t *testing.T) {
			same(t, func(s side, l *log) { decodeEachM(s.newDecoder(strings.NewReader(doc)), l) })
		})
	}
}

func TestOpenTagsAreNotReadAgainWithoutBound(t *testing.T) {
	allocated := func(count int) uint64 {
		var doc strings.Builder
		doc.WriteString("<r")
		for i := range count {
			fmt.Fprintf(&doc, ` xmlns:p%d="u"`, i)
		}
		doc.WriteString(">" + strings.Repeat("<p><m></p>", count) + "</r>")
		d := xml.NewDecoder(strings.NewReader(doc.String()))
		d.Strict = false
		var all struct {
			Each []picky `xml:"p>m"`
		}
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		is.New(t).NoErr(d.Decode(&all))
		runtime.ReadMemStats(&after)
		is.New(t).Equal(len(all.Each), count)
		return after.TotalAlloc - before.TotalAlloc
	}
	if small, large := allocated(500), allocated(2000); large > 8*small {
		t.Errorf("four times the input has cost %d bytes in place of %d", large, small)
	}
}

// A bypass writes to the encoder's writer by itself, after a flush.
type bypass struct {
	to         io.Writer
	flushFirst bool
}

func (b bypass) MarshalXML(e *std.Encoder, start xml.StartElement) error {
	if b.flushFirst {
		flushErr := e.Flush()
		_, err := io.WriteString(b.to, "<before/>")
		if err := errors.Join(flushErr, err); err != nil {
			return err
		}
	}
	startErr := errors.Join(e.EncodeToken(start), e.Flush())
	_, err := io.WriteString(b.to, "<raw/>")
	return errors.Join(startErr, err, e.EncodeToken(start.End()))
}

func TestAStandardMethodsFlushReachesTheWriter(t *testing.T) {
	same(t, func(s side, l *log) {
		var out strings.Builder
		value := struct{ A, B bypass }{bypass{&out, true}, bypass{&out, false}}
		err := s.newEncoder(&out).EncodeElement(value, xml.StartElement{Name: xml.Name{Local: "r"}})
		l.addResult(out.String(), err)
	})
}
