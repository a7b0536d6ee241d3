package engine

import (
	"errors"
	"fmt"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/events"
)

// An audience says which events are to be made.
type audience struct {
	listened handler.Kind // what the caller has asked for
	wanted   handler.Kind // listened, less what a skip silences

	skipDepth       int  // of the element whose content is silenced, or 0
	skipHidesUnread bool // an entity in it that was not read goes unreported
	pauseDepth      int  // of the element whose end Next must return, not send to a handler; or 0

	// watchDepth is the greatest of skipDepth, pauseDepth and the depth of the innermost namespace
	// declaration. The end of a deeper element needs nothing but its event.
	watchDepth int
}

// Listen sets the kinds of event to make, and returns those that were made so far.
func (e *Engine) Listen(kinds handler.Kind) (previous handler.Kind) {
	previous, e.listened = e.listened, kinds
	e.chooseWanted()
	return previous
}

func (e *Engine) chooseWanted() {
	e.wanted = e.listened
	if e.skipDepth > 0 {
		e.wanted &= events.ReportKinds
	}
	e.env.WantsWarnings = e.listened&handler.KindWarning != 0 && e.err == nil
}

// Skip silences the content of the element whose start was the latest event.
func (e *Engine) Skip() {
	e.PassOver()
	e.skipHidesUnread = true
}

// PassOver is Skip, but an entity that was not read is still reported.
func (e *Engine) PassOver() {
	e.skipDepth = e.depth
	e.skipHidesUnread = false
	e.watchDepth = e.depth
	e.wanted &= events.ReportKinds
}

// PauseAt has Next return the end of the open element at depth, even if it is given a handler.
func (e *Engine) PauseAt(depth int) {
	e.pauseDepth = depth
	e.watchDepth = max(e.watchDepth, depth)
}

// Obey acts on what a handler has returned for the latest event. It returns the errors that are no
// request to skip.
func (e *Engine) Obey(err error) error {
	switch kind := e.Latest().Kind; {
	case !errors.Is(err, handler.SkipElement) || errors.Is(err, handler.Stop):
		return err
	case kind != handler.KindStartElement:
		return fmt.Errorf("sax: only StartElement may return SkipElement, not the method for %v: %w", kind, err)
	case errors.Is(err, events.ErrPassOver):
		e.PassOver()
	default:
		e.Skip()
	}
	return nil
}

// endWatched follows the end of an element that was no deeper than watchDepth. It reports whether
// Next must pause there.
func (e *Engine) endWatched() (pause bool) {
	ended := e.depth + 1
	if ended == e.skipDepth {
		e.skipDepth, e.wanted = 0, e.listened
	}
	if ended == e.pauseDepth {
		e.pauseDepth, pause = 0, true
	}
	if ended == e.env.Names.Depth() {
		// The declarations stand until the next token, so that they can be looked up at the end tag.
		e.scopeEnded, e.unfinished = true, true
	}
	e.chooseWatchDepth()
	return pause
}

func (e *Engine) chooseWatchDepth() {
	e.watchDepth = max(e.skipDepth, e.pauseDepth, e.env.Names.Depth())
}
