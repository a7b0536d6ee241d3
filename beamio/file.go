package beamio

import (
	"context"
	"fmt"
	"io"
	"iter"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/filter"
	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/internal/bzip2"
	"github.com/saxifrage-xml/saxifrage/internal/ranges"
	"github.com/saxifrage-xml/saxifrage/sax"
	"github.com/saxifrage-xml/saxifrage/sax/input"
)

// settings are what every step needs. Beam sends them as JSON.
type settings struct {
	Path      string
	RangeSize int64
	Parser    string // the name of its options

	clients clients // not sent: each instance of a step makes its own
}

// A document is the bytes that are divided: those of an object, or what its bzip2 blocks decompress to.
type document struct {
	Object object
	Size   int64
	Blocks []bzip2.Entry // those that the receiver needs; none unless it is divided at bzip2 blocks
}

func storedDocument(o object) document { return document{Object: o, Size: o.Size} }

func (d document) isBzip2() bool { return len(d.Blocks) > 0 }

// between returns d for a worker that resumes from a checkpoint, and reads between two offsets.
func (d document) between(from, to int64, checkpoint string) document {
	d.Blocks = bzip2.Index(d.Blocks).Select(from, to, ranges.Offsets(checkpoint))
	return d
}

// A file is a document that is open.
type file struct {
	ranges.File
	stored  io.ReaderAt
	options []sax.Option
}

// withFile fails if any read has, even one that use has passed over. The runner can then try again.
func (s *settings) withFile(ctx context.Context, d document, use func(*file) error) error {
	options, err := s.parserOptions(ctx, d.Object.Path)
	if err != nil {
		return err
	}
	reader, err := s.clients.open(ctx, d.Object)
	if err != nil {
		return fmt.Errorf("%s: %w", d.Object.Path, err)
	}
	stored := newCache(reader, d.Object.Size, s.storedRangeSize(d))
	f := &file{ranges.File{Source: stored, Size: d.Size, Share: s.RangeSize, Path: s.Path}, stored, options}
	if d.isBzip2() {
		f.Source = bzip2.NewReaderAt(stored, d.Blocks)
	}
	f.SetOptions(options)
	err = use(f)
	// These come first, since they may be why the document seems to be bad.
	if err := stored.Close(); err != nil {
		return fmt.Errorf("%s: %w", d.Object.Path, err)
	}
	return err
}

// storedRangeSize returns about how many stored bytes a range of d has.
func (s *settings) storedRangeSize(d document) int64 {
	if d.isBzip2() {
		return s.bzip2RangeSize()
	}
	return s.RangeSize
}

func (s *settings) parserOptions(ctx context.Context, path string) ([]sax.Option, error) {
	options := []sax.Option{sax.SystemID(path), sax.Context(ctx)}
	if s.Parser == "" {
		return options, nil
	}
	named, known := parserOptions.Load(s.Parser)
	if !known {
		return nil, fmt.Errorf("beamio: this worker has no options called %q; call ParserOptions before beam.Init", s.Parser)
	}
	return append(options, named.([]sax.Option)...), nil
}

// decompress returns all of the file, decompressed.
func (f *file) decompress(opts ...input.Option) (*input.File, error) {
	return input.NewReader(io.NewSectionReader(f.Source, 0, f.Size), opts...)
}

// startsWith may be wrong if a read fails, which withFile reports.
func (f *file) startsWith(prefix []byte) bool {
	head := make([]byte, len(prefix))
	n, _ := f.Source.ReadAt(head, 0)
	return string(head[:n]) == string(prefix)
}

// isPlain reports whether the file's own bytes are the document, so that it can be read from any offset.
func (f *file) isPlain() bool {
	content, err := f.decompress(input.Workers(1))
	if err != nil {
		return false // the error comes again when it is read
	}
	defer content.Close() //nolint:errcheck // only read
	head := make([]byte, 16)
	_, err = io.ReadFull(content, head)
	return err == nil && !content.InArchive && f.startsWith(head)
}

// allRecords returns those of a file that is one piece, and calls warn for each warning.
func (f *file) allRecords(warn func()) iter.Seq2[*records.Record, error] {
	return func(yield func(*records.Record, error) bool) {
		decompressed, err := f.decompress(input.Warnings(func(error) { warn() }))
		if err != nil {
			yield(nil, fmt.Errorf("%s: %w", f.Options.SystemID, err))
			return
		}
		defer decompressed.Close() //nolint:errcheck // only read
		reader := sax.NewReader(decompressed, f.options...)
		defer reader.Close() //nolint:errcheck // it cannot fail
		source := filter.Problems(reader, func(e *handler.Event) error {
			if e.Kind != handler.KindWarning {
				return e.Problem
			}
			warn()
			return nil
		})
		records.Each(source, f.Path)(yield)
	}
}
