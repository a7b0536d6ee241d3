package records

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"golang.org/x/sys/cpu"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/cursor"
	"github.com/saxifrage-xml/saxifrage/internal/events"
	"github.com/saxifrage-xml/saxifrage/internal/xpath"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// A finder goes from record to record. One lives as long as the sequence that Each or Decode returns.
//
// BETWEEN RECORDS it asks the cursor for tags, and shows each start tag to the selector, which matches
// the paths. An element that is no record becomes an ancestor. Its content is skipped, unless a path
// may match in there, or a column such as "../title" wants it. Only such a column makes it ask for text.
//
// AT A RECORD it stops, with the cursor on the start tag. The loop's body may read the record once. For
// that, the cursor sends the record's events to a handler: for a struct, the decoder of package bind.
// Whatever is left of the record is skipped when the loop goes on.
//
// SOME ELEMENTS ARE HELD first. One is an element whose content a path tests, as in "page[ns='0']": the
// selector tries the test on the held copy. The other is a record that later records take a column from,
// as "../b" does if b is a record too. The cursor reads such an element into memory, and then gives its events
// again. So the finder treats a held element like any other, and there may be records inside it.
//
// WHAT HOLDS. Between records, the selector, the ancestors and the kept content all stand at the innermost
// open element. While a record is open, the selector and the ancestors have entered it, and the kept content
// has not. If the program moves the source by itself, findPlace sets all three anew.
type finder struct {
	cursor    cursor.Cursor
	selector  selector
	ancestors ancestors
	kept      *keptContent // nil if no column needs it
	record    Record
	open      openRecord
	tools     tools

	begun, ended bool
	breakAt      lexer.Position // where the source stood when a loop broke off
	failure      error          // that is not the source's

	_ cpu.CacheLinePad // the next finder in memory may be another core's
}

// Between records only these kinds and tags are listened to, so the parser gathers no text there.
const kindsBetween = handler.KindStartDocument

var (
	errUnknownPosition = errors.New("records: the path tests an element's position, which is not known: the reader was resumed, or had been moved, inside its parent")
	errPartialTest     = errors.New("records: the reader was resumed inside an element whose content the path tests")
)

func newFinder(src handler.Source, paths []string, columns []Column) *finder {
	f := new(finder)
	f.cursor.Reset(src)
	f.record.finder = f
	f.tools.lookUp = f.ancestors.scope.LookUp
	f.tools.innerTag = f.followInnerTag
	f.failure = f.selector.parse(paths, &f.cursor)
	if f.failure == nil {
		f.kept, f.failure = newKeptContent(columns, f.cursor.Warn)
	}
	return f
}

// begin starts a loop, and returns what the source has listened to.
func (f *finder) begin() (listened handler.Kind) {
	// Between two loops, the program may have read from the source itself.
	moved := f.begun && !f.cursor.IsHolding() && f.cursor.Parser != nil && f.cursor.Start() != f.breakAt
	if f.failure == nil && (!f.begun || moved) {
		f.begun = true
		f.failure = f.findPlace()
	}
	return f.cursor.ListenToSource(kindsBetween)
}

// end follows the last record of a loop, and returns the error that comes after it, if any.
func (f *finder) end() error {
	err := f.cursor.Err
	f.breakAt = f.cursor.Start()
	f.ended = !f.cursor.Resume() || f.failure != nil
	if f.failure != nil || err == io.EOF { //nolint:errorlint // a reader's error may wrap EOF
		return f.failure
	}
	return err
}

// next goes to the start of the next record, if there is one.
func (f *finder) next() (found bool) {
	if f.cursor.Err != nil {
		f.cursor.Resume() // the loop's body has had the error
	}
	if f.open.depth > 0 && !f.leaveRecord() {
		return false
	}
	for carriesState := f.selector.carriesState || f.kept != nil; ; {
		if carriesState {
			f.prepareNext()
		}
		if f.failure != nil {
			return false
		}
		e, err := f.cursor.Next()
		switch {
		case err != nil:
			return false
		case e.Kind == handler.KindStartElement:
			if f.start(&e.Element, carriesState && f.isResuming()) {
				return true
			}
		case e.Kind == handler.KindEndElement && f.ancestors.scope.Depth() > 0:
			f.leave()
		case e.Kind&events.TextKinds != 0 && f.kept != nil:
			f.kept.addText(e.Text)
		case e.Kind == handler.KindStartDocument:
			f.failure = f.startDocument()
			if e.Document.Fragment && f.isResuming() {
				f.forget()
			}
		}
	}
}

// prepareNext tells the source what the events so far mean for the next.
func (f *finder) prepareNext() {
	marks := f.cursor.Marks
	if f.cursor.Release() {
		marks.ReadAhead = false
		f.unmark()
	}
	if f.kept.wantsText() {
		f.cursor.Listen(kindsBetween | handler.KindCharacters)
	} else {
		f.cursor.Listen(kindsBetween)
	}
	marks.DependentDepth = leastDepth(f.selector.DependentDepth(), f.kept.dependentDepth())
}

// leastDepth returns the lesser of two depths, of which 0 is none.
func leastDepth(a, b int) int {
	if a == 0 || b == 0 {
		return a + b
	}
	return min(a, b)
}

// start follows a start tag outside the records, and reports whether it begins one. Resuming says
// that the source will leave out some of the element's content.
func (f *finder) start(e *handler.Element, resuming bool) (isRecord bool) {
	if f.selector.needsContent(e) {
		if resuming {
			f.failure = errPartialTest
		}
		if resuming || !f.hold() {
			return false
		}
		e = &f.cursor.Latest().Element
	}
	path, deeper := f.selector.Enter(e)
	switch {
	case f.selector.IsUncertain():
		f.failure = errUnknownPosition
		return false
	case path >= 0:
		return f.startRecord(e, path, deeper)
	}
	if f.cursor.Tags != nil {
		f.cursor.Tags.StartTag(e, f.cursor.Locator())
	}
	isWanted := f.kept != nil && f.kept.enter(e, f.selector.Matcher, f.cursor.Start)
	if !deeper && !isWanted && !e.SelfClosing {
		f.cursor.Skip(true)
	}
	f.ancestors.enter(e, deeper)
	if resuming {
		f.forget()
	}
	return false
}

func (f *finder) leave() {
	if f.cursor.Tags != nil {
		f.cursor.Tags.EndTag(f.cursor.Locator())
	}
	f.selector.Leave()
	f.ancestors.leave()
	if f.kept != nil {
		f.kept.leave()
	}
}

func (f *finder) startRecord(e *handler.Element, path int, deeper bool) (ok bool) {
	f.open = openRecord{depth: f.cursor.Depth(), mayNest: deeper && !e.SelfClosing, isKept: f.kept.wants(e)}
	f.record.Path, f.record.read = f.selector.owners[path], false
	f.ancestors.enter(e, false)
	if f.open.isKept || f.cursor.IsHolding() {
		return f.holdRecord()
	}
	f.mark()
	return true
}

// leaveRecord reads what the loop has left of the record. After a timeout it may be called again.
func (f *finder) leaveRecord() (ok bool) {
	c := &f.cursor
	f.endInnerSearch()
	f.failure = cmp.Or(f.failure, c.Busy())
	if f.failure != nil || c.Marks.Depth > 0 && c.Finish(f.open.depth) != nil {
		return false
	}
	f.open.depth = 0
	f.selector.Leave()
	f.ancestors.leave()
	if f.open.isKept { // the record's own columns must not see it, so this has waited
		c.WalkHeld(f.open.heldAt, f.kept.takeFromRecord)
	}
	if !c.IsHolding() {
		f.unmark()
	}
	return true
}

// mark tells the parser that the element which has just started is read whole.
func (f *finder) mark() {
	if marks := f.cursor.Marks; marks.Depth == 0 {
		marks.Depth = f.cursor.Depth()
		marks.Count++
	}
}

// unmark follows the end of that element. If the mark is gone, the program has moved the source.
func (f *finder) unmark() {
	marks := f.cursor.Marks
	if marks.Depth == 0 {
		f.failure = cmp.Or(f.failure, f.findPlace())
	}
	marks.Depth = 0
}

// hold reads ahead through the element that has just started, unless that is held already. If it
// fails, the cursor has the error.
func (f *finder) hold() (ok bool) {
	if f.cursor.IsHolding() {
		return true
	}
	f.mark()
	recording, err := f.cursor.Hold()
	if err == nil {
		err = f.selector.test(recording)
		f.cursor.Err = err
	}
	return err == nil
}

func (f *finder) holdRecord() (ok bool) {
	if ok = f.hold(); ok {
		f.open.heldAt = f.cursor.HeldEvent()
		f.cursor.Marks.ReadAhead = true
	}
	return ok
}

// startDocument takes the selector and the kept content back to the document. The error is for a
// path that can match nothing in it.
func (f *finder) startDocument() error {
	f.selector.Reset()
	if f.kept != nil {
		f.kept.reset(f.selector.Matcher)
	}
	f.ancestors.noNamespaces = f.cursor.Document().NoNamespaces
	if f.ancestors.noNamespaces {
		return xpath.CheckWithoutNamespaces(f.selector.paths)
	}
	return nil
}

// findPlace follows the elements that are open already.
func (f *finder) findPlace() error {
	const inside = "records: the source is inside an element, and cannot give the start tags around it"
	f.endInnerSearch()
	f.open.depth = 0
	f.cursor.Marks.Depth = 0
	f.ancestors.reset()
	if err := f.startDocument(); err != nil {
		return err
	}
	parser := f.cursor.Parser
	if parser == nil {
		if f.cursor.Locator().Depth() > 0 {
			return fmt.Errorf("%s: only a sax.Reader can", inside)
		}
		if _, end := f.cursor.Locator().Span(); end.Offset > 0 {
			f.forget() // it may be in the middle of a fragment
		}
		return nil
	}
	open, err := parser.OpenElements()
	if err != nil {
		return fmt.Errorf("%s: %w", inside, err)
	}
	hasUnseen := parser.HasGaps() && parser.Document().Fragment
	for _, e := range open {
		if hasUnseen {
			f.forget()
		}
		f.selector.Enter(e)
		if f.kept != nil {
			f.kept.enter(e, f.selector.Matcher, f.cursor.Start)
		}
		f.ancestors.enter(e, true)
		hasUnseen = parser.HasGaps()
	}
	// Nothing has been missed inside what has only just started.
	justStarted := parser.Latest().Kind&(handler.KindStartElement|handler.KindStartDocument) != 0 && !parser.IsResuming()
	if hasUnseen && !justStarted {
		f.forget()
	}
	return nil
}

// forget says that the innermost open element, or else the document, has content that was not seen.
func (f *finder) forget() {
	f.selector.ForgetPositions()
	if f.kept != nil {
		f.kept.levels[f.kept.depth].isUnknown = true
	}
}

// isResuming reports whether the source will leave out some of what follows the latest event.
func (f *finder) isResuming() bool {
	parser := f.cursor.Parser
	return parser != nil && parser.IsResuming() && parser.HasGaps()
}
