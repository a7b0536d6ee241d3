// Command flattree reads a map from standard input into the read-only tree, and lists what has tags.
package main

import (
	"fmt"
	"log"
	"os"

	"github.com/saxifrage-xml/saxifrage/handler/flat"
	"github.com/saxifrage-xml/saxifrage/sax"
)

func main() {
	doc, err := flat.Read(sax.NewReader(os.Stdin))
	if err != nil {
		log.Fatal(err)
	}
	tags, err := doc.FindAll("/osm/*/tag")
	if err != nil {
		log.Fatal(err)
	}
	for _, tag := range tags {
		owner := tag.Parent()
		id, _ := owner.Attr("", "id")
		key, _ := tag.Attr("", "k")
		value, _ := tag.Attr("", "v")
		fmt.Printf("%s %s: %q is %q\n", owner.Name().Local, id, key, value)
	}
}
