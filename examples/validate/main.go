// Command validate checks the order on standard input against a DTD that is built into the program.
package main

import (
	_ "embed"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/sax"
)

//go:embed order.dtd
var orderDTD string

func main() {
	// A server would load it once, and share it between its goroutines.
	dtd, err := sax.LoadDTD(strings.NewReader(orderDTD), nil, sax.Validate())
	if err != nil {
		log.Fatal(err)
	}
	faults := 0
	h := &handler.Funcs{OnInvalid: func(e *sax.Error) error {
		faults++
		fmt.Println(e)
		return nil // go on to the next
	}}
	// With no DOCTYPE, the sender cannot change the rules.
	if err := sax.Parse(os.Stdin, h, sax.UseDTD(dtd), sax.Validate(), sax.NoDoctype()); err != nil {
		log.Fatal(err)
	}
	fmt.Println(faults, "faults")
}
