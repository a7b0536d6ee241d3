package parallel

import (
	"github.com/saxifrage-xml/saxifrage/internal/engine"
	"github.com/saxifrage-xml/saxifrage/internal/text/config"
	"github.com/saxifrage-xml/saxifrage/internal/text/window"
)

// An order goes from the coordinator to a worker.
type order struct {
	piece *piece // nil to go on with the one in hand
	jump  bool   // start at the piece's entry, and not where the last piece has ended

	// If spent is not nil, the worker is known to be right from now on, and this is what the
	// document has spent of its budget. A jump without it is a guess.
	spent *config.Spending
}

// A report is a worker's answer to an order.
type report[T any] struct {
	from    *worker[T]
	reason  reason
	results *batch[T] // nil if they are held back
	panic   any

	sound bool            // the parse has met neither an error nor its end
	spent config.Spending // by a guess, since its jump; else by the document

	// For a piece that is used up.
	hint engine.DivisionHint // unless the worker has arrived
	end  *window.Cut         // nil if it is inside a character, or far inside a token
}

type reason uint8

const (
	full       reason = iota // it has as many results as may wait
	arrived                  // its piece is used up, and it stands at the next one's entry
	needsInput               // its piece is used up, and only this worker can go on from there
	finished                 // the document has ended, well or not
	panicked
)
