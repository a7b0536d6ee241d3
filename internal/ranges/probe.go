package ranges

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/saxifrage-xml/saxifrage/internal/engine"
)

// A Probe is what came of checking one share from a guess.
type Probe struct {
	Share     int64
	Guess     string  // a checkpoint; empty for the first share, and if none was found
	Target    int64   // the share ends at the first gap from this offset on
	Outline   Outline // from Guess to Target
	Corrected bool    // Guess has been given other start tags, so what follows is out of date

	Sound       bool   // it has met no error
	Entry, Exit string // checkpoints; empty for the document's start and end
	AnyRecords  bool
	Warnings    int64
}

// Probe checks one of the file's shares. It reads little more than that share.
func (f *File) Probe(hint SplitHint, share int64) Probe {
	p := Probe{Share: share, Target: math.MaxInt64}
	assumed, _ := checkpointFrom(hint.Checkpoint) // a bad one is none
	if assumed == nil {
		return p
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
	var guess *engine.Checkpoint
	if share > 0 {
		guess = f.guess(assumed, hint.Name, share)
		if guess == nil {
			p.Target = target()
			return p
		}
	}
	p.Guess = textOf(guess)
	exit := f.check(&p, guess, target)
	p.Target = target()
	switch {
	case exit != nil && exit.At.Offset == p.Target:
		p.Outline = outlineBetween(guess, exit)
	case next < f.Size:
		p.Outline = f.outline(guess, p.Target, f.fence(share))
	}
	return p
}

// Repeat checks a share again if [Correct] has changed its guess.
func (f *File) Repeat(p Probe) Probe {
	guess, _ := checkpointFrom(p.Guess) // a bad one is none
	if !p.Corrected || guess == nil {
		return p
	}
	if guess, ok := f.moved(guess, guess.At.Offset); ok {
		f.check(&p, guess, func() int64 { return p.Target })
	}
	return p
}

// check scans p's share from a guess, notes the result in p, and returns where the scan has ended.
func (f *File) check(p *Probe, guess *engine.Checkpoint, target func() int64) (exit *engine.Checkpoint) {
	p.Sound = false
	entry := guess
	if guess != nil {
		first := f.scanUntil(guess, f.fence(p.Share), func(gap) bool { return true })
		if first.inRecord {
			entry = first.exit
		}
		if entry == nil || first.err != nil {
			return nil
		}
	}
	next := (p.Share + 1) * f.Share
	s := f.scanUntil(entry, f.fence(p.Share), func(g gap) bool { return g.offset >= next && g.offset >= target() })
	p.Sound = s.err == nil
	p.Entry, p.Exit = textOf(entry), textOf(s.exit)
	p.AnyRecords, p.Warnings = s.anyRecords, s.warnings
	return s.exit
}

// fence returns the offset at which the probe of a share gives up.
func (f *File) fence(share int64) int64 { return (share + 3) * f.Share }

func sortByShare(probes []Probe) {
	slices.SortFunc(probes, func(a, b Probe) int { return cmp.Compare(a.Share, b.Share) })
}
