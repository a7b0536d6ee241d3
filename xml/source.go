package xml

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"
)

// A previewer is an io.ByteReader whose bytes can be looked at without taking them. The decoder takes
// only those that encoding/xml would, so that the program can go on reading after it.
type previewer interface {
	// unread returns how many bytes can be looked at without waiting.
	unread() int
	// preview copies those bytes, from the index skip on, to b.
	preview(b []byte, skip int) int
	// take removes the first n of them.
	take(n int)
	// await waits until there is one. It is called only when there is none.
	await() error
}

// A refillable is a previewer whose bytes may be replaced by others.
type refillable interface {
	// buffered returns the bytes that unread counts.
	buffered() []byte
}

// previewerOf returns r as a previewer, or nil.
func previewerOf(r io.Reader) previewer {
	switch r := r.(type) {
	case *bytes.Reader:
		return bytesReader{r}
	case *strings.Reader:
		return stringsReader{r}
	case *bytes.Buffer:
		return buffer{r}
	case *bufio.Reader:
		return bufferedReader{r}
	}
	return nil
}

// The errors that are dropped below come only from offsets out of range, or from a short read.

type bytesReader struct{ *bytes.Reader }

func (r bytesReader) unread() int  { return r.Len() }
func (r bytesReader) await() error { return io.EOF }

func (r bytesReader) preview(b []byte, skip int) int {
	n, _ := r.ReadAt(b, r.Size()-int64(r.Len()-skip))
	return n
}

func (r bytesReader) take(n int) { _, _ = r.Seek(int64(n), io.SeekCurrent) }

type stringsReader struct{ *strings.Reader }

func (r stringsReader) unread() int  { return r.Len() }
func (r stringsReader) await() error { return io.EOF }

func (r stringsReader) preview(b []byte, skip int) int {
	n, _ := r.ReadAt(b, r.Size()-int64(r.Len()-skip))
	return n
}

func (r stringsReader) take(n int) { _, _ = r.Seek(int64(n), io.SeekCurrent) }

type buffer struct{ *bytes.Buffer }

func (b buffer) unread() int                     { return b.Len() }
func (b buffer) await() error                    { return io.EOF }
func (b buffer) preview(to []byte, skip int) int { return copy(to, b.Bytes()[skip:]) }

func (b buffer) buffered() []byte { return b.Bytes() }
func (b buffer) take(n int)       { b.Next(n) }

type bufferedReader struct{ *bufio.Reader }

func (r bufferedReader) unread() int { return r.Buffered() }

func (r bufferedReader) await() error {
	_, err := r.Peek(1)
	return err
}

func (r bufferedReader) buffered() []byte {
	all, _ := r.Peek(r.Buffered())
	return all
}

func (r bufferedReader) preview(b []byte, skip int) int { return copy(b, r.buffered()[skip:]) }

// take reads the last byte by itself, so that the program can unread it.
func (r bufferedReader) take(n int) {
	_, _ = r.Discard(n - 1)
	_, _ = r.ReadByte()
}

// readSome reads from a plain reader as bufio would: it gives up after many empty reads.
func readSome(r io.Reader, b []byte) (int, error) {
	const maxEmptyReads = 100
	for range maxEmptyReads {
		n, err := r.Read(b)
		if n < 0 {
			panic(errors.New("bufio: reader returned negative count from Read"))
		}
		if n > 0 || err != nil {
			return n, err
		}
	}
	return 0, io.ErrNoProgress
}

// A failedReader gives an error that its reader has given already.
type failedReader struct{ err error }

func (r failedReader) Read([]byte) (int, error) { return 0, r.err }
