package ranges

import (
	"slices"

	"github.com/saxifrage-xml/saxifrage/internal/engine"
)

// An Outline is what a part of the document does to the list of open elements. It can be found
// without knowing that list. A wrong one costs only time, since the proof does not use it.
type Outline struct {
	Closed int             // how many elements end that were open before
	Opened []engine.Extent // the start tags that are still open after it

	Roots    int  // how many elements stay open, whatever Closed says
	Complete bool // false if the part had no guess, or ends in a text too long to read through
}

// sameBytes reports whether two extents are the same run of the file. Their lines count from different guesses.
func sameBytes(a, b engine.Extent) bool { return a.Offset == b.Offset && a.Size == b.Size }

// Correct adds up the probes' outlines, which gives the start tags that are open at each guess.
// It changes the guesses that have assumed others. It reads nothing.
func Correct(probes []Probe) {
	sortByShare(probes)
	var open []engine.Extent
	complete := true
	for i := range probes {
		p := &probes[i]
		guess, _ := checkpointFrom(p.Guess) // a bad one is none
		if guess != nil && !complete {      // the known start tags are cut or filled to the depth that it has assumed
			assumed := slices.Clone(guess.Open)
			copy(assumed, open)
			open = assumed
		}
		if guess != nil && !slices.EqualFunc(guess.Open, open, sameBytes) {
			guess.Open = open // the proof puts in the true lines and columns
			p.Guess = textOf(guess)
			p.Corrected = true
		}
		kept := max(len(open)-p.Outline.Closed, min(p.Outline.Roots, len(open)))
		open = append(open[:kept], p.Outline.Opened...)
		complete = p.Outline.Complete
	}
}

// outlineBetween returns that of a scan. from is nil for the document's start.
func outlineBetween(from, to *engine.Checkpoint) Outline {
	if from == nil {
		return Outline{Opened: to.Open, Complete: true}
	}
	kept := 0
	for kept < len(to.Open) && to.Open[kept].Offset < from.At.Offset {
		kept++
	}
	return Outline{Closed: len(from.Open) - kept, Opened: to.Open[kept:], Complete: true}
}

// outline reads that of the part between a guess and an offset. It assumes that only the root is
// open. So the end tag of any other element that started earlier is an error, behind which it goes on.
func (f *File) outline(from *engine.Checkpoint, to, fence int64) (o Outline) {
	if !f.Options.Fragment {
		o.Roots = 1
	}
	ok := true
	if from != nil {
		underRoot := *from
		underRoot.Open = from.Open[:min(o.Roots, len(from.Open))]
		from, ok = f.moved(&underRoot, from.At.Offset)
	}
	for tries := 0; ok && tries < maxTries; tries++ {
		s := f.tagsOnly().scanUntil(from, fence, func(g gap) bool { return g.offset >= to || g.depth == o.Roots })
		next, failed := faultOffset(s.err)
		switch {
		case s.exit != nil && !s.exit.RootEnded:
			o.Opened = outlineBetween(from, s.exit).Opened
			o.Complete = s.exit.At.Offset == to
			return o
		case from == nil, s.exit == nil && !failed:
			return o
		case failed:
			next++
		default: // the element had the root's name
			next = s.exit.At.Offset
		}
		o.Closed++
		from, ok = f.nextTag(from, next, to)
		ok = ok && from.At.Offset < to
		o.Complete = !ok
	}
	return o
}
