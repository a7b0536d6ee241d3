// Package beamio reads the records of XML files into an Apache Beam pipeline.
//
// One large file is divided among workers, with exactly the records that one pass gives. Each worker
// guesses where its share's first record is, and checks the share. A guess counts only once the share
// before has ended at that very byte, under the same start tags. A share that has assumed the wrong
// tags is checked a second time, under the right ones. Then the proved ranges are decoded, all at once.
//
// This module uses the parser's internals, so both must be of the same release.
package beamio

import (
	"context"
	"fmt"
	"reflect"
	"sync"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/log"

	"github.com/saxifrage-xml/saxifrage/internal/ranges"
	"github.com/saxifrage-xml/saxifrage/sax"
)

// A Failure is a record that does not fit the type.
type Failure struct {
	File                 string
	Line, Column, Offset int64 // of the record's start tag
	Message              string
}

// An Option changes how files are read. A nil Option changes nothing.
type Option func(*settings)

// RangeSize sets about how many bytes of a file one worker takes at a time. The default is 64 MiB.
// Of a bzip2 file it takes an eighth as many, which decompress to about n for typical XML.
func RangeSize(n int64) Option {
	if n < 1 {
		panic(fmt.Sprintf("beamio: RangeSize(%d): it must be at least 1", n))
	}
	return func(s *settings) { s.RangeSize = n }
}

// ParserOptions gives the parser options, such as limits and repairs. These cannot be sent to a
// worker, only their name. So, as with Beam's own registrations, call it before beam.Init:
//
//	var lenient = beamio.ParserOptions("lenient", sax.Repair(sax.AllRepairs))
func ParserOptions(name string, opts ...sax.Option) Option {
	if _, taken := parserOptions.LoadOrStore(name, opts); taken || name == "" {
		panic(fmt.Sprintf("beamio: ParserOptions(%q): the name is empty or taken", name))
	}
	return func(s *settings) { s.Parser = name }
}

var parserOptions sync.Map // of []sax.Option, by name

// Read returns a PCollection<T> of the records at path in the files that match glob. They are decoded
// as by records.Decode. T must be registered with beam.RegisterType, and the glob's file system imported.
//
// Plain and bzip2 files are divided; any other is read by one worker. A document that is not well-formed
// fails the job with its position, and so does a record that does not fit T. A file that changes during
// the job fails it too. As Beam's own transforms do, Read panics if it is called wrongly, as with a bad path.
func Read[T any](s beam.Scope, glob, path string, opts ...Option) beam.PCollection {
	records, _ := read(s, glob, &decodeFn{Type: beam.EncodedType{T: reflect.TypeFor[T]()}, Settings: settingsFrom(path, opts)})
	return records
}

// ReadWithFailures is [Read], but a record that does not fit T goes to a PCollection<[Failure]>.
func ReadWithFailures[T any](s beam.Scope, glob, path string, opts ...Option) (records, failures beam.PCollection) {
	return read(s, glob, &decodeFn{Type: beam.EncodedType{T: reflect.TypeFor[T]()}, Settings: settingsFrom(path, opts), Tolerant: true})
}

func settingsFrom(path string, opts []Option) settings {
	if err := ranges.CheckPath(path); err != nil {
		panic(fmt.Sprintf("beamio: %v", err))
	}
	s := settings{Path: path, RangeSize: 64 << 20}
	for _, opt := range opts {
		if opt != nil {
			opt(&s)
		}
	}
	return s
}

func read(s beam.Scope, glob string, decode *decodeFn) (records, failures beam.PCollection) {
	t := decode.Type.T
	if err := checkRegistered(t); err != nil {
		panic(fmt.Sprintf("beamio: %v", err))
	}
	for _, lossy := range lossyTypes(t) {
		log.Warnf(context.Background(), "beamio: Beam's default coder drops the unexported fields of %v; call beam.RegisterCoder for %v", lossy, t)
	}
	s = s.Scope("beamio.Read")
	filesystem.ValidateScheme(glob)
	files := beam.ParDo(s, &matchFn{}, beam.Create(s, glob))
	parts := divide(s, decode.Settings, files)
	return beam.ParDo2(s, decode, beam.Reshuffle(s, parts), beam.TypeDefinition{Var: beam.XType, T: t})
}
