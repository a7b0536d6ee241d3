package input

import (
	"io"
	"os"
	"sync/atomic"
)

// A kind is what a stream holds, once it is decompressed.
type kind uint8

const (
	documentKind kind = iota
	tarKind
	zipKind
)

// A stream is the file or reader that the caller has given, with what decompresses it.
type stream struct {
	pipeline
	name    string
	source  source
	file    *os.File // if it is ours to close
	kind    kind
	content *peekedReader
	users   atomic.Int64 // the loop or File that it was opened for, and each member that is kept
}

// openStream finds out what from holds. It closes file, which may be nil, if it fails.
func openStream(name string, from io.Reader, file *os.File, o *options) (*stream, error) {
	ratio := &ratioLimit{max: o.maxRatio}
	s := &stream{pipeline: pipeline{options: o, ratio: ratio}, name: name, source: source{from: from, ratio: ratio}, file: file}
	s.users.Store(1)
	s.content = s.peekable(&s.source)
	if err := s.detect(); err != nil {
		s.close(nil)
		return nil, err
	}
	return s, nil
}

func (s *stream) detect() error {
	stored := s.content.buffer
	format, err := detectCompression(stored)
	if err != nil {
		return err
	}
	// A tar archive starts with a name, which may look like any magic.
	if format == bzip2Format {
		if err := awaitTarHeaderUnlessBzip2(stored); err != nil {
			return err
		}
	}
	if hasTarHeader(stored) {
		s.kind = tarKind
		return nil
	}
	if format == nil {
		return s.detectUncompressed()
	}
	if s.content, err = s.unpack(format, s.content); err != nil {
		return err
	}
	isTar, err := detectTar(s.content.buffer)
	if isTar {
		s.kind = tarKind
	}
	return err
}

func (s *stream) detectUncompressed() error {
	stored := s.content.buffer
	isZip, err := startsWith(stored, zipMagics...)
	if isZip {
		s.kind = zipKind
		return nil
	}
	if ignoreEOF(err) != nil {
		return err
	}
	is7z, err := startsWith(stored, sevenZipMagic)
	if is7z {
		return sevenZipError(s.name)
	}
	if ignoreEOF(err) != nil {
		return err
	}
	isTar, err := detectTar(stored)
	if isTar {
		s.kind = tarKind
	}
	return err
}

// close ends one use of s, and releases the File that it was for, which may be nil. After the last
// use it releases everything. If a read of the source is blocked, that happens when it returns.
func (s *stream) close(f *File) {
	if s.users.Add(-1) > 0 {
		f.release()
		return
	}
	if s.file != nil {
		_ = s.file.Close() // only read; this interrupts a read of a named pipe
	}
	release := func() {
		f.release()
		s.release()
	}
	if s.source.stop() {
		release()
		return
	}
	go release()
}
