package xmltest

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"testing"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/sax"
)

// A Way is one of the ways into the parser. It takes doc in pieces of the given size.
type Way func(doc []byte, size int, log *Log, opts []sax.Option) error

// Ways lists the three ways in.
var Ways = map[string]Way{"read": read, "push": push, "pull": pull}

type chunkedReader struct {
	io.Reader
	size int
}

func (c chunkedReader) Read(b []byte) (int, error) { return c.Reader.Read(b[:min(len(b), c.size)]) }

// InPieces returns a reader of doc that gives at most size bytes at a time.
func InPieces(doc []byte, size int) io.Reader { return chunkedReader{bytes.NewReader(doc), size} }

func read(doc []byte, size int, log *Log, opts []sax.Option) error {
	return sax.Parse(InPieces(doc, size), log, opts...)
}

func push(doc []byte, size int, log *Log, opts []sax.Option) error {
	p := sax.NewParser(log, opts...)
	for piece := range slices.Chunk(doc, size) {
		lent := bytes.Clone(piece)
		if _, err := p.Write(lent); err != nil {
			return err
		}
		clear(lent) // the parser may not hold on to it
	}
	return p.Close()
}

func pull(doc []byte, size int, log *Log, opts []sax.Option) error {
	r := sax.NewReader(InPieces(doc, size), opts...)
	r.Listen(handler.KindsOf(log))
	log.SetLocator(r)
	for e, err := range r.All() {
		if err != nil {
			return err
		}
		_ = log.Add(e) // it never fails
	}
	return nil
}

// Parse parses doc in place, and returns its log.
func Parse(doc string, kinds handler.Kind, opts ...sax.Option) *Log {
	log := NewLog(kinds)
	log.Err = sax.ParseBytes([]byte(doc), log, opts...)
	return log
}

// ParseBriefly returns the events of doc in short, up to its first error. It is for large
// documents, where most of Parse's time goes into Log.Full.
func ParseBriefly(doc string, kinds handler.Kind, opts ...sax.Option) []string {
	log := NewLog(kinds)
	log.onlyBrief = true
	_ = sax.ParseBytes([]byte(doc), log, opts...) // the caller sees an error as missing events
	return log.Brief
}

// ParseEveryWay is Parse, but also fails the test unless each way in, with the input whole and in
// small pieces, gives the same events, positions and error.
func ParseEveryWay(t testing.TB, doc string, kinds handler.Kind, opts ...sax.Option) *Log {
	t.Helper()
	return ParseInPieces(t, doc, []int{1, 2, 7, 100, len(doc) + 1}, kinds, opts...)
}

// ParseInPieces is ParseEveryWay with the given sizes of piece.
func ParseInPieces(t testing.TB, doc string, sizes []int, kinds handler.Kind, opts ...sax.Option) *Log {
	t.Helper()
	want := Parse(doc, kinds, opts...)
	for name, way := range Ways {
		for _, size := range sizes {
			got := NewLog(kinds)
			got.Err = way([]byte(doc), size, got, opts)
			if difference := Diff(append(got.Full, Describe(got.Err)), append(want.Full, Describe(want.Err))); difference != "" {
				t.Fatalf("%s in pieces of %d: %s\nin %.300q", name, size, difference, doc)
			}
		}
	}
	return want
}

// Diff describes the first difference between two lists, if there is one.
func Diff(got, want []string) string {
	for i := range max(len(got), len(want)) {
		if a, b := got[min(i, len(got)):min(i+1, len(got))], want[min(i, len(want)):min(i+1, len(want))]; !slices.Equal(a, b) {
			return fmt.Sprintf("item %d:\n got %.400s\nwant %.400s", i, a, b)
		}
	}
	return ""
}
