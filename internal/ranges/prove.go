package ranges

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"sync"

	"github.com/saxifrage-xml/saxifrage/internal/engine"
	"github.com/saxifrage-xml/saxifrage/internal/text/config"
	"github.com/saxifrage-xml/saxifrage/internal/text/window"
)

// A Probe is what came of checking one share from a guess.
type Probe struct {
	Share       int64
	Sound       bool   // it has met no error
	Entry, Exit string // checkpoints; empty for the document's start and end
	Target      int64  // the share ends at the first gap from this offset on
	AnyRecords  bool
}

// Probe checks one of the file's shares. It reads little more than that share.
func (f *File) Probe(hint SplitHint, share int64) Probe {
	p := Probe{Share: share, Target: math.MaxInt64}
	assumed, _ := checkpointFrom(hint.Checkpoint) // a bad one is none
	if assumed == nil {
		return p
	}
	var entry *engine.Checkpoint
	if share > 0 {
		entry = f.guess(assumed, hint.Name, share)
	}
	// The next guess is made late, so that a file that cannot seek is read from front to back.
	next := (share + 1) * f.Share
	target := sync.OnceValue(func() int64 {
		if next >= f.Size {
			return math.MaxInt64
		}
		if c := f.guess(assumed, hint.Name, share+1); c != nil {
			return c.At.Offset
		}
		return next + f.Share/2
	})
	if share == 0 || entry != nil {
		s := f.scanUntil(entry, next+2*f.Share, func(g gap) bool { return g.offset >= next && g.offset >= target() })
		p.Sound, p.AnyRecords = s.err == nil, s.anyRecords
		p.Entry, p.Exit = textOf(entry), textOf(s.exit)
	}
	p.Target = target()
	return p
}

// Prove returns the ranges that hold records. It checks again each share whose probe does not
// count, and says how many those are. The error is the first that one pass would meet if it
// skipped the records; a limit on their text shows only when they are read.
func (f *File) Prove(probes []Probe) (ranges []Range, again int, err error) {
	slices.SortFunc(probes, func(a, b Probe) int { return cmp.Compare(a.Share, b.Share) })
	var at *engine.Checkpoint
	for _, p := range probes {
		if at != nil && at.At.Offset >= p.Target {
			continue // one record has run through the share
		}
		s, proved := f.follow(at, p)
		if !proved {
			again++
			s = f.scanUntil(at, 0, func(g gap) bool { return g.offset >= p.Target })
		}
		if s.err != nil {
			return nil, again, s.err
		}
		r := Range{From: textOf(at)}
		if s.exit != nil {
			r.To = s.exit.At.Offset
		}
		if s.anyRecords {
			ranges = append(ranges, r)
		}
		at = s.exit
		if at == nil {
			return ranges, again, nil
		}
	}
	return nil, again, errors.New("the probe of the file's last share is missing")
}

// follow returns what a scan from the true checkpoint at would, if p has started there.
func (f *File) follow(at *engine.Checkpoint, p Probe) (s scan, proved bool) {
	entry, entryErr := checkpointFrom(p.Entry)
	exit, exitErr := checkpointFrom(p.Exit)
	if !p.Sound || entryErr != nil || exitErr != nil || !samePlace(at, entry) {
		return s, false
	}
	s = scan{exit: exit, anyRecords: p.AnyRecords}
	if at == nil {
		return s, true
	}
	if exit == nil {
		// What it has spent is not known. With the true budget, reading its range will find the limit.
		s.anyRecords = true
		return s, true
	}
	used := config.Spending{Spent: exit.Spending.Spent - entry.Spending.Spent, Input: exit.Spending.Input - entry.Spending.Input}
	exit.Spending, proved = engine.AddSpending(&f.Options.Limits, at.Spending, used)
	rebase(&exit.At, entry.At, at.At)
	rebase(&exit.Prolog.Place, entry.At, at.At)
	for i := range exit.Open {
		if tag := &exit.Open[i]; tag.Offset < at.At.Offset {
			*tag = at.Open[i]
		} else {
			rebase(&tag.Place, entry.At, at.At)
		}
	}
	if exit.Prolog.Offset < at.At.Offset {
		exit.Prolog = at.Prolog
	}
	return s, proved
}

func samePlace(a, b *engine.Checkpoint) bool {
	if a == nil || b == nil {
		return a == b
	}
	sameBytes := func(x, y engine.Extent) bool { return x.Offset == y.Offset && x.Size == y.Size }
	return a.At.Offset == b.At.Offset && a.RootEnded == b.RootEnded && sameBytes(a.Prolog, b.Prolog) && slices.EqualFunc(a.Open, b.Open, sameBytes)
}

// rebase corrects p, which was counted on from a place that was taken for assumed, and is really truth.
func rebase(p *window.Place, assumed, truth window.Place) {
	if p.Line == assumed.Line {
		p.Column += truth.Column - assumed.Column
	}
	p.Line += truth.Line - assumed.Line
}
