package tree_test

import (
	"fmt"
	"io"
	"slices"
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

// The time for each child must not grow with their number.
func BenchmarkRemoveAll(b *testing.B) {
	for _, count := range []int{10_000, 100_000} {
		for _, order := range []string{"forward", "backward"} {
			b.Run(fmt.Sprint(order, count), func(b *testing.B) {
				for b.Loop() {
					root := new(tree.Node)
					for range count {
						root.AddElement("a")
					}
					children := slices.Clone(root.Children)
					if order == "backward" {
						slices.Reverse(children)
					}
					for _, child := range children {
						child.Remove()
					}
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*count), "ns/child")
			})
		}
	}
}
