package dtdevents_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/saxifrage-xml/saxifrage/dtdevents"
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/sax"
)

type models struct{ handler.Base }

func (models) ElementDecl(d *dtdevents.Element) error {
	fmt.Println(d.Name, d.Model)
	for particle, entering := range d.Model.Walk() {
		if entering && particle.Kind == dtdevents.Child {
			fmt.Println("-", particle.Name)
		}
	}
	return nil
}

func ExampleElementHandler() {
	if err := sax.Parse(strings.NewReader("<!DOCTYPE a [<!ELEMENT a (b, (c | d)*)>]><a/>"), models{}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// a (b,(c|d)*)
	// - b
	// - c
	// - d
}
