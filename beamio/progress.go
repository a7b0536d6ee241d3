package beamio

import (
	"io"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/sdf"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/rtrackers/offsetrange"
)

// A progress is an sdf.RTracker that never splits: a worker can start only at a place that has been
// proved, and there is none inside a range.
type progress struct {
	span offsetrange.Restriction
	at   int64
	done bool
}

// finished is the position that is claimed last.
type finished struct{}

func (p *progress) TryClaim(position any) bool {
	offset, isOffset := position.(int64)
	if !isOffset {
		p.at, p.done = p.span.End, true
		return false
	}
	p.at = min(max(p.at, offset), p.span.End)
	return true
}

func (p *progress) TrySplit(float64) (primary, residual any, err error) { return p.span, nil, nil }

func (p *progress) GetProgress() (done, remaining float64) {
	return float64(p.at - p.span.Start), float64(p.span.End - p.at)
}

func (p *progress) IsDone() bool        { return p.done }
func (p *progress) GetError() error     { return nil }
func (p *progress) GetRestriction() any { return p.span }

// A trackedReader gives the progress in a file whose decompressed size is unknown.
type trackedReader struct {
	from    io.ReaderAt
	tracker sdf.RTracker
}

func (r trackedReader) ReadAt(b []byte, offset int64) (int, error) {
	r.tracker.TryClaim(offset)
	return r.from.ReadAt(b, offset)
}
