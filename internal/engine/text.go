package engine

import (
	"slices"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// streamedPiece is how much gathered text StreamText passes on. The last part adds at most the
// lexer's own piece, three times over if each of its bytes was repaired.
const streamedPiece = 8 << 10

// gatheredText is the text since the last event, when it came in several tokens.
type gatheredText struct {
	bytes      []byte
	kind       handler.Kind
	start, end lexer.Position
	depth      int
	inCDATA    bool

	sourceEnd int64 // with KeepSource
	consumed  int64 // how much of the document had become tokens at the last part
}

func (t *gatheredText) release() { *t = gatheredText{bytes: recycleBytes(t.bytes)} }

// textKind validates text, if that is on, and returns the kind of event that it makes.
func (e *Engine) textKind(text []byte, escaped bool) handler.Kind {
	if e.validator != nil && e.validator.Text(text, escaped) && e.listened&handler.KindIgnorableWhitespace != 0 {
		return handler.KindIgnorableWhitespace
	}
	return handler.KindCharacters
}

// lastText takes the text before a tag when it may not simply be sent. It returns the kind of the
// event that is still to be made of it, or 0.
func (e *Engine) lastText() handler.Kind {
	kind := e.textKind(e.lex.Data, e.lex.Escaped)
	if !e.unfinished {
		return kind
	}
	e.gather(e.lex.Data, kind)
	e.flushText()
	return 0
}

// gather adds part, which the latest token gave, to the text that waits for its end.
func (e *Engine) gather(part []byte, kind handler.Kind) {
	t := &e.text
	if e.wanted&kind == 0 {
		return
	}
	if e.Locating {
		start, end := e.lex.Span()
		t.end = end
		if len(t.bytes) == 0 {
			t.start = start
		}
	}
	t.consumed = e.stack.Document().Consumed()
	if e.env.KeepSource {
		t.sourceEnd = e.SourceEnd()
	}
	if len(t.bytes) == 0 || kind == handler.KindCharacters {
		t.kind, t.depth = kind, e.depth
	}
	if !e.Options.StreamText && len(t.bytes)+len(part) > e.env.Limits.TokenSize {
		err := e.lex.Exceeded(e.lex.Start, lexer.TokenSizeLimit, "a text")
		err.Option += " or sax.StreamText"
		e.fail(err)
		return
	}
	t.bytes = chars.Append(t.bytes, part)
	e.unfinished = true
	if e.Options.StreamText && len(t.bytes) >= streamedPiece {
		e.flushText()
	}
}

// flushText queues the gathered text.
func (e *Engine) flushText() {
	t := &e.text
	if len(t.bytes) == 0 {
		return
	}
	if e.wanted&t.kind != 0 {
		event := e.enqueue(t.kind, t.depth)
		event.Text = slices.Clip(t.bytes)
		event.sourceEnd = t.sourceEnd
		event.beforeToken = t.consumed < e.stack.Document().Consumed()
		if e.Locating {
			event.start, event.end = t.start, t.end
		}
	}
	// No token gathers after it has flushed, so the buffer is not written while the event waits.
	t.bytes = t.bytes[:0]
}
