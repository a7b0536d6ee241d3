package engine

import (
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/events"
)

// listeners says which events are to be made.
type listeners struct {
	listened handler.Kind // what the caller has asked for
	wanted   handler.Kind // listened, less what a skip silences

	skipDepth       int  // of the element whose content is silenced, or 0
	skipHidesUnread bool // an entity in it that was not read goes unreported

	receiver   handler.Content // of the fast path's tags and texts, or nil if Next returns them
	direct     handler.Content // receiver, while all three kinds are wanted
	pauseDepth int             // of the element at whose end the receiver is dismissed, or 0

	// The end of an element deeper than watchDepth needs nothing but its event. It is at least
	// skipDepth, pauseDepth, the depth of the innermost namespace declaration and the fast path's floor.
	watchDepth int
}

// Listen sets the kinds of event to make, and returns those that were made so far.
func (e *Engine) Listen(kinds handler.Kind) (previous handler.Kind) {
	previous, e.listened = e.listened, kinds
	e.env.WantsWarnings = kinds&handler.KindWarning != 0 && e.err == nil
	e.chooseWanted()
	return previous
}

// Listened returns the kinds of event that are made.
func (e *Engine) Listened() handler.Kind { return e.listened }

func (e *Engine) chooseWanted() {
	e.wanted = e.listened
	if e.skipDepth > 0 {
		e.wanted &= events.ReportKinds
	}
	e.direct = nil
	if e.wanted&handler.ContentKinds == handler.ContentKinds {
		e.direct = e.receiver
	}
}

// Skip silences the content of the element whose start was the latest event. ReportsUnread says
// whether an entity in it that was not read is still reported.
func (e *Engine) Skip(reportsUnread bool) {
	e.skipDepth = e.depth
	e.skipHidesUnread = !reportsUnread
	if e.recordLimit.counting {
		e.pauseRecordLimit()
	}
	if e.env.KeepSource {
		e.dropRaw()
	}
	e.watchDepth = max(e.watchDepth, e.depth)
	e.chooseWanted()
}

// SendTo lets Next send events to h itself, up to the end of the open element at depth, which it
// returns. Depth 0 is the whole parse. A nil h takes that back.
func (e *Engine) SendTo(h handler.Content, depth int) {
	e.receiver, e.pauseDepth = h, depth
	e.watchDepth = max(e.watchDepth, depth)
	e.chooseWanted()
}

// endWatched follows the end of an element that was no deeper than watchDepth.
func (e *Engine) endWatched() {
	ended := e.depth + 1
	if ended == e.skipDepth {
		e.skipDepth = 0
		if e.recordLimit.active {
			e.countRecord()
		}
		e.chooseWanted()
	}
	if ended == e.pauseDepth {
		e.SendTo(nil, 0)
	}
	if ended == e.env.Names.Depth() {
		// The declarations stand until the next token, so that they can be looked up at the end tag.
		e.scopeEnded, e.unfinished = true, true
	}
	e.chooseWatchDepth()
}

func (e *Engine) chooseWatchDepth() {
	e.watchDepth = max(e.skipDepth, e.pauseDepth, e.env.Names.Depth(), e.fast.floor)
}
