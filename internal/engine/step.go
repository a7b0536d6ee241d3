package engine

import (
	"slices"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/text/token"
)

// step is the general path. It reads at most one token. If that gives no event, more says whether
// another step may.
func (e *Engine) step() (event *handler.Event, more bool) {
	e.Guard.Enter() // the program's reader, resolver and decoders are called from here
	defer e.Guard.Leave()
	e.leaveFastPath()
	if e.recordLimit.counting {
		e.checkRecordSize()
	}
	if e.unfinished {
		if event := e.dequeue(); event != nil || e.over {
			return event, false
		}
		if e.finishToken() {
			return nil, true
		}
	}
	event = &e.event
	switch kind := e.lex.Next(); kind {
	case token.Text:
		event.Kind, event.Text = e.lastText(), e.lex.Data
	case token.StartTag:
		e.startTag()
	case token.EndTag:
		e.endTag()
	case token.NeedInput:
		if e.NeedInput != nil {
			e.NeedInput(&e.lex.In)
			return nil, true
		}
		return nil, e.queue.ready()
	default:
		e.take(kind)
		return nil, true
	}
	if e.unfinished {
		e.emitOwn()
		e.emitEndPrefixes()
		return nil, true
	}
	e.enterFastPath()
	return event, e.wanted&event.Kind == 0
}

// finishToken does what had to wait until the latest token's events were sent, if there is anything.
func (e *Engine) finishToken() (didAny bool) {
	switch {
	case e.documentEnded:
		e.endDocument()
	case e.scopeEnded:
		e.env.Names.UnbindFrom(e.depth + 1)
		e.chooseWatchDepth()
		e.scopeEnded, e.unfinished = false, false
		e.enterFastPath()
	case e.restoration.active():
		e.followRestoration()
		return e.over || e.documentEnded
	default:
		return false
	}
	return true
}

// take acts on a token that is no tag and no whole text.
func (e *Engine) take(kind token.Kind) {
	switch l := e.lex; kind {
	case token.TextPart:
		e.gather(l.Data, e.textKind(l.Data, l.Escaped || e.text.inCDATA))
	case token.Reference:
		e.reference()
	case token.CDATAStart:
		e.startCDATA()
	case token.CDATAEnd:
		e.text.inCDATA = false
		e.emit(handler.KindEndCDATA)
	case token.Comment:
		e.checkMarkup("a comment")
		e.chargeMarkup(0)
		if e.wanted&handler.KindComment != 0 {
			e.emit(handler.KindComment).Text = e.lasting(l.Data)
		}
	case token.Instruction:
		e.checkMarkup("a processing instruction")
		e.chargeMarkup(0)
		if e.wanted&handler.KindInstruction != 0 {
			event := e.emit(handler.KindInstruction)
			event.Target, event.Text = e.env.Names.String(l.Target), e.lasting(l.Data)
		}
	case token.DocumentStart:
		e.startDocument()
	case token.DocumentEnd:
		e.beginEndOfDocument(false)
	case token.End:
		e.endEntity()
	case token.Failed:
		e.failUnlessRepaired(l.Err)
	default:
		e.takeDTD(kind)
	}
	e.lex = e.stack.Lexer()
	if e.prolog.open {
		e.notePrologToken()
	}
}

// lasting returns text in memory that lasts until its event is sent.
func (e *Engine) lasting(text []byte) []byte {
	if !e.queue.holding {
		return text
	}
	e.fail(e.stack.Retain(len(text)))
	return slices.Clip(slices.Clone(text))
}

func (e *Engine) checkMarkup(what string) {
	if e.validator != nil {
		e.validator.Markup(what)
	}
}

func (e *Engine) chargeMarkup(attributes int) {
	if !e.stack.InInput() {
		e.fail(e.stack.ChargeMarkup(attributes))
	}
}

func (e *Engine) startCDATA() {
	e.text.inCDATA = true
	if e.validator != nil {
		e.validator.CDATA()
	}
	e.chargeMarkup(0)
	e.emit(handler.KindStartCDATA)
}

func (e *Engine) startDocument() {
	e.describeDocument(e.lex.XMLDecl)
	e.inDocument = true
	e.prolog.open = e.env.TracksTags
	e.emit(handler.KindStartDocument).Document = e.document
	if e.env.Fragment {
		e.doWithoutDoctype()
	}
}

func (e *Engine) beginEndOfDocument(last bool) {
	e.flushText()
	e.checkContext()
	e.lastDocument = last
	e.documentEnded, e.unfinished = true, true
}

func (e *Engine) endDocument() {
	if e.validator != nil && e.validator.ReportDangling() {
		return
	}
	e.documentEnded = false
	event := e.emit(handler.KindEndDocument)
	if e.env.StopAfterRoot {
		event.start = event.end // the latest token is the root's end tag, which is no part of this event
	}
	e.stack.NextDocument()
	e.forgetDTD()
	if e.lastDocument {
		e.end()
	}
}

func (e *Engine) endEntity() {
	switch {
	case e.stack.Depth() == 0:
		e.beginEndOfDocument(true)
	case e.dtd.parser != nil:
		e.takeDTD(token.End)
	default:
		e.fail(e.stack.Pop())
	}
}

func (e *Engine) reference() {
	e.checkMarkup("an entity reference")
	text, asCharacter, err := e.stack.ExpandGeneral(e.wanted&entityBounds != 0)
	e.fail(err)
	if len(text) == 0 {
		return
	}
	if len(e.text.bytes) == 0 && e.queue.ready() {
		e.text.bytes = nil // a skipped entity has flushed the text before it, whose event still needs the buffer
	}
	e.gather(text, e.textKind(text, asCharacter))
}

const (
	entityBounds = handler.KindStartEntity | handler.KindEndEntity
	cdataBounds  = handler.KindStartCDATA | handler.KindEndCDATA
	prefixBounds = handler.KindStartPrefix | handler.KindEndPrefix
)

func (e *Engine) checkContext() { e.fail(e.lex.CheckContext(e.lex.Start)) }
