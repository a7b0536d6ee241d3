package engine

import (
	"cmp"
	"errors"
	"io"

	"github.com/saxifrage-xml/saxifrage/internal/text/token"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

var errNotBroken = errors.New("sax: NextDocument needs MultipleDocuments, and must follow an error of Next")

// canAbandonDocument reports whether the parse has failed in a way that later documents need not share.
func (e *Engine) canAbandonDocument() bool {
	if e.err == nil || !e.env.Multi || e.NeedInput != nil || e.restoration.active() {
		return false
	}
	inputFailed := e.err.Code == lexer.ReadFailed && e.stack.Depth() == 0
	return !inputFailed && e.err.Code != lexer.Cancelled && e.Encoding().Decoder != nil
}

// abandonDocument lets go of all but the input. The parse stays over.
func (e *Engine) abandonDocument() {
	e.leaveFastPath()
	e.stack.Unwind()
	e.stack.NextDocument()
	e.lex = e.stack.Lexer()
	e.lex.AbandonDocument()
	e.env.Names.UnbindFrom(0)
	e.env.Limits = e.Options.Limits
	e.forgetDocument()
	e.ForgetRemains()
	e.raw.dropping = true // the lexer keeps nothing of what it passes over
}

// NextDocument goes on after an error, at the next XML declaration.
func (r *Reader) NextDocument() error {
	if !r.broken && !r.env.Multi && r.final != io.EOF { //nolint:errorlint // a reader's error may wrap EOF
		return errNotBroken
	}
	if !r.broken {
		return cmp.Or(r.final, errNotBroken)
	}
	r.Guard.Enter()
	defer r.Guard.Leave()
	switch r.lex.Next() {
	case token.NeedInput:
		return r.timeout()
	case token.End:
		r.final = io.EOF
	case token.Failed:
		r.final = r.lex.Err
	default:
		r.final, r.broken = nil, false
		r.unfinished, r.over = false, false
		r.Listen(r.listened)
		r.raw.dropping = false
		if r.env.KeepSource {
			r.raw.from, r.raw.to = r.SourceEnd(), r.SourceEnd()
			r.lex.In.ForEvents.KeepFrom(r.raw.from)
		}
		return nil
	}
	r.broken = false
	r.Engine.Close()
	return r.final
}
