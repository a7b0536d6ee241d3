package tree_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler"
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

func ExampleNode_LookupPrefix() {
	doc, err := tree.Read(sax.NewReader(strings.NewReader(`<zoo xmlns:p="urn:pets"><animal type="p:Dog"/></zoo>`)))
	if err != nil {
		log.Fatal(err)
	}
	animal := doc.Child("zoo").Child("animal")
	value, _ := animal.Attr("", "type")
	prefix, local, _ := strings.Cut(string(value), ":")
	space, _ := animal.LookupPrefix(prefix)
	fmt.Println(space, local)
	// Output: urn:pets Dog
}

// An element's language is the xml:lang of the nearest element that has one. An xml:base is found
// in the same way, though one that is relative needs the next one too.
func ExampleNode_Attr_inherited() {
	doc, err := tree.Read(sax.NewReader(strings.NewReader(`<book xml:lang="cy"><p><q>Tormaen</q></p></book>`)))
	if err != nil {
		log.Fatal(err)
	}
	for n := doc.Child("book").Child("p").Child("q"); n != nil; n = n.Parent {
		if language, ok := n.Attr(handler.XMLNamespace, "lang"); ok {
			fmt.Printf("%s\n", language)
			break
		}
	}
	// Output: cy
}
