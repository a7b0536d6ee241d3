package engine

import (
	"io"
	"math"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/text/config"
	"github.com/saxifrage-xml/saxifrage/internal/text/window"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// A restoration brings a parse to a place in the middle of a document, by reading only the parts that
// matter there: the prolog, unless another parse lends what that has read, and the open start tags.
type restoration struct {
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

func (r *restoration) active() bool { return len(r.parts) > 0 }

// leavesOut reports whether it has yet to jump over a part of the document.
func (r *restoration) leavesOut() bool {
	end := r.end
	for _, next := range r.parts {
		if next.start.Offset != end {
			return true
		}
		end = next.end
	}
	return false
}

// followRestoration goes on to the next part, if the latest token has ended this one.
func (e *Engine) followRestoration() {
	r := &e.restoration
	if e.stack.Depth() > 0 || e.dtd.parser != nil || !e.inDocument {
		return
	}
	e.lex.Settle()
	at := e.SourceEnd()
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
	e.restoration = restoration{}
	e.unfinished = false
	if stops {
		e.beginEndOfDocument(true)
	}
}
