package tree_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler/tree"
	"github.com/saxifrage-xml/saxifrage/sax"
)

func ExampleRead() {
	doc, err := tree.Read(sax.NewReader(strings.NewReader("<shelf><book>Moss</book>\n<book>Scree</book></shelf>")))
	if err != nil {
		log.Fatal(err)
	}
	for book := range doc.Child("shelf").Elements() {
		fmt.Println(book.Start.Line, book.Text())
	}
	// Output:
	// 1 Moss
	// 2 Scree
}
