package engine

import (
	"bytes"
	"errors"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/dtd/grammar"
	"github.com/saxifrage-xml/saxifrage/internal/events"
	"github.com/saxifrage-xml/saxifrage/internal/text/charset"
	"github.com/saxifrage-xml/saxifrage/internal/text/config"
	"github.com/saxifrage-xml/saxifrage/internal/text/token"
	"github.com/saxifrage-xml/saxifrage/internal/text/window"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// A replay brings a parse to a place in the middle of a document, by reading only the parts that
// matter there: the prolog, unless another parse lends what that has read, and the open start tags.
type replay struct {
	parts     []part // those not yet begun; the last is the rest of the document
	end       int64  // of the part being read
	rootEnded bool
	spending  config.Spending // at the place
	from      *Checkpoint     // that is being resumed; nil for a fork

	// ancestors are the open elements after a fork, until it reads on.
	ancestors []*handler.Element
}

// unlimitedInput turns the amplification limit off while the open tags, which have been paid for, are read again.
const unlimitedInput = math.MaxInt64 / 2

type part struct {
	start   window.Place
	end     int64
	bytes   io.Reader
	reading *window.Reading // nil for the one in use
}

func (r *replay) active() bool { return len(r.parts) > 0 }

// leavesOut reports whether it has yet to jump over a part of the document.
func (r *replay) leavesOut() bool {
	end := r.end
	for _, next := range r.parts {
		if next.start.Offset != end {
			return true
		}
		end = next.end
	}
	return false
}

// followReplay goes on to the next part, if the latest token has ended this one.
func (e *Engine) followReplay() {
	r := &e.replay
	if e.stack.Depth() > 0 || e.dtd.parser != nil || !e.inDocument {
		return
	}
	e.lex.Settle()
	at := e.sourceEnd()
	if at > r.end {
		e.fail(e.lex.Errorf(e.lex.Start, lexer.BadCheckpoint, "the document reads differently now; resume with the options that the checkpoint was made under"))
	}
	if at != r.end {
		return
	}
	next := r.parts[0]
	r.parts, r.end = r.parts[1:], next.end
	switch {
	case next.reading != nil:
		e.lex.Jump(next.start, next.bytes, *next.reading)
	case next.start.Offset != at:
		e.lex.Jump(next.start, next.bytes, e.lex.In.Reading())
	}
	if e.env.KeepSource && next.start.Offset != at {
		e.raw.from, e.raw.to = next.start.Offset, next.start.Offset
		e.lex.In.ForEvents.Stop()
		e.lex.In.ForEvents.KeepFrom(next.start.Offset)
	}
	if r.active() {
		e.stack.SetSpending(config.Spending{Input: unlimitedInput})
		return
	}
	e.stack.SetSpending(r.spending)
	if r.rootEnded {
		e.lex.SkipRoot()
		e.prolog.open = false
	}
	stops := r.rootEnded && e.env.StopAfterRoot
	e.replay = replay{}
	e.unfinished = false
	if stops {
		e.beginEndOfDocument(true)
	}
}

// A Context is all that a parse knows at a place in a document's content, but for the place itself.
// It never changes, so any number of parses may start from it.
type Context struct {
	Tags    []window.Mark // the open start tags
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
		Tags: slices.Clone(l.Marks(depth)), Reading: l.In.Reading(), XML11: e.env.XML11,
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
	return c.documentStart == other.documentStart &&
		slices.EqualFunc(c.Tags, other.Tags, func(a, b window.Mark) bool { return a.Place == b.Place })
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
		e.replay.parts = append(e.replay.parts, part{tag.Place, tag.Offset + int64(len(tag.Text)), bytes.NewReader(tag.Text), asText})
	}
	own := &window.Reading{Guess: c.Reading.Guess, Encoding: c.Reading.Encoding.Clone()}
	e.replay.parts = append(e.replay.parts, part{start: at, bytes: rest, reading: own})
	e.replay.end = c.documentStart.Offset
	e.unfinished = true

	// What the tags have to report was reported when they were first read.
	listened := e.Listen(events.TagKinds | events.ProblemKinds)
	for len(e.replay.ancestors) < len(c.Tags) && !e.over {
		if event, _ := e.step(); event != nil && event.Kind == handler.KindStartElement {
			e.replay.ancestors = append(e.replay.ancestors, event.Element.Clone())
		}
	}
	e.Listen(listened)
}

// OpenElements returns the start tags of the elements whose start has been an event, and whose end
// has not. It reads them again, since keeping every tag would slow every parse.
func (e *Engine) OpenElements() ([]*handler.Element, error) {
	depth := e.deliveredDepth()
	if depth == 0 || len(e.replay.ancestors) == depth {
		return e.replay.ancestors, nil
	}
	c, err := e.Context(depth)
	if err != nil {
		return nil, err
	}
	again := new(Engine)
	defer again.Close()
	again.Fork(c, window.Place{}, strings.NewReader(""))
	return again.replay.ancestors, again.Err()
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
