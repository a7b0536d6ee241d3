package handler_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/sax"
)

func ExampleFuncs() {
	h := &handler.Funcs{
		OnStartElement: func(e *handler.Element) error {
			if href, ok := e.Attr("", "href"); ok {
				fmt.Printf("%s\n", href)
				return handler.Stop
			}
			return nil
		},
	}
	if err := sax.Parse(strings.NewReader(`<p><a href="first"/><a href="second"/></p>`), h); err != nil {
		log.Fatal(err)
	}
	// Output: first
}
