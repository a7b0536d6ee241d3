package lines

import "github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/batch"

// A lineWriter prints one document's lines, and the warnings of their notes.
type lineWriter struct {
	batch.Streams
	counts map[*Note]int

	// Lines that follow each other in a block are printed together, with no copy, which makes
	// --jobs 2 about 7% faster still. One core cannot, since it writes each line over the one before.
	joinsLines bool
	run        []byte // not yet printed; the output limit lets it grow to its capacity
}

// extendRun adds line to the run, if it starts in memory where the run ends.
func (w *lineWriter) extendRun(line result) (added bool) {
	after := w.run[len(w.run):cap(w.run)]
	if line.extras != nil || len(after) < len(line.text) || &after[0] != &line.text[0] {
		return false
	}
	w.run = w.run[:len(w.run)+len(line.text)]
	return true
}

// flush must come before anything else is printed.
func (w *lineWriter) flush() (err error) {
	if w.run != nil {
		err, w.run = w.Out.WriteThrough(w.run), nil
	}
	return err
}

func (w *lineWriter) print(line result) error {
	if err := w.flush(); err != nil {
		return err
	}
	if line.extras == nil && w.joinsLines && w.Out.Admit(cap(line.text)) == nil {
		w.run = line.text
		return nil
	}
	if err := w.Out.Admit(line.Len()); err != nil {
		return err
	}
	if line.extras != nil {
		defer w.finish(line.extras)
		for _, chunk := range line.extras.chunks {
			_, _ = w.Out.Write(chunk) // the next write has its error
		}
	}
	_, err := w.Out.Write(line.text)
	return err
}

// finish follows a line that has extras.
func (w *lineWriter) finish(x *extras) {
	if x.used != nil {
		freeBlocks.Put(x.used)
	}
	w.Out.Limit.AddOutput(x.cost)
	for _, note := range x.notes {
		w.counts[note]++
		if w.counts[note] > 1 {
			continue
		}
		w.Out.InOrder(func() {
			if !note.seen.Swap(true) && note.Warning != "" {
				w.Report.WarnAtOnce(x.at, note.Warning)
			}
		})
	}
}
