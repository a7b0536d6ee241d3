package verbs

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/urfave/cli/v3"

	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/batch"
	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/diag"
	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/encode"
	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/flags"
	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/output"
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/sax"
)

// Paths returns the verb paths.
func Paths() *Verb {
	p := &pathCounter{maxWeight: 100_000, top: new(pathNode), unlisted: map[pathKey]*pathNode{}}
	return &Verb{
		Name:    "paths",
		Summary: "list the paths in a file, with their counts",
		Help: `Prints each distinct path of an element or attribute, in order of first
appearance, after its count and a tab. The counts cover all the files.

Examples:
  saxifrage paths dump.xml.gz
  saxifrage paths --member 'word/*.xml' letter.docx`,
		Flags:   []cli.Flag{flags.Size("max-paths", "keep `N` distinct paths in memory", "100000", func(n int64) { p.maxWeight = n })},
		Ignores: []string{maxRecordSizeFlag},
		Plan: func(args *Args) (*batch.Task, error) {
			return &batch.Task{Files: args.Files(), Read: p.read, End: p.print, PrintsLittle: true}, nil
		},
	}
}

// A pathCounter counts the elements and attributes at each path, over all the files.
type pathCounter struct {
	handler.Base
	*diag.Reporter
	maxWeight, weight int64 // a path weighs 1, and more if its name is long

	top, current *pathNode
	all          []*pathNode           // in order of first appearance
	unlisted     map[pathKey]*pathNode // the nodes that their parents have no room to list
}

type writtenName struct{ prefix, local string }

type pathKey struct {
	parent *pathNode
	name   writtenName
	isAttr bool
}

type pathNode struct {
	pathKey
	count           int64
	children, attrs []*pathNode // the first few of each
}

func (p *pathCounter) read(d *batch.Document) error {
	p.Reporter = d.Report
	return d.Parse(p, sax.StreamText())
}

func (p *pathCounter) StartDocument(handler.Document) error {
	p.current = p.top
	return nil
}

func (p *pathCounter) EndDocument() error { return nil }

func (p *pathCounter) StartElement(e *handler.Element) error {
	p.current = p.count(&p.current.children, &e.Name, false)
	for i := range e.Attrs {
		p.count(&p.current.attrs, &e.Attrs[i].Name, true)
	}
	if p.weight > p.maxWeight {
		return &output.LimitError{What: "the number of distinct paths", Limit: fmt.Sprint(p.maxWeight), Flag: "max-paths"}
	}
	return nil
}

func (p *pathCounter) EndElement(handler.Name) error {
	p.current = p.current.parent
	return nil
}

// count notes a name under the current element, whose list of such nodes is given.
func (p *pathCounter) count(listed *[]*pathNode, name *handler.Name, isAttr bool) *pathNode {
	const maxListed, bytesPerWeight = 24, 256
	for _, n := range *listed {
		if n.name.local == name.Local && n.name.prefix == name.Prefix {
			n.count++
			return n
		}
	}
	key := pathKey{p.current, writtenName{name.Prefix, name.Local}, isAttr}
	n := p.unlisted[key]
	if n == nil {
		n = &pathNode{pathKey: key}
		p.all = append(p.all, n)
		p.weight += 1 + int64(len(name.Prefix)+len(name.Local))/bytesPerWeight
		if len(*listed) < maxListed {
			*listed = append(*listed, n)
		} else {
			p.unlisted[key] = n
		}
	}
	n.count++
	return n
}

// print comes after an error too: the start of a dump shows its shape.
func (p *pathCounter) print(s batch.Streams, _ bool) error {
	var line []byte
	var way []*pathNode
	for _, n := range p.all {
		way = way[:0]
		for step := n; step != p.top; step = step.parent {
			way = append(way, step)
		}
		line = append(strconv.AppendInt(line[:0], n.count, 10), '\t')
		for _, step := range slices.Backward(way) {
			line = append(line, '/')
			if step.isAttr {
				line = append(line, '@')
			}
			line = encode.AppendPrintableName(line, step.name.prefix, step.name.local)
		}
		if err := s.Out.PrintLine(line); err != nil {
			return err
		}
	}
	return nil
}
