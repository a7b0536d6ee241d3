package beamio

import (
	"bufio"
	"compress/bzip2"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"

	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/internal/engine"
	"github.com/saxifrage-xml/saxifrage/internal/ranges"
	"github.com/saxifrage-xml/saxifrage/sax"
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

// unpacker returns nil for a file that is not compressed, or cannot be read: the parser will say so.
func (f *file) unpacker() func(io.Reader) (io.Reader, error) {
	var start [3]byte
	_, _ = f.Source.ReadAt(start[:], 0)
	switch {
	case strings.HasPrefix(string(start[:]), "\x1F\x8B"):
		return func(r io.Reader) (io.Reader, error) { return gzip.NewReader(r) }
	case string(start[:]) == "BZh":
		return func(r io.Reader) (io.Reader, error) { return bzip2.NewReader(r), nil }
	}
	return nil
}

func (f *file) records(r ranges.Range) iter.Seq2[*records.Record, error] {
	decompress := f.unpacker()
	if decompress == nil {
		return f.Records(r)
	}
	return func(yield func(*records.Record, error) bool) {
		decompressed, err := decompress(bufio.NewReaderSize(io.NewSectionReader(f.Source, 0, f.Size), blockSize))
		if err != nil {
			yield(nil, fmt.Errorf("%s: %w", f.Options.SystemID, err))
			return
		}
		reader := sax.NewReader(decompressed, f.options...)
		defer reader.Close() //nolint:errcheck // it cannot fail
		records.Each(reader, f.Path)(yield)
	}
}
