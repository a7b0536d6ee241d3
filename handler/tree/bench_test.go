package tree_test

import (
	"io"
	"testing"

	"github.com/saxifrage-xml/saxifrage/handler/tree"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/sax"
)

func BenchmarkRead(b *testing.B) {
	xmltest.Benchmark(b, xmltest.PlainShapes, func(doc io.Reader) error {
		_, err := tree.Read(sax.NewReader(doc))
		return err
	})
}
