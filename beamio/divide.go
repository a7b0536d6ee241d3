package beamio

import (
	"context"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/saxifrage-xml/saxifrage/internal/bzip2"
	"github.com/saxifrage-xml/saxifrage/internal/ranges"
)

func init() {
	register.DoFn2x3[context.Context, share, string, share, error](&probeFn{})
	register.DoFn3x0[string, func(*share) bool, func(share)](&correctFn{})
	register.DoFn2x3[context.Context, share, string, share, error](&repeatFn{})
	register.DoFn4x1[context.Context, string, func(*share) bool, func(part), error](&proveFn{})
	register.Emitter1[part]()
	register.Iter1[share]()
}

// A part is what one worker decodes.
type part struct {
	Document document
	Range    ranges.Range
	IsWhole  bool // the file is one piece, and has not been checked
}

// divide returns the parts that the shares prove.
func divide(s beam.Scope, set settings, shares beam.PCollection) beam.PCollection {
	probed := beam.ParDo(s, &probeFn{set}, beam.Reshuffle(s, shares))
	corrected := beam.ParDo(s, &correctFn{set}, beam.GroupByKey(s, probed))
	repeated := beam.ParDo(s, &repeatFn{set}, beam.Reshuffle(s, corrected))
	return beam.ParDo(s, &proveFn{set}, beam.GroupByKey(s, repeated))
}

func (s *share) isWhole() bool { return s.Hint.Checkpoint == "" }

// gather returns the document that the shares of one file are of, their hint, and their probes.
func gather(next func(*share) bool) (all share, probes []ranges.Probe) {
	var blocks []bzip2.Entry
	for next(&all) {
		probes = append(probes, all.Probe)
		blocks = append(blocks, all.Document.Blocks...)
	}
	all.Document.Blocks = bzip2.Sorted(blocks)
	return all, probes
}

// probeFn checks a share from a guess.
type probeFn struct{ Settings settings }

func (fn *probeFn) ProcessElement(ctx context.Context, s share) (string, share, error) {
	if s.isWhole() {
		return s.Document.Object.Path, s, nil
	}
	err := fn.Settings.withFile(ctx, s.Document, func(f *file) error {
		s.Probe = f.Probe(s.Hint, s.Probe.Share)
		return nil
	})
	return s.Document.Object.Path, s, err
}

// correctFn gives each guess the start tags that the shares before it have left open.
type correctFn struct{ Settings settings }

func (fn *correctFn) ProcessElement(_ string, next func(*share) bool, emit func(share)) {
	all, probes := gather(next)
	ranges.Correct(probes)
	for _, p := range probes {
		from := p.Share * fn.Settings.RangeSize
		emit(share{all.Document.between(from, from+fn.Settings.RangeSize, p.Guess), all.Hint, p})
	}
}

// repeatFn checks a share from its corrected guess.
type repeatFn struct{ Settings settings }

func (fn *repeatFn) ProcessElement(ctx context.Context, s share) (string, share, error) {
	if !s.Probe.Corrected {
		return s.Document.Object.Path, s, nil
	}
	probedAgainCount.Inc(ctx, 1)
	err := fn.Settings.withFile(ctx, s.Document, func(f *file) error {
		s.Probe = f.Repeat(s.Probe)
		return nil
	})
	return s.Document.Object.Path, s, err
}

// proveFn joins the probes of a file.
type proveFn struct{ Settings settings }

func (fn *proveFn) ProcessElement(ctx context.Context, _ string, next func(*share) bool, emit func(part)) error {
	all, probes := gather(next)
	if all.isWhole() {
		wholeFileCount.Inc(ctx, 1)
		emit(part{Document: all.Document, IsWhole: true})
		return nil
	}
	return fn.Settings.withFile(ctx, all.Document, func(f *file) error {
		proof, err := f.Prove(probes)
		if err != nil {
			return err
		}
		checkedAgainCount.Inc(ctx, int64(proof.CheckedAgain))
		warningCount.Inc(ctx, proof.Warnings)
		for _, r := range proof.Ranges {
			// The blocks after a range's first are found by decoding.
			emit(part{Document: all.Document.between(0, 0, r.From), Range: r})
		}
		return nil
	})
}
