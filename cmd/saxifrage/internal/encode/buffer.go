// Package encode writes the command's formats: JSON, CSV and the lines of events.
package encode

import (
	"bytes"
	"unicode/utf8"
)

// A chunkList is bytes that grow in chunks, and can be joined to others with no copy.
// @ROPE@
type chunkList struct {
	first, last *chunk
	sealed      int    // the size of the chunks
	tail        []byte // what follows them
}

type chunk struct {
	bytes []byte
	next  *chunk
}

const chunkSize = 64 << 10

func (l *chunkList) size() int { return l.sealed + len(l.tail) }

func (l *chunkList) reset() { *l = chunkList{tail: l.tail[:0]} }

// fits reports whether the tail can take text, and still be shorter than a chunk.
func (l *chunkList) fits(text []byte) bool { return len(l.tail)+len(text) < chunkSize }

// settle follows an append to the tail. It reports whether the chunkList has got a new chunk.
func (l *chunkList) settle() bool {
	if len(l.tail) < chunkSize {
		return false
	}
	l.seal()
	return true
}

func (l *chunkList) seal() {
	if len(l.tail) > 0 {
		s := &chunk{bytes: bytes.Clone(l.tail)}
		l.link(s, s, len(s.bytes))
		l.tail = l.tail[:0]
	}
}

func (l *chunkList) link(first, last *chunk, size int) {
	if l.last == nil {
		l.first = first
	} else {
		l.last.next = first
	}
	l.last = last
	l.sealed += size
}

func (l *chunkList) add(text string) { l.tail = append(l.tail, text...) }

// A longer chunkList is linked, so that a deep record is not copied again at each level.
const maxCopied = 1 << 10

// take moves other to the end of l.
func (l *chunkList) take(other *chunkList) {
	if other.size() <= maxCopied {
		l.tail = append(l.tail, other.tail...)
		l.settle()
	} else {
		l.seal()
		other.seal()
		l.link(other.first, other.last, other.sealed)
	}
	other.reset()
}

// A Buffer holds one record's output until the record has ended well.
type Buffer struct {
	chunkList
	// Check is asked as the buffer grows, and returns an error if so many bytes are too many.
	Check func(size int64) error
}

// Len returns the number of bytes.
func (b *Buffer) Len() int { return b.size() }

// Reset empties b.
func (b *Buffer) Reset() { b.reset() }

// EndLine adds a line end.
func (b *Buffer) EndLine() { b.add("\n") }

// Tail returns the last of the bytes. It has them all unless the buffer is long.
func (b *Buffer) Tail() []byte { return b.tail }

// Head returns the bytes before the tail. They outlast Reset.
func (b *Buffer) Head() (chunks [][]byte) {
	for c := b.first; c != nil; c = c.next {
		chunks = append(chunks, c.bytes)
	}
	return chunks
}

// grown follows an append to the tail.
func (b *Buffer) grown() error {
	if !b.settle() {
		return nil
	}
	return b.Check(int64(b.size()))
}

func (b *Buffer) Write(text []byte) (int, error) {
	if !b.fits(text) {
		return len(text), b.addEscaped(text, appendPlain)
	}
	b.tail = append(b.tail, text...)
	return len(text), nil
}

func appendPlain(dst, text []byte) []byte { return append(dst, text...) }

// addEscaped appends text, however long, through escape.
func (b *Buffer) addEscaped(text []byte, escape func(dst, text []byte) []byte) error {
	for {
		part := nextPart(text)
		b.tail, text = escape(b.tail, part), text[len(part):]
		if err := b.grown(); err != nil || len(text) == 0 {
			return err
		}
	}
}

// nextPart returns a start of text that fits a chunk, and ends between two characters if it can.
func nextPart(text []byte) []byte {
	if len(text) <= chunkSize {
		return text
	}
	end := chunkSize
	for end > chunkSize-utf8.UTFMax && !utf8.RuneStart(text[end]) {
		end--
	}
	return text[:end]
}
