// Package edit changes some elements of a document, and keeps every other byte as it is.
package edit

import (
	"errors"
	"fmt"
	"io"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/handler/tree"
	"github.com/saxifrage-xml/saxifrage/handler/writer"
	"github.com/saxifrage-xml/saxifrage/internal/cursor"
	"github.com/saxifrage-xml/saxifrage/internal/engine"
	"github.com/saxifrage-xml/saxifrage/internal/verbatim"
	"github.com/saxifrage-xml/saxifrage/sax"
)

// Copy copies the document from r to w, and lets change alter each element at path, which is as for
// package records. Memory is that of one such element. Of elements inside each other, change gets the
// outermost first, and none that an earlier change has removed.
//
// Every byte that change did not alter is kept, inside the element too: quotation marks, spacing,
// references, CDATA sections, comments and line ends. New names and text are escaped, and written in
// the file's encoding. Remove on the element drops it, and its line too if nothing else stands there.
// The Parent of an outermost element holds only that element; what is inserted there is written beside it.
//
// A change that cannot be written is an error: one to that Parent itself, one inside the markup that an
// entity stands for, or a name that the encoding has no characters for, for example. An entity that was
// not read is copied, and change sees its reference as text. An error from change ends the copy, and is
// returned. After an error, w has only a part of the document.
//
// With parallel.Problems among the options, its function hears of repairs and other problems.
func Copy(w io.Writer, r io.Reader, path string, change func(*tree.Node) error, opts ...sax.Option) error {
	if w == nil || r == nil || change == nil {
		return errors.New("edit: the writer, the reader or the function is nil")
	}
	options := engine.NewOptions(opts)
	options.KeepUnread = true
	e := &editor{change: change, unread: map[string]bool{}}
	e.out = output{in: verbatim.Open(r, options), to: w}
	e.out.in.Release = e.out.copyUpTo
	e.parser = e.out.in.Parser
	defer e.parser.Close()
	e.builder = spanBuilder{Builder: tree.New()}
	e.serializer = serializer{writer: writer.New(nil), parser: e.parser}
	src := cursor.Observe(e.parser, e.noteProblem)
	src.Tags = &e.serializer.outer
	for record, err := range records.Each(src, path) {
		if err == nil {
			err = e.edit(record)
		}
		if e.out.writeErr != nil {
			return e.out.writeErr // and not as the failed read that the parser takes it for
		}
		if err != nil {
			return err
		}
	}
	return e.out.finish()
}

// An editor is one call of Copy.
type editor struct {
	change func(*tree.Node) error
	parser *engine.Reader
	out    output

	builder       spanBuilder
	serializer    serializer
	before, after []item
	work          int64           // see charge
	unread        map[string]bool // the names of the entities that were not read
}

func (e *editor) noteProblem(problem *handler.Event) error {
	const maxUnread = 10_000
	if problem.Kind == handler.KindSkippedEntity {
		if len(e.unread) == maxUnread {
			return problem.Problem
		}
		e.unread[problem.Entity.Name] = true
	}
	switch take := e.parser.Options.Problems; {
	case take != nil:
		return take(problem)
	case problem.Kind == handler.KindInvalid:
		return problem.Problem
	}
	return nil
}

func (e *editor) edit(record *records.Record) (err error) {
	start, own, depth := record.Start, record.Namespaces, len(record.Ancestors())
	mayIndent := e.parser.Options.MatchIndent && !record.InheritsPreservedSpace()
	e.out.useEncoding(e.parser.Encoding())
	e.out.outsideRoot = depth == 0 && !e.parser.Document().Fragment
	parent, err := e.builder.read(record)
	if err != nil {
		return err
	}
	e.serializer.prepare(parent.Children[0], own, e.out.outsideRoot)
	standIn := newStandIn(parent, e.serializer.ancestors.Namespaces, record.Ancestors())
	if err := e.charge(standIn.inheritedSize(), parent.Children[0], "the namespace declarations and attributes that each element inherits"); err != nil {
		return err
	}
	if e.before, err = e.serializer.items(e.before[:0], parent); err != nil {
		return fmt.Errorf("edit: %v: the element cannot be edited: %w", start, err)
	}
	if err := e.changeEach(e.builder.place(e.before), parent); err != nil {
		return err
	}
	err = standIn.check(e.out.outsideRoot)
	if err == nil && mayIndent {
		err = e.matchIndent(parent, depth)
	}
	if err == nil {
		e.after, err = e.serializer.items(e.after[:0], parent)
	}
	if err == nil && !equalItems(e.before, e.after) {
		err = e.rewrite(parent)
	}
	if err != nil {
		return fmt.Errorf("edit: %v: the change to the element that starts here cannot be written: %w", start, err)
	}
	return nil
}

// changeEach calls change for those of the matches that are still under parent.
func (e *editor) changeEach(matches []*tree.Node, parent *tree.Node) error {
	const stepsPerByte = 8
	for _, n := range matches {
		top, steps := n, 0
		for ; top != nil && top != parent; top = top.Parent {
			steps++
		}
		if err := e.charge(steps/stepsPerByte, n, "the depths of the matches inside each other"); err != nil {
			return err
		}
		if top == nil {
			continue
		}
		if err := e.change(n); err != nil {
			return err
		}
	}
	return nil
}

// charge counts work on n that the input's size does not bound, against the limit on amplification.
func (e *editor) charge(work int, n *tree.Node, what string) error {
	e.work += int64(work)
	if float64(e.work) > e.parser.Options.Limits.Allowance(e.out.in.End()) {
		return fmt.Errorf("edit: %v: %s add up to far more than the input; edit larger elements, or raise the limit with sax.MaxAmplification", n.Start, what)
	}
	return nil
}
