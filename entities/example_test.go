package entities_test

import (
	"fmt"
	"log"
	"strings"
	"testing/fstest"

	"github.com/saxifrage-xml/saxifrage/entities"
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/sax"
)

func ExampleFS() {
	dtds := fstest.MapFS{"note.dtd": {Data: []byte(`<!ENTITY eacute "&#233;">`)}} // or an embed.FS
	h := &handler.Funcs{OnCharacters: func(text []byte) error {
		fmt.Printf("%s\n", text)
		return nil
	}}
	doc := strings.NewReader(`<!DOCTYPE note SYSTEM "note.dtd"><note>caf&eacute;</note>`)
	if err := sax.Parse(doc, h, sax.Resolver(entities.FS(dtds))); err != nil {
		log.Fatal(err)
	}
	// Output: café
}
