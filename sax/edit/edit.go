// Package edit changes some elements of a document, and keeps every other byte as it is.
package edit

import (
	"errors"
	"fmt"
	"io"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/filter"
	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/handler/tree"
	"github.com/saxifrage-xml/saxifrage/internal/engine"
	"github.com/saxifrage-xml/saxifrage/internal/verbatim"
	"github.com/saxifrage-xml/saxifrage/sax"
)

// Copy copies the document from r to w, and lets change alter each element at path, which is as for
// package records. Memory is that of one such element.
//
// Every byte that change did not alter is kept, inside the element too: quotation marks, spacing,
// references, CDATA sections, comments and line ends. New names and text are escaped, and written in
// the file's encoding. Remove on the element drops it, and its line too if nothing else stands there.
// The element's Parent holds only that element; what is inserted there is written beside it.
//
// A change that cannot be written is an error: one inside the markup that an entity stands for, or a
// name that the encoding has no characters for, for example. An entity that was not read is copied,
// and change sees its reference as text. An error from change ends the copy, and is returned. After
// an error, w has only a part of the document.
func Copy(w io.Writer, r io.Reader, path string, change func(*tree.Node) error, opts ...sax.Option) error {
	if w == nil || r == nil || change == nil {
		return errors.New("edit: the writer, the reader or the function is nil")
	}
	var options engine.Options
	engine.Set(&options, opts)
	options.KeepUnread = true
	e := &editor{change: change}
	e.in = verbatim.Open(r, options)
	e.to = w
	e.in.Release = e.copyUpTo
	defer e.in.Parser.Close()
	for record, err := range records.Each(filter.Problems(e.in.Parser, e.noteProblem), path) {
		if err == nil {
			err = e.edit(record)
		}
		if e.writeErr != nil {
			return e.writeErr // and not as the failed read that the parser takes it for
		}
		if err != nil {
			return err
		}
	}
	return e.finish()
}

// An editor is one call of Copy.
type editor struct {
	output
	change func(*tree.Node) error

	builder       spanBuilder
	serializer    serializer
	before, after []item
	declared      int64           // the size of the namespace declarations of all the elements so far
	unread        map[string]bool // the names of the entities that were not read
}

func (e *editor) noteProblem(problem *handler.Event) error {
	const maxUnread = 10_000
	switch {
	case problem.Kind == handler.KindInvalid:
		return problem.Problem
	case problem.Kind != handler.KindSkippedEntity:
	case len(e.unread) == maxUnread:
		return problem.Problem
	case e.unread == nil:
		e.unread = map[string]bool{problem.Entity.Name: true}
	default:
		e.unread[problem.Entity.Name] = true
	}
	return nil
}

func (e *editor) edit(record *records.Record) (err error) {
	start, isRoot := record.Start, len(record.Ancestors()) == 0
	e.useEncoding(e.in.Parser.Encoding())
	e.serializer.prepare(e.in.Parser.Document(), record.Namespaces)
	parent, err := e.builder.read(record)
	if err != nil {
		return err
	}
	element := parent.Children[0]
	if err := e.countDeclarations(element); err != nil {
		return err
	}
	e.serializer.inherit(element.Namespaces)
	if e.before, err = e.serializer.items(e.before[:0], parent); err != nil {
		return fmt.Errorf("edit: %v: the element cannot be edited: %w", start, err)
	}
	e.builder.place(e.before)
	if err := e.change(element); err != nil {
		return err
	}
	e.after, err = e.serializer.items(e.after[:0], parent)
	if err == nil && isRoot && !e.in.Parser.Document().Fragment {
		err = checkOneRoot(parent)
	}
	if err == nil && !equalItems(e.before, e.after) {
		err = e.rewrite()
	}
	if err != nil {
		return fmt.Errorf("edit: %v: the change to the element that starts here cannot be written: %w", start, err)
	}
	return nil
}

// countDeclarations bounds the work on the namespace declarations, all of which each element gets anew.
func (e *editor) countDeclarations(element *tree.Node) error {
	for _, ns := range element.Namespaces {
		e.declared += int64(len(` xmlns:=""`) + len(ns.Prefix) + len(ns.URI))
	}
	if float64(e.declared) > e.in.Parser.Options.Limits.Allowance(e.in.End()) {
		return fmt.Errorf("edit: %v: the namespace declarations that each element inherits add up to far more than the input; "+
			"edit larger elements, or raise sax.MaxAmplification", element.Start)
	}
	return nil
}

func checkOneRoot(parent *tree.Node) error {
	roots := 0
	for _, n := range parent.Children {
		switch {
		case n == nil:
		case n.Kind == tree.Element:
			roots++
		case n.Kind == tree.CDATA, n.Kind == tree.Text && !isSpace(n.Data):
			return errors.New("text cannot stand outside the root element")
		}
	}
	if roots != 1 {
		return errors.New("a document has exactly one root element")
	}
	return nil
}
