package records_test

import (
	"io"
	"testing"

	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/sax"
)

func BenchmarkDecode(b *testing.B) {
	xmltest.Benchmark(b, []xmltest.Shape{xmltest.Map}, func(doc io.Reader) error {
		return xmltest.Drain(records.Decode[xmltest.MapNode](sax.NewReader(doc), "/osm/node"))
	})
}

func BenchmarkXML(b *testing.B) {
	xmltest.Benchmark(b, xmltest.PlainShapes, func(doc io.Reader) error { return xmltest.Drain(records.XML(sax.NewReader(doc), "/*/*")) })
}
