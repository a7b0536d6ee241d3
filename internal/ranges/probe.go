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
	From, To  int64   // the share
	Guess     string  // a checkpoint; empty for the first share, and if none was found
	Target    int64   // the share ends at the first gap from this offset on
	Outline   Outline // from Guess to Target
	Corrected bool    // Guess has been given other start tags, and is to be checked again

	// Checks are those that have met no error. The first stays after a correction, which may be wrong.
	Checks []Check
}

// A Check is what a scan of the share has found.
type Check struct {
	Entry, Exit string // checkpoints; empty for the document's start and end
	AnyRecords  bool
	Warnings    int64
}

// Probe checks the share between two offsets. It reads little more than that share.
func (f *File) Probe(hint Assumption, from, to int64) Probe {
	p := Probe{From: from, To: to, Target: math.MaxInt64}
	assumed, _ := checkpointFrom(hint.Checkpoint) // a bad one is none
	if assumed == nil {
		return p
	}
	// The next guess is made late, so that a file that cannot seek is read from front to back.
	target := sync.OnceValue(func() int64 {
		if to >= f.Size {
			return math.MaxInt64
		}
		if c := f.guess(assumed, hint.Name, to); c != nil {
			return c.At.Offset
		}
		return to + f.Share/2
	})
	var guess *engine.Checkpoint
	if from > 0 {
		guess = f.guess(assumed, hint.Name, from)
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
	case to < f.Size:
		p.Outline = f.outline(guess, p.Target, f.fence(&p))
	}
	return p
}

// Move corrects a probe that was made before it was known at which offset its share starts.
func (p *Probe) Move(from int64) {
	assumed := p.From
	moved := func(offset int64) int64 {
		if offset < assumed || offset == math.MaxInt64 { // the hint's offsets are true
			return offset
		}
		return offset - assumed + from
	}
	checkpoints := []*string{&p.Guess}
	for i := range p.Checks {
		checkpoints = append(checkpoints, &p.Checks[i].Entry, &p.Checks[i].Exit)
	}
	for _, text := range checkpoints {
		c, _ := checkpointFrom(*text) // a bad one fails when it is used
		if c == nil {
			continue
		}
		c.At.Offset = moved(c.At.Offset)
		c.Prolog.Offset = moved(c.Prolog.Offset)
		for i := range c.Open {
			c.Open[i].Offset = moved(c.Open[i].Offset)
		}
		*text = textOf(c)
	}
	for i, tag := range p.Outline.Opened {
		p.Outline.Opened[i].Offset = moved(tag.Offset)
	}
	p.From = from
	p.To = moved(p.To)
	p.Target = moved(p.Target)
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
	entry := guess
	if guess != nil {
		first := f.scanUntil(guess, f.fence(p), func(gap) bool { return true })
		if first.inRecord {
			entry = first.exit
		}
		if entry == nil || first.err != nil {
			return nil
		}
	}
	s := f.scanUntil(entry, f.fence(p), func(g gap) bool { return g.offset >= p.To && g.offset >= target() })
	if s.err == nil {
		p.Checks = append(slices.Clip(p.Checks), Check{textOf(entry), textOf(s.exit), s.anyRecords, s.warnings})
	}
	return s.exit
}

// fence returns the offset at which p gives up.
func (f *File) fence(p *Probe) int64 { return p.To + 2*f.Share }

func sortByShare(probes []Probe) {
	slices.SortFunc(probes, func(a, b Probe) int { return cmp.Compare(a.From, b.From) })
}
