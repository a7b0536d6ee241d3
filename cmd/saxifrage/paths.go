package main

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/saxifrage-xml/saxifrage/handler"
)

// A pathCounter counts the elements and attributes at each path, over all the files.
type pathCounter struct {
	handler.Base
	*reporter
	most, weight int64

	top, current *pathNode
	all          []*pathNode           // in order of first appearance
	crowded      map[pathKey]*pathNode // the nodes that their parents have no room to list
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

func newPathCounter(report *reporter, most int64) *pathCounter {
	return &pathCounter{reporter: report, most: most, top: new(pathNode), crowded: map[pathKey]*pathNode{}}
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
	if p.weight > p.most {
		return &limitError{"the number of distinct paths", fmt.Sprint(p.most), "max-paths"}
	}
	return nil
}

func (p *pathCounter) EndElement(handler.Name) error {
	p.current = p.current.parent
	return nil
}

// count notes a name under the current element, whose list of such nodes is given.
func (p *pathCounter) count(listed *[]*pathNode, name *handler.Name, isAttr bool) *pathNode {
	const mostListed, bytesPerWeight = 24, 256
	for _, n := range *listed {
		if n.name.local == name.Local && n.name.prefix == name.Prefix {
			n.count++
			return n
		}
	}
	key := pathKey{p.current, writtenName{name.Prefix, name.Local}, isAttr}
	n := p.crowded[key]
	if n == nil {
		n = &pathNode{pathKey: key}
		p.all = append(p.all, n)
		p.weight += 1 + int64(len(name.Prefix)+len(name.Local))/bytesPerWeight
		if len(*listed) < mostListed {
			*listed = append(*listed, n)
		} else {
			p.crowded[key] = n
		}
	}
	n.count++
	return n
}

func (p *pathCounter) print(out output) error {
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
			line = appendPrintableName(line, step.name.prefix, step.name.local)
		}
		if err := out.printLine(line); err != nil {
			return err
		}
	}
	return nil
}
