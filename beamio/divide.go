package beamio

import (
	"context"
	"errors"
	"reflect"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/fileio"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/saxifrage-xml/saxifrage/internal/ranges"
	"github.com/saxifrage-xml/saxifrage/sax"
)

func init() {
	register.DoFn3x1[context.Context, fileio.FileMetadata, func(share), error](&planFn{})
	register.DoFn2x3[context.Context, share, string, probe, error](&probeFn{})
	register.DoFn4x1[context.Context, string, func(*probe) bool, func(part), error](&proveFn{})
	register.DoFn4x1[context.Context, part, func(beam.X), func(Failure), error](&decodeFn{})
	register.Emitter1[share]()
	register.Emitter1[part]()
	register.Emitter1[beam.X]()
	register.Emitter1[Failure]()
	register.Iter1[probe]()
}

var (
	rangeCount = beam.NewCounter("saxifrage", "ranges")
	againCount = beam.NewCounter("saxifrage", "shares-checked-again")
)

// What passes from step to step.
type (
	share struct {
		File      fileName
		SplitHint ranges.SplitHint // empty for a file that is one piece
		Number    int64
	}
	probe struct {
		Share  share
		Result ranges.Probe
	}
	part struct {
		File  fileName
		Range ranges.Range
	}
)

// planFn reads a file's head, and deals out its shares.
type planFn struct{ Settings settings }

func (fn *planFn) ProcessElement(ctx context.Context, match fileio.FileMetadata, emit func(share)) error {
	name := fileName{match.Path, match.Size}
	return fn.Settings.withFile(ctx, name, func(f *file) error {
		var hint ranges.SplitHint
		if f.isPlain() {
			hint = f.SplitHint()
		}
		emit(share{name, hint, 0})
		for number := int64(1); number < f.Shares() && hint.Checkpoint != ""; number++ {
			emit(share{name, hint, number})
		}
		return nil
	})
}

type probeFn struct{ Settings settings }

func (fn *probeFn) ProcessElement(ctx context.Context, s share) (string, probe, error) {
	p := probe{Share: s}
	err := fn.Settings.withFile(ctx, s.File, func(f *file) error {
		p.Result = f.Probe(s.SplitHint, s.Number)
		return nil
	})
	return s.File.Path, p, err
}

type proveFn struct{ Settings settings }

func (fn *proveFn) ProcessElement(ctx context.Context, _ string, next func(*probe) bool, emit func(part)) error {
	var p probe
	var results []ranges.Probe
	for next(&p) {
		results = append(results, p.Result)
	}
	name := p.Share.File
	if p.Share.SplitHint.Checkpoint == "" {
		emit(part{File: name})
		return nil
	}
	return fn.Settings.withFile(ctx, name, func(f *file) error {
		proved, again, err := f.Prove(results)
		againCount.Inc(ctx, int64(again))
		for _, r := range proved {
			emit(part{name, r})
		}
		return err
	})
}

type decodeFn struct {
	Settings settings
	Type     beam.EncodedType
	Tolerant bool
}

func (fn *decodeFn) ProcessElement(ctx context.Context, p part, emit func(beam.X), fail func(Failure)) error {
	rangeCount.Inc(ctx, 1)
	return fn.Settings.withFile(ctx, p.File, func(f *file) error {
		for record, err := range f.records(p.Range) {
			if err != nil {
				return err
			}
			value := reflect.New(fn.Type.T)
			err = record.Decode(value.Interface())
			_, misfit := errors.AsType[*sax.DecodeError](err)
			switch at := record.Start; {
			case err == nil:
				emit(value.Elem().Interface())
			case misfit && fn.Tolerant:
				fail(Failure{p.File.Path, at.Line, at.Column, at.Offset, err.Error()})
			default:
				return err
			}
		}
		return nil
	})
}
