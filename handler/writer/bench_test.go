package writer_test

import (
	"io"
	"testing"

	"github.com/saxifrage-xml/saxifrage/handler/writer"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/sax"
)

func BenchmarkCopy(b *testing.B) {
	xmltest.Benchmark(b, xmltest.PlainShapes, func(doc io.Reader) error { return sax.Parse(doc, writer.New(io.Discard)) })
}
