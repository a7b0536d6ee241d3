// Command wikipedia prints the titles in a Wikipedia dump on standard input, compressed with
// bzip2 as it is published. Memory stays flat however large the dump is.
package main

import (
	"bufio"
	"compress/bzip2"
	"fmt"
	"log"
	"os"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/sax"
)

type titles struct{ inTitle bool }

func (t *titles) StartElement(e *handler.Element) error {
	if e.Name.Local == "revision" {
		return handler.SkipElement // still checked, but the article's text is never gathered
	}
	t.inTitle = e.Name.Local == "title"
	return nil
}

func (t *titles) EndElement(handler.Name) error {
	t.inTitle = false
	return nil
}

func (t *titles) Characters(text []byte) (err error) {
	if t.inTitle {
		_, err = fmt.Printf("%q\n", text)
	}
	return err
}

func main() {
	if err := sax.Parse(bzip2.NewReader(bufio.NewReader(os.Stdin)), &titles{}); err != nil {
		log.Fatal(err)
	}
}
