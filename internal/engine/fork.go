package engine

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/dtd/grammar"
	"github.com/saxifrage-xml/saxifrage/internal/events"
	"github.com/saxifrage-xml/saxifrage/internal/text/charset"
	"github.com/saxifrage-xml/saxifrage/internal/text/token"
	"github.com/saxifrage-xml/saxifrage/internal/text/window"
)

// A Context is all that a parse knows at a place in a document's content, but for the place itself.
// It never changes, so any number of parses may start from it.
type Context struct {
	Tags    []window.SavedTag // the open start tags
	Reading window.Reading
	XML11   bool

	documentStart          window.Place
	options                Options
	document               handler.Document
	standalone, hasDoctype bool
	grammar                *grammar.Grammar
	declarations           token.Declarations
}

var (
	errInEntity = errors.New("the reader is inside an entity")
	errLongTags = errors.New("the open start tags take more than 1 MiB, and were not kept")
)

// Context returns the one inside the outermost depth open elements.
func (e *Engine) Context(depth int) (*Context, error) {
	e.leaveFastPath()
	if e.stack.Depth() > 0 && len(e.stack.Document().Open) < depth {
		return nil, errInEntity
	}
	l := e.stack.Document()
	c := &Context{
		Tags: slices.Clone(l.SavedTags(depth)), Reading: l.In.Reading(), XML11: e.env.XML11,
		documentStart: l.In.DocumentStart, options: e.Options, document: e.document, standalone: e.env.Standalone,
		hasDoctype: l.SawDoctype(), grammar: e.grammar, declarations: e.stack.Declarations(),
	}
	if depth > 0 && c.Tags[depth-1].Text == nil {
		return nil, errLongTags
	}
	for i := range c.Tags {
		c.Tags[i].Text = bytes.Clone(c.Tags[i].Text)
	}
	return c, nil
}

// Equal reports whether two contexts of one input are the same.
func (c *Context) Equal(other *Context) bool {
	return len(c.Tags) == len(other.Tags) && c.IsWithin(other)
}

// IsWithin reports whether all the elements that are open in outer are open in c.
func (c *Context) IsWithin(outer *Context) bool {
	isSame := func(a, b window.SavedTag) bool { return a.Place == b.Place && bytes.Equal(a.Text, b.Text) }
	return c.SameDocument(outer) && slices.EqualFunc(c.Tags[:min(len(c.Tags), len(outer.Tags))], outer.Tags, isSame)
}

// Fork starts a parse in the context c, of the bytes of rest, which start at a place between two
// tokens. It has spent nothing of the budget, and does not validate.
func (e *Engine) Fork(c *Context, at window.Place, rest io.Reader) {
	e.Close()
	e.Options = c.options
	e.Options.Validate, e.Options.KeepSource = false, false
	in := e.Open(c.options.SystemID)
	in.StartAt(c.documentStart, false)
	e.env.BeginDocument(c.XML11, c.standalone)
	e.lex.SkipProlog(token.XMLDecl{Version: c.document.Version, Encoding: c.document.Encoding, Standalone: c.document.Standalone}, c.hasDoctype)
	e.stack.Adopt(c.declarations)
	e.useGrammar(c.grammar)
	e.dtd.settled, e.inDocument = true, true
	e.document = c.document

	asText := &window.Reading{Encoding: charset.UTF8}
	for _, tag := range c.Tags {
		e.restoration.parts = append(e.restoration.parts, part{tag.Place, tag.Offset + int64(len(tag.Text)), bytes.NewReader(tag.Text), asText})
	}
	own := &window.Reading{Guess: c.Reading.Guess, Encoding: c.Reading.Encoding.Clone()}
	e.restoration.parts = append(e.restoration.parts, part{start: at, bytes: rest, reading: own})
	e.restoration.end = c.documentStart.Offset
	e.unfinished = true

	// What the tags have to report was reported when they were first read.
	listened := e.Listen(events.TagKinds | events.ProblemKinds)
	for len(e.restoration.ancestors) < len(c.Tags) && !e.over {
		if event, _ := e.step(); event != nil && event.Kind == handler.KindStartElement {
			e.restoration.ancestors = append(e.restoration.ancestors, event.Element.Clone())
		}
	}
	e.Listen(listened)
}

// OpenElements returns the start tags of the elements whose start has been an event, and whose end
// has not. It reads them again, since keeping every tag would slow every parse.
func (e *Engine) OpenElements() ([]*handler.Element, error) {
	depth := e.deliveredDepth()
	if depth == 0 || len(e.restoration.ancestors) == depth {
		return e.restoration.ancestors, nil
	}
	c, err := e.Context(depth)
	if err != nil {
		return nil, err
	}
	again := new(Engine)
	defer again.Close()
	again.Fork(c, window.Place{}, strings.NewReader(""))
	return again.restoration.ancestors, again.Err()
}

// deliveredDepth returns the number of open elements, as the events so far have it.
func (e *Engine) deliveredDepth() int {
	depth := e.depth
	for _, waiting := range e.queue.events[e.queue.head:] {
		switch waiting.Kind {
		case handler.KindStartElement:
			depth--
		case handler.KindEndElement:
			depth++
		}
	}
	if e.skipDepth > 0 {
		return min(depth, e.skipDepth)
	}
	return depth
}
