package verbs

import (
	"bufio"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/batch"
	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/diag"
	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/encode"
	"github.com/saxifrage-xml/saxifrage/dtdevents"
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/sax"
)

// Canon returns the verb canon.
func Canon() *Verb {
	return &Verb{
		Name:    "canon",
		Summary: "print the W3C test suite's second canonical form",
		Help: `Two files that differ only in how they are written give the same bytes.
This is not Canonical XML (C14N), so do not use it for XML signatures.

Examples:
  saxifrage canon a.xml | sha256sum`,
		Ignores: []string{maxRecordSizeFlag},
		Plan: func(args *Args) (*batch.Task, error) {
			c := new(canonical)
			return &batch.Task{Files: args.Files(), Read: c.read, DTDHandler: c.dtdHandler}, nil
		},
	}
}

func (c *canonical) read(d *batch.Document) error {
	c.out, c.Reporter = d.Out.Writer, d.Report
	return d.Parse(c, sax.StreamText())
}

func (c *canonical) dtdHandler(s batch.Streams) handler.Content {
	return &handler.Funcs{OnWarning: s.Report.Warning, OnNotationDecl: c.supplyNotation}
}

// A canonical writes the second canonical form of the W3C conformance suite.
type canonical struct {
	*diag.Reporter
	out       *bufio.Writer
	xml11     bool
	root      string
	supplied  []*dtdevents.Notation // by --dtd
	notations map[string]*dtdevents.Notation
	attrs     []canonicalAttr
}

type canonicalAttr struct {
	name  string
	value []byte
}

// write adds to the output. The buffer keeps its first error, and returns it from then on.
func (c *canonical) write(parts ...string) (err error) {
	for _, part := range parts {
		_, err = c.out.WriteString(part)
	}
	return err
}

func (c *canonical) StartDocument(d handler.Document) error {
	c.notations = map[string]*dtdevents.Notation{}
	for _, n := range c.supplied {
		c.notations[n.Name] = n
	}
	c.xml11 = d.Version == "1.1"
	if c.xml11 {
		return c.write(`<?xml version="1.1"?>`)
	}
	return nil
}

func (c *canonical) EndDocument() error { return nil }

func (c *canonical) StartDTD(d *dtdevents.Doctype) error {
	c.root = d.Name
	return nil
}

func (c *canonical) NotationDecl(d *dtdevents.Notation) error {
	c.notations[d.Name] = d
	return nil
}

func (c *canonical) supplyNotation(d *dtdevents.Notation) error {
	c.supplied = append(c.supplied, d)
	return nil
}

func (c *canonical) EndDTD() error {
	if len(c.notations) == 0 {
		return nil
	}
	lines := []string{"<!DOCTYPE " + c.root + " ["}
	for _, name := range slices.Sorted(maps.Keys(c.notations)) {
		n, id := c.notations[name], "SYSTEM"
		if n.HasPublic {
			id = "PUBLIC '" + n.PublicID + "'"
		}
		if n.HasSystem {
			id += " " + singleQuoted(n.SystemID)
		}
		lines = append(lines, "<!NOTATION "+name+" "+id+">")
	}
	return c.write(strings.Join(lines, "\n"), "\n]>\n")
}

// singleQuoted falls back on double quotation marks for a system identifier that the form cannot hold.
func singleQuoted(id string) string {
	if strings.Contains(id, "'") {
		return `"` + id + `"`
	}
	return "'" + id + "'"
}

func (c *canonical) StartElement(e *handler.Element) error {
	c.attrs = c.attrs[:0]
	for _, ns := range e.Namespaces {
		c.attrs = append(c.attrs, canonicalAttr{encode.DeclarationName(ns), []byte(ns.URI)})
	}
	for _, a := range e.Attrs {
		c.attrs = append(c.attrs, canonicalAttr{a.Name.String(), a.Value})
	}
	slices.SortFunc(c.attrs, func(a, b canonicalAttr) int { return strings.Compare(a.name, b.name) })
	_ = c.write("<", e.Name.String())
	for _, a := range c.attrs {
		_ = c.write(" ", a.name, `="`)
		_ = c.Characters(a.value)
		_ = c.write(`"`)
	}
	return c.write(">")
}

func (c *canonical) EndElement(name handler.Name) error { return c.write("</", name.String(), ">") }

func (c *canonical) Instruction(target string, data []byte) error {
	return c.write("<?", target, " ", string(data), "?>")
}

var canonicalEscapes = [utf8.RuneSelf]string{'&': "&amp;", '<': "&lt;", '>': "&gt;", '"': "&quot;"}

func (c *canonical) Characters(text []byte) error {
	b := c.out.AvailableBuffer()
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		switch {
		case r < ' ', c.xml11 && 0x7F <= r && r <= 0x9F:
			b = fmt.Appendf(b, "&#%d;", r)
		case r < utf8.RuneSelf && canonicalEscapes[r] != "":
			b = append(b, canonicalEscapes[r]...)
		default:
			b = append(b, text[:size]...)
		}
		text = text[size:]
	}
	_, err := c.out.Write(b)
	return err
}
