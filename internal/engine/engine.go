// Package engine turns tokens into events. The parser and the reader of package sax are thin shells on it.
//
// There are two ways from bytes to an event. The general path, in step.go, takes the lexer's tokens,
// and holds every rule and every error. The fast path, in fastpath.go, repeats what the general
// path has already accepted.
package engine

import (
	"github.com/saxifrage-xml/saxifrage/entities"
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/dtd/grammar"
	"github.com/saxifrage-xml/saxifrage/internal/dtd/validate"
	"github.com/saxifrage-xml/saxifrage/internal/events"
	"github.com/saxifrage-xml/saxifrage/internal/text/charset"
	"github.com/saxifrage-xml/saxifrage/internal/text/config"
	"github.com/saxifrage-xml/saxifrage/internal/text/symbols"
	"github.com/saxifrage-xml/saxifrage/internal/text/token"
	"github.com/saxifrage-xml/saxifrage/internal/text/window"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// An Engine gives one event on each request.
//
// A tag or a text nearly always makes exactly one event, which is built in place, in event. All
// else goes through the queue, which is emptied before the next token is read. So a queued event
// may borrow from the lexer, and the lexer is never more than one token ahead of the caller.
type Engine struct {
	fast  fastPath
	event handler.Event
	depth int // the number of open elements, in all entities
	listeners

	lex       *lexer.Lexer        // the innermost entity's; nil between parses
	grammar   *grammar.Grammar    // nil if there is no DTD
	validator *validate.Validator // nil unless there is something to validate against
	document  handler.Document

	// unfinished is set while step has more to do than read a token: whenever the queue holds an
	// event, text is being gathered, a restoration is under way, or one of the next three is set.
	unfinished    bool
	scopeEnded    bool // the latest token was the end of an element whose declarations still stand
	documentEnded bool // the document's end is due, after the reports that wait for it
	over          bool // no more tokens are read
	lastDocument  bool // no document follows the one that has ended
	inDocument    bool // a document has started

	err *lexer.Error // why it is over, if not for the end of input

	queue       eventQueue
	text        gatheredText
	tag         tagScratch
	dtd         dtdState
	raw         rawBytes
	recordLimit recordLimit
	prolog      prolog
	restoration restoration

	// Locating must be set if anyone may ask for positions, since queued events then need theirs.
	Locating bool
	// NeedInput, if it is not nil, is called when pushed input is used up. It must push more, or end it.
	NeedInput func(in *window.Window)
	Options   Options
	Guard     Guard
	Record    RecordMarks

	reader *Reader // that the engine is a part of, or nil
	stack  *entities.Stack
	env    config.Env
}

// Open starts a parse. The caller gives the window its bytes.
func (e *Engine) Open(systemID string) *window.Window {
	if e.stack == nil {
		e.stack = entities.NewStack(&e.env, (*sink)(e))
	}
	e.env.Settings = e.Options.Settings
	e.env.DTDAlone = false
	e.env.XML11 = false
	e.env.TracksTags = e.reader != nil && e.reader.purpose != OnePass
	in := e.stack.OpenDocument(systemID, e.Options.Resolver)
	e.lex = e.stack.Lexer()
	e.unfinished, e.over = false, false
	e.describeDocument(token.XMLDecl{})
	e.Listen(e.listened)
	e.ForgetRemains()
	if e.env.KeepSource {
		in.ForEvents.KeepFrom(0)
	}
	return in
}

// Close ends a parse, wherever it stands, and keeps nothing of its document but names.
func (e *Engine) Close() {
	e.leaveFastPath()
	e.end()
	if e.lex == nil {
		return
	}
	e.stack.Close()
	e.env.Names.Trim()
	e.lex = nil
	e.forgetDocument()
}

func (e *Engine) forgetDocument() {
	e.forgetDTD()
	e.err = nil
	e.depth = 0
	e.recordLimit = recordLimit{}
	e.listeners = listeners{listened: e.listened}
	e.scopeEnded, e.documentEnded = false, false
	e.inDocument = false
	e.prolog = prolog{}
	e.restoration = restoration{}
	e.Record = RecordMarks{}
	e.event = handler.Event{Locator: locator{e}} // see ReaderOf
	e.queue.release()
	e.text.release()
	e.tag.release()
	e.fast.release()
}

// recycle empties s for the next document, or drops it if this one made it oversized.
func recycle[S ~[]E, E any](s S) S {
	const maxKept = 256
	if cap(s) > maxKept {
		return nil
	}
	clear(s[:cap(s)])
	return s[:0]
}

// recycleBytes is recycle for a buffer of text.
func recycleBytes(b []byte) []byte {
	const maxKept = 128 << 10
	if cap(b) > maxKept {
		return nil
	}
	return b[:0]
}

// Over reports whether the parse has reached its end, or an error.
func (e *Engine) Over() bool { return e.over }

func (e *Engine) end() { e.unfinished, e.over = true, true }

// fail ends the parse if err is not nil. Events that are queued already still come; no others do.
func (e *Engine) fail(err *lexer.Error) {
	if err == nil || e.over {
		return
	}
	if e.recordLimit.explains(err) {
		err = e.recordTooLarge()
	} else {
		e.stack.Describe(err)
	}
	e.err = err
	e.queue.holding = false
	e.env.WantsWarnings = false
	e.end()
}

// Err returns the error that has ended the parse, or nil.
func (e *Engine) Err() error {
	if e.err == nil {
		return nil
	}
	return e.err
}

// Encoding returns that of the document's own bytes.
func (e *Engine) Encoding() charset.Encoding { return e.documentWindow().Reading().Encoding }

// Document returns the start of the current document, whether or not anyone has listened to it.
func (e *Engine) Document() *handler.Document { return &e.document }

func (e *Engine) describeDocument(d token.XMLDecl) {
	e.document = handler.Document{
		Version: d.Version, Encoding: d.Encoding, Standalone: d.Standalone,
		Fragment: e.Options.Fragment, NoNamespaces: e.Options.NoNamespaces, StreamText: e.Options.StreamText,
		RejectUnknown: e.Options.RejectUnknown, SchemaValues: e.Options.SchemaValues,
	}
	*config.ElementOptionsOf(&e.document) = config.ElementOptions{Types: e.Options.Types, MaxRecordSize: e.Options.Limits.RecordSize}
}

// LookUp returns the namespace that prefix stands for at the latest event. With namespaces off, it
// goes by the attributes that look like declarations, unless the reader makes only one pass.
func (e *Engine) LookUp(prefix string) string {
	if e.env.NoNamespaces {
		prefix = symbols.AttrPrefixKey(prefix)
	}
	if uri := e.env.Names.LookUp(prefix, e.Depth()); uri != nil {
		return uri.Name
	}
	return ""
}

// Inherit gives x the declarations around the element whose start was the latest event.
func (e *Engine) Inherit(x *events.Excerpt) {
	x.Inherited, x.Enclosed = x.Inherited[:0], false
	if e.env.NoNamespaces {
		return
	}
	x.Enclosed = e.env.Names.DeclaresAbove(e.depth)
	for b := range e.env.Names.InScope() {
		if b.Depth < e.depth {
			x.Inherited = append(x.Inherited, namespaceOf(b))
		}
	}
}

// Latest returns the event that Next gave last.
func (e *Engine) Latest() *handler.Event {
	if e.queue.current != nil {
		return &e.queue.current.Event
	}
	return &e.event
}
