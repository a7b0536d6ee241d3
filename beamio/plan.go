package beamio

import (
	"context"
	"fmt"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/saxifrage-xml/saxifrage/internal/bzip2"
	"github.com/saxifrage-xml/saxifrage/internal/ranges"
)

func init() {
	register.DoFn3x1[context.Context, string, func(share), error](&planFn{})
	register.Emitter1[share]()
}

// A share is a run of a file, which one worker checks.
type share struct {
	Document document
	Hint     ranges.Assumption // empty for a file that is one piece
	From, To int64             // in the stored bytes
	Parts    []bzip2.Part      // that start there
	Probe    ranges.Probe
}

func wholeShare(o object) share { return share{Document: storedDocument(o)} }

func (s *share) isWhole() bool { return s.Hint.Checkpoint == "" }

// planFn fixes which version of a file the job reads, reads the document's head, and deals out the shares.
type planFn struct{ Settings settings }

func (fn *planFn) ProcessElement(ctx context.Context, path string, emit func(share)) error {
	o, err := fn.Settings.clients.stat(ctx, path)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	var s share
	err = fn.Settings.withFile(ctx, storedDocument(o), func(f *file) error {
		s = fn.readHead(o, f)
		return nil
	})
	if err != nil {
		return err
	}
	if s.isWhole() {
		emit(wholeShare(o))
		return nil
	}
	size := fn.Settings.storedRangeSize(s.Document)
	for s.To < o.Size {
		s.From = s.To
		s.To += min(size, o.Size-s.To)
		emit(s)
	}
	return nil
}

func (fn *planFn) Teardown() error { return fn.Settings.clients.close() }

// readHead returns what all the shares of a file have in common.
func (fn *planFn) readHead(o object, f *file) share {
	s := wholeShare(o)
	var blocks *bzip2.ReaderAt
	if o.Size > fn.Settings.bzip2RangeSize() && f.startsWith([]byte(bzip2.Magic)) {
		blocks = bzip2.NewReaderAt(f.stored, nil)
		f.Source, f.Size = blocks, unknownSize
	}
	if f.Size <= f.Share || !f.isPlain() {
		return s
	}
	s.Hint = f.Assume()
	if blocks != nil {
		s.Document = document{Object: o, Size: unknownSize, Blocks: blocks.Index()}.between(0, 0, s.Hint.Checkpoint)
	}
	return s
}
