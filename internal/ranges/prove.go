package ranges

import (
	"math"
	"slices"

	"github.com/saxifrage-xml/saxifrage/internal/engine"
	"github.com/saxifrage-xml/saxifrage/internal/text/config"
	"github.com/saxifrage-xml/saxifrage/internal/text/window"
)

// A Proof is what came of joining the probes.
type Proof struct {
	Ranges       []Range // those that hold records
	CheckedAgain int     // how many shares had a probe that did not count
	Warnings     int64   // in the whole document
}

// Prove joins the probes, and checks again each share whose probe does not count. The error is the
// first that one pass would meet if it skipped the records; a limit on their text shows only when
// they are read.
func (f *File) Prove(probes []Probe) (proof Proof, err error) {
	sortByShare(probes)
	var at *engine.Checkpoint
	rest := Probe{Target: math.MaxInt64} // in case the last share has no probe
	for _, p := range append(slices.Clip(probes), rest) {
		if at != nil && at.At.Offset >= p.Target {
			continue // one record has run through the share
		}
		s, proved := scan{}, false
		for i := 0; i < len(p.Checks) && !proved; i++ {
			s, proved = f.follow(at, p.Checks[i])
		}
		if !proved {
			proof.CheckedAgain++
			s = f.scanUntil(at, 0, func(g gap) bool { return g.offset >= p.Target })
		}
		if s.err != nil {
			return proof, s.err
		}
		proof.Warnings += s.warnings
		r := Range{From: textOf(at)}
		if s.exit != nil {
			r.To = s.exit.At.Offset
		}
		if s.anyRecords {
			proof.Ranges = append(proof.Ranges, r)
		}
		at = s.exit
		if at == nil {
			break
		}
	}
	return proof, nil
}

// follow returns what a scan from the true checkpoint at would, if c has started there.
func (f *File) follow(at *engine.Checkpoint, c Check) (s scan, proved bool) {
	entry, entryErr := checkpointFrom(c.Entry)
	exit, exitErr := checkpointFrom(c.Exit)
	if entryErr != nil || exitErr != nil || !samePlace(at, entry) {
		return s, false
	}
	s = scan{exit: exit, anyRecords: c.AnyRecords, warnings: c.Warnings}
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
	return a.At.Offset == b.At.Offset && a.RootEnded == b.RootEnded && sameBytes(a.Prolog, b.Prolog) && slices.EqualFunc(a.Open, b.Open, sameBytes)
}

// rebase corrects p, which was counted on from a place that was taken for assumed, and is really truth.
func rebase(p *window.Place, assumed, truth window.Place) {
	if p.Line == assumed.Line {
		p.Column += truth.Column - assumed.Column
	}
	p.Line += truth.Line - assumed.Line
}
