package parallel

import (
	"github.com/saxifrage-xml/saxifrage/internal/engine"
	"github.com/saxifrage-xml/saxifrage/sax"
)

// Stats says how much of its input a loop could divide among the workers.
type Stats struct {
	Bytes         int64 // that have been parsed
	ParallelBytes int64 // of these, in pieces that did not have to wait for the piece before

	// Reason says in a sentence why most of the other bytes had to wait. It is for people: the wording may change.
	Reason string
}

// CollectStats has *stats set when the loop ends. Package sax ignores this option.
func CollectStats(stats *Stats) sax.Option {
	return func(o *engine.Options) {
		if stats != nil {
			o.TakeStats = func(bytes, parallelBytes int64, reason string) { *stats = Stats{bytes, parallelBytes, reason} }
		}
	}
}

// The reasons that only the coordinator knows. The parser has more.
const (
	firstPiece   = "the first pieces show where the others can start, so they are read alone"
	oneWorker    = "there is only one worker"
	wrongGuess   = "no place to divide it was found: it may have long texts, or tags in comments and CDATA sections"
	newDocument  = "each of a stream of documents is divided by itself, and these are short"
	sharedBudget = "a piece that refers to an external entity, or comes near the limit on expansion, waits for those before it"
)

// A tally adds up the pieces.
type tally struct {
	Stats
	serialBytes map[string]int64 // for each reason
}

// add counts a piece that has waited for a reason, or for none.
func (t *tally) add(p *piece, reason string) {
	size := int64(len(p.bytes))
	t.Bytes += size
	if reason == "" {
		t.ParallelBytes += size
		return
	}
	if t.serialBytes == nil {
		t.serialBytes = map[string]int64{}
	}
	t.serialBytes[reason] += size
	if t.serialBytes[reason] > t.serialBytes[t.Reason] {
		t.Reason = reason
	}
}
