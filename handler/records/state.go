package records

import (
	"errors"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/events"
)

// With most paths, the start tags around an element say whether it is a record. This file has what
// the finder does for the rest, and for columns that take from an ancestor's content: these carry
// state from one element to the next.

var errUnknownPosition = errors.New("records: the path tests an element's position, which is not known: the reader was resumed, or had been moved, inside its parent")

// nextWithState is next for such a finder.
func (f *finder) nextWithState() (found bool) {
	for f.prepareNext(); f.failure == nil; f.prepareNext() {
		e, err := f.stream.Next()
		switch {
		case err != nil:
			return false
		case e.Kind == handler.KindStartElement:
			if f.startWithState(&e.Element) {
				return true
			}
		case e.Kind == handler.KindEndElement && f.scope.Depth() > 0:
			f.leave()
			f.kept.leave()
		case e.Kind&events.TextKinds != 0:
			f.kept.addText(e.Text)
		case e.Kind == handler.KindStartDocument:
			f.failure = f.checkPaths()
			f.resetState()
			if e.Document.Fragment && f.isResuming() {
				f.forget()
			}
		}
	}
	return false
}

// prepareNext tells the source what the events so far mean for the next.
func (f *finder) prepareNext() {
	if f.isHolding() && f.ahead.held.IsUsedUp() {
		f.release()
	}
	if f.kept.wantsText() {
		f.stream.Listen(kindsBetween | handler.KindCharacters)
	} else {
		f.stream.Listen(kindsBetween)
	}
	if f.source.Parser != nil {
		f.source.Parser.SetDependentDepth(leastDepth(f.matcher.DependentDepth(), f.kept.dependentDepth()))
	}
}

// leastDepth returns the lesser of two depths, of which 0 is none.
func leastDepth(a, b int) int {
	if a == 0 || b == 0 {
		return a + b
	}
	return min(a, b)
}

func (f *finder) startWithState(e *handler.Element) (isRecord bool) {
	resuming := f.isResuming()
	if f.contentTests > 0 && !f.isHolding() && f.matcher.NeedsContent(e) {
		if resuming {
			f.failure = errPartialTest
		}
		if resuming || !f.hold() {
			return false
		}
		e = &f.stream.Latest().Element
	}
	first, deeper := f.matcher.Enter(e)
	switch {
	case f.matcher.IsUncertain():
		f.failure = errUnknownPosition
		return false
	case first < 0:
		wanted := f.kept.enter(e, f.matcher, f.stream.Start)
		f.passBy(e, deeper, wanted)
		if resuming {
			f.forget()
		}
		return false
	}
	f.recordIsKept = f.kept.wants(e)
	if f.recordIsKept && !f.hold() {
		return false
	}
	f.startRecord(&f.stream.Latest().Element, first, deeper)
	if f.isHolding() {
		f.noteHeldRecord()
	}
	return true
}

// keepFromRecord follows a record that has something which later records take. Its own columns must
// not see that, so this has waited.
func (f *finder) keepFromRecord() {
	f.recordIsKept = false
	for e, at := range f.ahead.held.Content(f.ahead.record) {
		f.kept.takeFromRecord(e, at)
	}
}

func (f *finder) resetState() {
	f.matcher.Reset()
	f.kept.reset(f.matcher)
}

// forget says that the innermost open element, or else the document, has content that was not seen.
func (f *finder) forget() {
	f.matcher.ForgetPositions()
	f.kept.forget()
}

// isResuming reports whether the source will leave out some of what follows the latest event.
func (f *finder) isResuming() bool {
	p := f.source.Parser
	return p != nil && p.IsResuming() && !p.StartsIndependent()
}

// enterOpen follows the elements that were open before the loop came to them.
func (f *finder) enterOpen(open []*handler.Element) {
	p := f.source.Parser
	hasGaps := !p.StartsIndependent()
	// Nothing has been missed inside what has only just started.
	justStarted := p.Latest().Kind&(handler.KindStartElement|handler.KindStartDocument) != 0 && !p.IsResuming()
	hasContent := p.Document().Fragment
	for _, e := range open {
		if hasGaps && hasContent {
			f.forget()
		}
		f.matcher.Enter(e)
		f.kept.enter(e, f.matcher, f.source.Start)
		f.enter(e)
		hasContent = true
	}
	if hasGaps && hasContent && !justStarted {
		f.forget()
	}
}
