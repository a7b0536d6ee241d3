// Command first prints the name of each element on standard input.
package main

import (
	"fmt"
	"log"
	"os"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/sax"
)

type outline struct{ depth int }

func (o *outline) StartElement(e *handler.Element) error {
	fmt.Printf("%*s%s\n", 2*o.depth, "", e.Name.Local)
	o.depth++
	return nil
}

func (o *outline) EndElement(handler.Name) error { o.depth--; return nil }
func (o *outline) Characters([]byte) error       { return nil }

func main() {
	if err := sax.Parse(os.Stdin, &outline{}); err != nil {
		log.Fatal(err)
	}
}
