package beamio

import (
	"context"
	"errors"
	"fmt"
	"io"
	"iter"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"

	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/internal/engine"
	"github.com/saxifrage-xml/saxifrage/internal/ranges"
	"github.com/saxifrage-xml/saxifrage/sax"
	"github.com/saxifrage-xml/saxifrage/sax/input"
)

// settings are what every step needs. Beam sends them as JSON.
type settings struct {
	Path      string
	RangeSize int64
	Parser    string // the name of its options
}

type fileName struct {
	Path string
	Size int64
}

// A file is one that is open.
type file struct {
	ranges.File
	options []sax.Option
}

func (s *settings) withFile(ctx context.Context, name fileName, use func(*file) error) (err error) {
	system, err := filesystem.New(ctx, name.Path)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, system.Close()) }()
	source := &randomAccess{open: func() (io.ReadCloser, error) { return system.OpenRead(ctx, name.Path) }}
	defer source.close()

	f := &file{File: ranges.File{Source: source, Size: name.Size, Share: s.RangeSize, Path: s.Path}}
	f.options = []sax.Option{sax.SystemID(name.Path), sax.Context(ctx)}
	if opts, known := parserOptions.Load(s.Parser); known {
		f.options = append(f.options, opts.([]sax.Option)...)
	} else if s.Parser != "" {
		return fmt.Errorf("beamio: this worker has no options called %q; call ParserOptions when the program starts", s.Parser)
	}
	engine.Set(&f.Options, f.options)
	return use(f)
}

// decompress returns all of the file, decompressed.
func (f *file) decompress() (*input.File, error) {
	return input.NewReader(io.NewSectionReader(f.Source, 0, f.Size))
}

// isPlain reports whether the file's own bytes are the document, so that it can be read from any offset.
func (f *file) isPlain() bool {
	content, err := f.decompress()
	if err != nil {
		return false // the error comes again when it is read
	}
	defer content.Close() //nolint:errcheck // only read
	var stored, read [16]byte
	_, _ = f.Source.ReadAt(stored[:], 0) // likewise
	_, _ = io.ReadFull(content, read[:])
	return stored == read && !content.InArchive
}

func (f *file) records(r ranges.Range) iter.Seq2[*records.Record, error] {
	if r != (ranges.Range{}) {
		return f.Records(r)
	}
	return func(yield func(*records.Record, error) bool) {
		decompressed, err := f.decompress()
		if err != nil {
			yield(nil, fmt.Errorf("%s: %w", f.Options.SystemID, err))
			return
		}
		defer decompressed.Close() //nolint:errcheck // only read
		reader := sax.NewReader(decompressed, f.options...)
		defer reader.Close() //nolint:errcheck // it cannot fail
		records.Each(reader, f.Path)(yield)
	}
}
