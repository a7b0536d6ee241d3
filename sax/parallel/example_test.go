package parallel_test

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/handler/writer"
	"github.com/saxifrage-xml/saxifrage/sax/parallel"
)

func ExampleMapWith() {
	newFunc := func() func(*records.Record) (string, error) {
		var buffer bytes.Buffer
		w := writer.New(&buffer)
		return func(record *records.Record) (string, error) {
			buffer.Reset()
			w.Reset(&buffer)
			err := record.Send(w)
			return buffer.String(), err // a copy, since the next record overwrites the buffer
		}
	}
	doc := strings.NewReader(`<shelf><book>Emma</book><book>Ulysses</book></shelf>`)
	for book, err := range parallel.MapWith(doc, []string{"book"}, newFunc) {
		if err != nil {
			fmt.Println(err)
			return
		}
		fmt.Println(book)
	}
	// Output:
	// <book>Emma</book>
	// <book>Ulysses</book>
}

func ExampleDecode() {
	type page struct {
		Title string `xml:"title"`
	}
	const dump = "<wiki><page><title>Rock</title></page><page><title>Scree</title></page></wiki>"
	for p, err := range parallel.Decode[page](strings.NewReader(dump), "//page") {
		fmt.Println(p.Title, err)
	}
	// Output:
	// Rock <nil>
	// Scree <nil>
}
