package filter_test

import (
	"bytes"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/filter"
	"github.com/saxifrage-xml/saxifrage/handler/records"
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

func ExampleRoute() {
	prices := records.Into(func(price float64) error {
		fmt.Println(price)
		return nil
	})
	pick := func(e *handler.Element) handler.Content {
		if e.Name.Local == "price" {
			return prices
		}
		return nil
	}
	err := sax.ParseBytes([]byte("<shop><name>Corner</name><price>2.50</price></shop>"), filter.Route(pick, nil))
	fmt.Println(err)
	// Output:
	// 2.5
	// <nil>
}
