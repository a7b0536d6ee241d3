//go:build !race

// Under the race detector, a pool forgets at random.

package sax_test

import (
	"encoding/xml"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/sax"
)

func TestUnmarshalAllocatesOnlyTheResult(t *testing.T) {
	var got struct {
		XMLName xml.Name
		N       int     `xml:"n,attr"`
		X       float64 `xml:"b>x"`
	}
	doc := []byte(`<a n="1" xmlns="u"><b><x>1.5</x></b><other>text</other></a>`)
	is.New(t).Equal(testing.AllocsPerRun(100, func() { _ = sax.Unmarshal(doc, &got) }), 0.0)
	is.New(t).Equal(got.X, 1.5)
}
