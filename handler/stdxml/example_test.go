package stdxml_test

import (
	"encoding/xml"
	"fmt"
	"log"
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler/stdxml"
	"github.com/saxifrage-xml/saxifrage/sax"
)

func ExampleNewTokenReader() {
	in := strings.NewReader("<?xml version='1.0' encoding='ISO-8859-1'?><name>N\xe9v\xe9</name>")
	decoder := xml.NewTokenDecoder(stdxml.NewTokenReader(sax.NewReader(in))) // was xml.NewDecoder(in)
	var name string
	if err := decoder.Decode(&name); err != nil {
		log.Fatal(err)
	}
	fmt.Println(name)
	// Output: Névé
}
