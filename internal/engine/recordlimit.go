package engine

import (
	"fmt"

	"github.com/saxifrage-xml/saxifrage/lexer"
)

// A recordLimit holds an element that is being read whole to MaxRecordSize. The size is looked at on
// the general path, which every refill of the window goes through, and at the element's end. One long
// token is stopped by lowering the token size limit meanwhile.
type recordLimit struct {
	active   bool
	counting bool // false while content is skipped
	start    lexer.Position

	size   int64 // before the counting last began
	from   int64 // what bytesSoFar gave then
	lowers bool  // the token size limit is the record's
}

// bytesSoFar returns the input and its expansions, as far as an index in the window.
func (e *Engine) bytesSoFar(i int) int64 {
	spending := e.stack.Spending()
	return spending.Input + spending.Spent + int64(i-e.lex.Pos)
}

// BeginRecordLimit starts counting, from the start tag that is the latest event.
func (e *Engine) BeginRecordLimit() {
	if e.env.Limits.RecordSize == 0 || e.lex == nil {
		return
	}
	from, to := e.bounds()
	e.recordLimit = recordLimit{active: true, start: e.Start(), size: int64(to - from)}
	e.countRecord()
}

func (e *Engine) countRecord() {
	r, limits := &e.recordLimit, &e.env.Limits
	if r.counting {
		return
	}
	_, to := e.bounds()
	r.counting, r.from = true, e.bytesSoFar(to)
	r.lowers = limits.RecordSize < int64(limits.TokenSize)
	if r.lowers {
		limits.TokenSize = int(limits.RecordSize)
	}
}

func (e *Engine) recordSize() int64 {
	r := &e.recordLimit
	if !r.counting {
		return r.size
	}
	_, to := e.bounds()
	return r.size + e.bytesSoFar(to) - r.from
}

// pauseRecordLimit leaves out content that is skipped, unless its bytes are being kept.
func (e *Engine) pauseRecordLimit() {
	if e.raw.held && e.env.KeepSource || e.lex.In.ForElement.IsOn() || e.lex.KeptText.IsOn() {
		return
	}
	e.recordLimit.size = e.recordSize()
	e.recordLimit.counting, e.recordLimit.lowers = false, false
	e.env.Limits.TokenSize = e.Options.Limits.TokenSize
}

func (e *Engine) checkRecordSize() {
	if e.recordSize() > e.env.Limits.RecordSize {
		e.leaveFastPath()
		e.fail(e.recordTooLarge())
	}
}

// EndRecordLimit follows the element's end. If the element is too large, the parse ends.
func (e *Engine) EndRecordLimit() (ok bool) {
	if !e.recordLimit.active {
		return true
	}
	ok = e.recordSize() <= e.env.Limits.RecordSize
	e.checkRecordSize()
	e.recordLimit = recordLimit{}
	e.env.Limits.TokenSize = e.Options.Limits.TokenSize
	return ok
}

// explains reports whether err comes from this limit.
func (r *recordLimit) explains(err *lexer.Error) bool {
	return err.Code == lexer.RecordSizeLimit || r.lowers && err.Code == lexer.TokenSizeLimit
}

func (e *Engine) recordTooLarge() *lexer.Error {
	return RecordTooLarge(e.recordLimit.start, e.env.Limits.RecordSize)
}

// RecordTooLarge returns the error for the element at start. It says nothing of where the limit was
// passed, which depends on how the input arrives.
func RecordTooLarge(start lexer.Position, limit int64) *lexer.Error {
	return &lexer.Error{
		Position: start, Class: lexer.Limit, Code: lexer.RecordSizeLimit, Option: "sax.MaxRecordSize",
		Message: fmt.Sprintf("the element that starts here exceeds the record size limit of %d bytes", limit),
	}
}
