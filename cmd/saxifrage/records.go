package main

import (
	"iter"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/filter"
	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/handler/tree"
	"github.com/saxifrage-xml/saxifrage/handler/writer"
	"github.com/saxifrage-xml/saxifrage/sax"
)

func (c *command) printRecords(reader *sax.Reader) error {
	defer reader.Close() //nolint:errcheck // it cannot fail
	src := filter.Problems(reader, c.report.take)
	if !c.json {
		return printEach(c, records.XML(src, c.path, writer.SingleLine()), func(line []byte) ([]byte, error) { return line, nil })
	}
	var h jsonRecord
	return printEach(c, records.Trees(src, c.path), func(record *tree.Node) ([]byte, error) {
		h.json = h.json[:0]
		err := record.Replay(&h)
		return h.json, err
	})
}

func printEach[Record any](c *command, all iter.Seq2[Record, error], format func(Record) ([]byte, error)) error {
	none := true
	for record, err := range all {
		if err != nil {
			return err
		}
		line, err := format(record)
		if err != nil {
			return err
		}
		if err := c.printLine(line); err != nil {
			return err
		}
		none = false
	}
	if none {
		c.report.note("saxifrage: warning: no element matches " + c.path)
	}
	return nil
}

func (c *command) printLine(line []byte) error {
	_, _ = c.out.Write(line) // an error stays in the buffer
	return c.out.WriteByte('\n')
}

// A jsonRecord writes elements in the mapping that docs/command.md describes.
type jsonRecord struct{ json jsonText }

func (r *jsonRecord) StartElement(e *handler.Element) error {
	j := &r.json
	j.open('{')
	j.name(e.Name)
	j.key("attributes").open('{')
	for _, ns := range e.Namespaces {
		j.key(declarationName(ns)).text(ns.URI)
	}
	for _, a := range e.Attrs {
		j.key(a.Name.String()).text(string(a.Value))
	}
	j.close('}')
	j.key("children").open('[')
	return nil
}

func (r *jsonRecord) EndElement(handler.Name) error {
	r.json.close(']')
	r.json.close('}')
	return nil
}

func (r *jsonRecord) Characters(text []byte) error {
	r.json.text(string(text))
	return nil
}
