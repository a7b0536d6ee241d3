package beamio

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"reflect"
	"sync/atomic"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/sdf"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/rtrackers/offsetrange"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/internal/ranges"
	"github.com/saxifrage-xml/saxifrage/sax"
)

func init() {
	register.DoFn5x1[context.Context, *sdf.LockRTracker, part, func(beam.X), func(Failure), error](&decodeFn{})
	register.Emitter1[beam.X]()
	register.Emitter1[Failure]()
}

// decodeFn decodes a part's records. It has the form of a splittable DoFn, since only that can tell
// the runner an element's size and progress.
type decodeFn struct {
	Settings settings
	Type     beam.EncodedType
	Tolerant bool
}

func (fn *decodeFn) CreateInitialRestriction(p part) offsetrange.Restriction {
	offsets := ranges.Offsets(p.Range.From)
	start := offsets[len(offsets)-1]
	return offsetrange.Restriction{Start: start, End: max(cmp.Or(p.Range.To, p.Document.Size), start+1)}
}

func (fn *decodeFn) SplitRestriction(_ part, r offsetrange.Restriction) []offsetrange.Restriction {
	return []offsetrange.Restriction{r}
}

func (fn *decodeFn) RestrictionSize(_ part, r offsetrange.Restriction) float64 { return r.Size() }

func (fn *decodeFn) CreateTracker(r offsetrange.Restriction) *sdf.LockRTracker {
	return sdf.NewLockRTracker(&progress{span: r, at: r.Start})
}

func (fn *decodeFn) ProcessElement(ctx context.Context, tracker *sdf.LockRTracker, p part, emit func(beam.X), fail func(Failure)) error {
	rangeCount.Inc(ctx, 1)
	var warnings atomic.Int64 // the proof has counted those of ranges
	err := fn.Settings.withFile(ctx, p.Document, func(f *file) error {
		var all iter.Seq2[*records.Record, error]
		if p.IsWhole {
			f.Source = trackedReader{f.Source, tracker}
			all = f.allRecords(func() { warnings.Add(1) })
		} else {
			all = f.Records(p.Range)
		}
		for record, err := range all {
			if err != nil {
				return err
			}
			if !p.IsWhole {
				tracker.TryClaim(record.Start.Offset)
			}
			value := reflect.New(fn.Type.T)
			err = record.Decode(value.Interface())
			_, misfit := errors.AsType[*sax.DecodeError](err)
			switch at := record.Start; {
			case err == nil:
				emit(value.Elem().Interface())
			case misfit && fn.Tolerant:
				fail(Failure{p.Document.Object.Path, at.Line, at.Column, at.Offset, err.Error()})
			default:
				return err
			}
		}
		return nil
	})
	warningCount.Inc(ctx, warnings.Load())
	tracker.TryClaim(finished{})
	return err
}

func (fn *decodeFn) Teardown() error { return fn.Settings.clients.close() }
