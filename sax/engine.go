package sax

import (
	"slices"

	"github.com/saxifrage-xml/saxifrage/entities"
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/config"
	"github.com/saxifrage-xml/saxifrage/internal/cursor"
	"github.com/saxifrage-xml/saxifrage/internal/grammar"
	"github.com/saxifrage-xml/saxifrage/internal/token"
	"github.com/saxifrage-xml/saxifrage/internal/validate"
	"github.com/saxifrage-xml/saxifrage/internal/window"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// An engine turns tokens into events, one on each request. Parser and Reader are thin shells on it.
//
// A tag or a text nearly always makes exactly one event, which is then built in place and returned.
// All else goes through a queue, which is emptied before the next token is read; so a queued event
// may borrow from the lexer.
type engine struct {
	lex        *lexer.Lexer   // the innermost entity's
	cursor     *cursor.Cursor // lex's, while shortcuts may be taken
	busy       bool           // there are queued events or gathered text, or the parse is over
	wanted     handler.Kind   // listened, less what is being skipped
	easy       []byte         // the lexer's window, while shortcuts may be taken
	easyDepth  int            // below which a start tag may take one
	depth      int
	watchDepth int // the end of an element at this depth or less needs more than its event
	event      handler.Event

	grammar   *grammar.Grammar    // nil if there is no DTD
	validator *validate.Validator // nil unless there is something to validate against

	listened  handler.Kind
	skipDepth int  // of the element whose content is silenced, or 0
	locating  bool // someone may ask for positions, so queued events need theirs
	over      bool
	err       *Error // why it is over, if not for the end of input

	queue eventQueue
	text  gatheredText
	tag   tagScratch
	dtd   dtdState

	atEnd   func() error // what next returns with no event
	options options
	stack   *entities.Stack
	env     config.Env
}

// noCursor stands in between parses. It is never written.
var noCursor cursor.Cursor

// open starts a parse. The caller gives the window its bytes.
func (e *engine) open(systemID string) *window.Window {
	if e.stack == nil {
		e.stack = entities.NewStack(&e.env, (*sink)(e))
	}
	e.env.Settings = e.options.Settings
	e.env.DTDAlone = false
	e.env.XML11 = false
	in := e.stack.OpenDocument(systemID, e.options.resolver)
	e.lex = e.stack.Lexer()
	e.wanted = e.listened
	e.depth = 0
	e.skipDepth = 0
	e.cursor = &e.lex.Cursor
	e.busy = false
	e.over = false
	e.err = nil
	e.watchDepth = 0
	e.easy = nil
	return in
}

// close ends a parse, wherever it stands, and keeps nothing of its document but names.
func (e *engine) close() {
	e.cursor = &noCursor
	e.busy = true
	e.over = true
	e.easy = nil
	if e.lex == nil {
		return
	}
	e.stack.Close()
	e.env.Names.Trim()
	e.lex = nil
	e.grammar = nil
	e.validator = nil
	e.dtd = dtdState{}
	e.err, e.depth = nil, 0
	e.queue.release()
	e.text.release()
	e.tag.release()
	e.event = handler.Event{}
}

// recycle empties s for the next document, or drops it if this one made it oversized.
func recycle[S ~[]E, E any](s S) S {
	const mostKept = 256
	if cap(s) > mostKept {
		return nil
	}
	clear(s[:cap(s)])
	return s[:0]
}

// step is next without shortcuts, for at most one token. If that gives no event, more is true.
func (e *engine) step() (event *handler.Event, more bool) {
	e.easy = nil
	if e.busy {
		event = e.dequeue()
		if event != nil || e.over {
			return event, false
		}
	}
	l, event := e.lex, &e.event
	switch kind := l.Next(); kind {
	case token.Text:
		event.Kind, event.Text = e.lastText(), l.Data
	case token.StartTag:
		e.startTag()
		event.Kind = handler.KindStartElement
	case token.EndTag:
		e.endTag()
	case token.NeedInput:
		return nil, e.queue.ready()
	default:
		e.take(kind)
		return nil, true
	}
	if e.busy {
		e.emitOwn()
		return nil, true
	}
	e.allowShortcuts()
	return event, e.wanted&event.Kind == 0
}

// take acts on a token that is off the common path.
func (e *engine) take(kind token.Kind) {
	switch l := e.lex; kind {
	case token.TextPart:
		e.gather(l.Data, e.textKind(l.Data, l.Escaped || e.text.inCDATA))
	case token.Reference:
		e.reference()
	case token.CDATAStart:
		e.text.inCDATA = true
		if e.validator != nil {
			e.validator.CDATA()
		}
		e.emit(handler.KindStartCDATA)
	case token.CDATAEnd:
		e.text.inCDATA = false
		e.emit(handler.KindEndCDATA)
	case token.Comment:
		e.checkMarkup("a comment")
		if e.wanted&handler.KindComment != 0 {
			e.emit(handler.KindComment).Text = e.lasting(l.Data)
		}
	case token.Instruction:
		e.checkMarkup("a processing instruction")
		if e.wanted&handler.KindInstruction != 0 {
			event := e.emit(handler.KindInstruction)
			event.Target, event.Text = e.env.Names.String(l.Target), e.lasting(l.Data)
		}
	case token.DocumentStart:
		e.startDocument()
	case token.DocumentEnd:
		e.endDocument()
	case token.End:
		e.endEntity()
	case token.Failed:
		e.failUnlessRepaired(l.Err)
	default:
		e.takeDTD(kind)
	}
	e.lex = e.stack.Lexer()
}

// lasting returns text in memory that lasts until its event is sent.
func (e *engine) lasting(text []byte) []byte {
	if !e.queue.holding {
		return text
	}
	e.fail(e.stack.Retain(len(text)))
	return slices.Clip(slices.Clone(text))
}

func (e *engine) checkMarkup(what string) {
	if e.validator != nil {
		e.validator.Markup(what)
	}
}

func (e *engine) startDocument() {
	d := e.lex.XMLDecl
	e.emit(handler.KindStartDocument).Document = handler.Document{
		Version: d.Version, Encoding: d.Encoding, Standalone: d.Standalone,
		Fragment: e.env.Fragment, NoNamespaces: e.env.NoNamespaces, StreamText: e.options.streamText,
	}
	if e.env.Fragment {
		e.doWithoutDoctype()
	}
}

func (e *engine) endDocument() {
	e.flushText()
	e.checkContext()
	if e.validator != nil {
		e.validator.EndDocument()
	}
	e.emit(handler.KindEndDocument)
	e.stack.NextDocument()
	e.grammar = nil
	e.validator = nil
	e.dtd = dtdState{}
}

func (e *engine) endEntity() {
	switch {
	case e.stack.Depth() == 0:
		e.endDocument()
		e.busy, e.over = true, true
	case e.dtd.parser != nil:
		e.takeDTD(token.End)
	default:
		e.fail(e.stack.Pop())
	}
}

func (e *engine) reference() {
	e.checkMarkup("an entity reference")
	text, asCharacter, err := e.stack.ExpandGeneral(e.wanted&(handler.KindStartEntity|handler.KindEndEntity) != 0)
	e.fail(err)
	if len(text) > 0 {
		e.gather(text, e.textKind(text, asCharacter))
	}
}

func (e *engine) checkContext() { e.fail(e.lex.CheckContext(e.lex.Start)) }

// fail ends the parse if err is not nil. Events that are queued already still come; no others do.
func (e *engine) fail(err *Error) {
	if err != nil && !e.over {
		e.stack.Describe(err)
		e.err = err
		e.busy = true
		e.over = true
		e.queue.holding = false
	}
}

// failure returns e.err as an error that is nil if there is none.
func (e *engine) failure() error {
	if e.err == nil {
		return nil
	}
	return e.err
}

// listen sets the kinds of event to make.
func (e *engine) listen(kinds handler.Kind) {
	e.listened = kinds | handler.KindStartElement | handler.KindEndElement
	e.wanted = e.listened
	if e.skipDepth > 0 {
		e.wanted &= problemKinds
	}
}

// problemKinds are the events that nothing silences.
const problemKinds = handler.KindWarning | handler.KindInvalid

// skip silences the content of the element whose start was the latest event.
func (e *engine) skip() {
	e.skipDepth, e.watchDepth = e.depth, max(e.watchDepth, e.depth)
	e.listen(e.listened)
}
