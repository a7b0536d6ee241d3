package records_test

import (
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/lexer"
	"github.com/saxifrage-xml/saxifrage/sax"
	"github.com/saxifrage-xml/saxifrage/xml"
)

// A selfSkipping element is read by its method.
type selfSkipping struct{}

func (*selfSkipping) UnmarshalXML(d *xml.Decoder, _ xml.StartElement) error { return d.Skip() }

// In a long document the parser calls the record's handler itself. One byte at a time, it never does.
func TestInnerMatchesAreFoundOnceOnTheFastPath(t *testing.T) {
	const repeats, innerPerRecord = 200, 4
	doc := "<r>" + strings.Repeat("<a>1<x><a/><y><a>2</a></y></x><a>3</a><x><a/></x>4</a>", repeats) + "</r>"
	skipX := &handler.Funcs{OnStartElement: func(e *handler.Element) error {
		if e.Name.Local == "x" {
			return handler.SkipElement
		}
		return nil
	}}
	type withMethod struct {
		X selfSkipping `xml:"x"`
	}
	for name, read := range map[string]func(*records.Record) error{
		"a handler that takes all": func(r *records.Record) error { return r.Send(handler.Base{}) },
		"a handler that skips":     func(r *records.Record) error { return r.Send(skipX) },
		"a struct with no fields":  func(r *records.Record) error { return r.Decode(new(struct{})) },
		"a struct with a method":   func(r *records.Record) error { return r.Decode(new(withMethod)) },
	} {
		t.Run(name, func(t *testing.T) {
			is := is.New(t)
			innerOffsets := func(in io.Reader) (offsets []int64) {
				for record, err := range records.Each(sax.NewReader(in), "//a") {
					is.NoErr(err)
					record.OnInnerMatch(func(start lexer.Position) { offsets = append(offsets, start.Offset) })
					is.NoErr(read(record))
				}
				return offsets
			}
			got := innerOffsets(strings.NewReader(doc))
			is.Equal(len(got), repeats*innerPerRecord)
			is.Equal(got, innerOffsets(iotest.OneByteReader(strings.NewReader(doc))))
		})
	}
}
