package beamio

import (
	"context"
	"slices"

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

// divide returns the parts of the files at some paths.
func divide(s beam.Scope, set settings, paths beam.PCollection) beam.PCollection {
	shares := beam.ParDo(s, &planFn{set}, beam.Reshuffle(s, paths))
	probed := beam.ParDo(s, &probeFn{set}, beam.Reshuffle(s, shares))
	corrected := beam.ParDo(s, &correctFn{set}, beam.GroupByKey(s, probed))
	repeated := beam.ParDo(s, &repeatFn{set}, beam.Reshuffle(s, corrected))
	return beam.ParDo(s, &proveFn{set}, beam.GroupByKey(s, repeated))
}

// gather returns the shares of one file, and their probes.
func gather(next func(*share) bool) (shares []share, probes []ranges.Probe) {
	for s := (share{}); next(&s); s = (share{}) {
		shares = append(shares, s)
		probes = append(probes, s.Probe)
	}
	return shares, probes
}

// probeFn checks a share from a guess.
type probeFn struct{ Settings settings }

func (fn *probeFn) ProcessElement(ctx context.Context, s share) (string, share, error) {
	if s.isWhole() {
		return s.Document.Object.Path, s, nil
	}
	err := fn.Settings.withFile(ctx, s.Document, func(f *file) error {
		if s.Document.isBzip2() {
			return s.probeBzip2(f)
		}
		s.Probe = f.Probe(s.Hint, s.From, s.To)
		return nil
	})
	return s.Document.Object.Path, s, err
}

func (fn *probeFn) Teardown() error { return fn.Settings.clients.close() }

// correctFn gives each guess the start tags that the shares before it have left open.
type correctFn struct{ Settings settings }

func (fn *correctFn) ProcessElement(_ string, next func(*share) bool, emit func(share)) {
	shares, probes := gather(next)
	d := shares[0].Document
	if d.isBzip2() {
		d, probes = joinBzip2(shares)
	}
	ranges.Correct(probes)
	if len(probes) == 0 || slices.ContainsFunc(probes, d.needsTooManyBlocks) {
		emit(wholeShare(d.Object))
		return
	}
	for _, p := range probes {
		emit(share{Document: d.between(p.From, p.To, p.Guess), Hint: shares[0].Hint, Probe: p})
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

func (fn *repeatFn) Teardown() error { return fn.Settings.clients.close() }

// proveFn joins the probes of a file.
type proveFn struct{ Settings settings }

func (fn *proveFn) ProcessElement(ctx context.Context, _ string, next func(*share) bool, emit func(part)) error {
	shares, probes := gather(next)
	d := shares[0].Document
	if shares[0].isWhole() {
		wholeFileCount.Inc(ctx, 1)
		emit(part{Document: d, IsWhole: true})
		return nil
	}
	var blocks []bzip2.Entry
	for _, s := range shares {
		blocks = append(blocks, s.Document.Blocks...)
	}
	d.Blocks = bzip2.Sorted(blocks)
	return fn.Settings.withFile(ctx, d, func(f *file) error {
		proof, err := f.Prove(probes)
		if err != nil {
			return err
		}
		checkedAgainCount.Inc(ctx, int64(proof.CheckedAgain))
		warningCount.Inc(ctx, proof.Warnings)
		for _, r := range proof.Ranges {
			// The blocks after a range's first are found by decoding.
			emit(part{Document: d.between(0, 0, r.From), Range: r})
		}
		return nil
	})
}

func (fn *proveFn) Teardown() error { return fn.Settings.clients.close() }
