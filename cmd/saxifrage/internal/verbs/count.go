package verbs

import (
	"fmt"

	"github.com/urfave/cli/v3"

	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/batch"
	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/diag"
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/sax"
)

// Count returns the verb count.
func Count() *Verb {
	var jobs jobCount
	return &Verb{
		Name:    "count",
		Summary: "print elements, attributes, bytes of values and of text",
		Help: `Prints a line for each file: its elements, attributes, bytes of attribute values
and bytes of text.

Examples:
  saxifrage count dump.xml.gz`,
		Flags:   []cli.Flag{jobs.flag()},
		Ignores: []string{maxRecordSizeFlag},
		Plan: func(args *Args) (*batch.Task, error) {
			return &batch.Task{Files: args.Files(), Read: count, Jobs: jobs.cores(), PrintsLittle: true}, nil
		},
	}
}

func count(d *batch.Document) error {
	c := &counter{Reporter: d.Report}
	if err := d.Parse(c, sax.StreamText()); err != nil {
		return err
	}
	_, err := fmt.Fprintln(d.Out, c.elements, c.attributes, c.valueBytes, c.textBytes)
	return err
}

type counter struct {
	handler.Base
	*diag.Reporter
	elements, attributes, valueBytes, textBytes int64
}

func (c *counter) StartElement(e *handler.Element) error {
	c.elements++
	c.attributes += int64(len(e.Attrs))
	for i := range e.Attrs {
		c.valueBytes += int64(len(e.Attrs[i].Value))
	}
	return nil
}

func (c *counter) Characters(text []byte) error {
	c.textBytes += int64(len(text))
	return nil
}
