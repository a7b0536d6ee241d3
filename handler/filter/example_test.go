package filter_test

import (
	"bytes"
	"log"
	"os"
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler/filter"
	"github.com/saxifrage-xml/saxifrage/handler/writer"
	"github.com/saxifrage-xml/saxifrage/sax"
)

type shouting struct{ *filter.Filter }

func (s shouting) Characters(text []byte) error { return s.Filter.Characters(bytes.ToUpper(text)) }

func ExampleFilter() {
	if err := sax.Parse(strings.NewReader("<a>quiet<!--as is--></a>"), shouting{filter.New(writer.New(os.Stdout))}); err != nil {
		log.Fatal(err)
	}
	// Output: <a>QUIET<!--as is--></a>
}
