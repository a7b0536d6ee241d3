package parallel_test

import (
	"io"
	"testing"

	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/sax/parallel"
)

func BenchmarkDecode(b *testing.B) {
	xmltest.Benchmark(b, []xmltest.Shape{xmltest.Map}, func(doc io.Reader) error {
		return xmltest.Drain(parallel.Decode[xmltest.MapNode](doc, "/osm/node"))
	})
}
