// Command declarations lists the elements and attributes that the DTD on standard input declares.
package main

import (
	"fmt"
	"log"
	"os"

	"github.com/saxifrage-xml/saxifrage/dtdevents"
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/sax"
)

type lister struct{ handler.Base }

func (lister) ElementDecl(d *dtdevents.Element) error {
	_, err := fmt.Printf("line %d: %s holds %v\n", d.Position.Line, d.Name, d.Model)
	return err
}

func (lister) AttributeDecl(d *dtdevents.Attribute) error {
	_, err := fmt.Printf("line %d: %s has %s, %v, %v\n", d.Position.Line, d.Element, d.Name, d.Type, d.Presence)
	return err
}

func main() {
	if _, err := sax.LoadDTD(os.Stdin, lister{}); err != nil {
		log.Fatal(err)
	}
}
