package writer_test

import (
	"errors"
	"log"
	"os"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/writer"
)

func ExampleWriter() {
	w := writer.New(os.Stdout, writer.Indent("  "))
	list, item := handler.Name{Space: "urn:example", Local: "list"}, handler.Name{Space: "urn:example", Local: "item"}
	if err := errors.Join(
		w.StartElement(&handler.Element{Name: list}),
		w.StartElement(&handler.Element{Name: item}), w.Characters([]byte("1 < 2")), w.EndElement(item),
		w.EndElement(list), w.EndDocument(),
	); err != nil {
		log.Fatal(err)
	}
	// Output:
	// <list xmlns="urn:example">
	//   <item>1 &lt; 2</item>
	// </list>
}
