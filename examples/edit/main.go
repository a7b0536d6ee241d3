// Command edit copies the Maven POM on standard input, with one attribute and one text changed.
// Every other byte stays as it was. The new bytes are ASCII, which suits any encoding that extends that.
package main

import (
	"bufio"
	"errors"
	"io"
	"log"
	"os"
	"slices"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/sax"
)

const newSchema, newVersion = "http://maven.apache.org/POM/4.0.0 pom.xsd", "2.0.0"

// edit returns what is to stand for the latest event. Parent is the name of the latest tag, if
// that is a start tag.
func edit(r *sax.Reader, e *handler.Event, parent string) []byte {
	raw := r.Raw()
	switch {
	case e.Kind == handler.KindCharacters && parent == "version" && r.Depth() == 2:
		return []byte(newVersion)
	case e.Kind == handler.KindStartElement && r.Depth() == 1:
		i := slices.IndexFunc(e.Attrs, func(a handler.Attr) bool { return a.Name.Local == "schemaLocation" })
		if from, to, ok := r.ValueBounds(i); ok {
			return slices.Concat(raw[:from], []byte(newSchema), raw[to:])
		}
	}
	return raw
}

func main() {
	r, out := sax.NewReader(os.Stdin, sax.KeepSource()), bufio.NewWriter(os.Stdout)
	parent := ""
	for {
		e, err := r.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			log.Fatal(err)
		}
		_, _ = out.Write(edit(r, e, parent)) // Flush has the error
		if e.Kind == handler.KindStartElement {
			parent = e.Name.Local
		} else if e.Kind == handler.KindEndElement {
			parent = ""
		}
	}
	_, _ = out.Write(r.Raw()) // what follows the root
	if err := out.Flush(); err != nil {
		log.Fatal(err)
	}
}
