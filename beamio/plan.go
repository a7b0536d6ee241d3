package beamio

import (
	"context"
	"fmt"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/fileio"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"

	"github.com/saxifrage-xml/saxifrage/internal/bzip2"
	"github.com/saxifrage-xml/saxifrage/internal/ranges"
)

func init() {
	register.DoFn3x1[context.Context, fileio.FileMetadata, func(chunk), error](&statFn{})
	register.DoFn2x3[context.Context, chunk, string, chunk, error](&surveyFn{})
	register.DoFn4x1[context.Context, string, func(*chunk) bool, func(share), error](&planFn{})
	register.Emitter1[chunk]()
	register.Emitter1[share]()
	register.Iter1[chunk]()
}

// A chunk is a run of a bzip2 file's stored bytes. Any other file has one chunk, which is empty.
type chunk struct {
	Object   object
	From, To int64
	Parts    []bzip2.Part // that start in it
}

// A share is a run of a document, which one worker checks.
type share struct {
	Document document
	Hint     ranges.SplitHint // empty for a file that is one piece
	Probe    ranges.Probe
}

// plan returns the shares of the files.
func plan(s beam.Scope, set settings, files beam.PCollection) beam.PCollection {
	chunks := beam.ParDo(s, &statFn{set}, beam.Reshuffle(s, files))
	surveyed := beam.ParDo(s, &surveyFn{set}, beam.Reshuffle(s, chunks))
	return beam.ParDo(s, &planFn{set}, beam.GroupByKey(s, surveyed))
}

// chunkSize returns how many bytes of bzip2 data give about a range, for typical XML.
func (s *settings) chunkSize() int64 { return max(s.RangeSize/8, 4<<10) }

// statFn fixes which version of a file the job reads, and deals out its chunks.
type statFn struct{ Settings settings }

func (fn *statFn) ProcessElement(ctx context.Context, match fileio.FileMetadata, emit func(chunk)) error {
	o, err := stat(ctx, match.Path)
	if err != nil {
		return fmt.Errorf("%s: %w", match.Path, err)
	}
	return fn.Settings.withFile(ctx, storedDocument(o), func(f *file) error {
		size := fn.Settings.chunkSize()
		if o.Size <= size || !f.startsWith([]byte(bzip2.Magic)) {
			emit(chunk{Object: o})
			return nil
		}
		for from := int64(0); from < o.Size; from += size {
			emit(chunk{Object: o, From: from, To: min(from+size, o.Size)})
		}
		return nil
	})
}

// surveyFn finds the bzip2 blocks in a chunk.
type surveyFn struct{ Settings settings }

func (fn *surveyFn) ProcessElement(ctx context.Context, c chunk) (string, chunk, error) {
	if c.To == 0 {
		return c.Object.Path, c, nil
	}
	inChunks := fn.Settings
	inChunks.RangeSize = fn.Settings.chunkSize()
	err := inChunks.withFile(ctx, storedDocument(c.Object), func(f *file) (err error) {
		c.Parts, err = bzip2.Survey(f.Source, c.From, c.To)
		return err
	})
	return c.Object.Path, c, err
}

// planFn joins a file's bzip2 blocks, reads the document's head, and deals out its shares.
type planFn struct{ Settings settings }

func (fn *planFn) ProcessElement(ctx context.Context, _ string, next func(*chunk) bool, emit func(share)) error {
	var (
		c     chunk
		parts []bzip2.Part
	)
	for next(&c) {
		parts = append(parts, c.Parts...)
	}
	d := storedDocument(c.Object)
	if index, size := bzip2.Join(parts); index != nil {
		d.Blocks, d.Size = index, size
	}
	return fn.Settings.withFile(ctx, d, func(f *file) error {
		var hint ranges.SplitHint
		if f.Shares() > 1 && f.isPlain() {
			hint = f.SplitHint()
		}
		if hint.Checkpoint == "" {
			emit(share{Document: storedDocument(d.Object)})
			return nil
		}
		for number := range f.Shares() {
			from := number * f.Share
			emit(share{d.between(from, from+f.Share, hint.Checkpoint), hint, ranges.Probe{Share: number}})
		}
		return nil
	})
}
