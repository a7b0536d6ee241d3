package flat_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler/flat"
	"github.com/saxifrage-xml/saxifrage/sax"
)

func ExampleRead() {
	const shelf = `<shelf><book><title>Moss</title><year>1999</year></book><book><title>Scree</title></book></shelf>`
	doc, err := flat.Read(sax.NewReader(strings.NewReader(shelf)))
	if err != nil {
		log.Fatal(err)
	}
	title, err := doc.Find("//book[year='1999']/title")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(title.Text())
	// Output: Moss
}
