// Command rewrite copies standard input to standard output, with each title renamed and the
// notes left out.
package main

import (
	"log"
	"os"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/filter"
	"github.com/saxifrage-xml/saxifrage/handler/writer"
	"github.com/saxifrage-xml/saxifrage/sax"
)

type rewriter struct{ *filter.Filter }

func rename(name handler.Name) handler.Name {
	if name.Local == "title" {
		return handler.Name{Space: "http://purl.org/dc/elements/1.1/", Prefix: "dc", Local: "title"}
	}
	return name
}

func (r rewriter) StartElement(e *handler.Element) error {
	if e.Name.Local == "note" {
		return handler.SkipElement
	}
	renamed := *e // e itself is read-only
	renamed.Name = rename(e.Name)
	return r.Filter.StartElement(&renamed)
}

func (r rewriter) EndElement(name handler.Name) error {
	if name.Local == "note" {
		return nil // a skipped element's end still comes
	}
	return r.Filter.EndElement(rename(name))
}

func main() {
	if err := sax.Parse(os.Stdin, rewriter{filter.New(writer.New(os.Stdout, writer.Indent("  ")))}); err != nil {
		log.Fatal(err)
	}
}
