package lines

import "github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/batch"

// A lineWriter prints one document's lines, and the warnings of their notes.
type lineWriter struct {
	batch.Streams
	counts map[*Note]int
}

func (w *lineWriter) print(line result) error {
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
