package window

import (
	"encoding/binary"
	"fmt"
	"unicode"

	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
)

// A Fault is bytes that cannot be decoded, a character that XML forbids, or an unknown encoding.
type Fault struct {
	At    int    // in Text
	Char  rune   // if Bytes is empty and Err is nil
	Bytes string // that cannot be decoded
	Cause error  // why not, if a caller's decoder has said
	Err   error

	// Mislabelled marks what is no fault, but a sign that the declaration names the wrong encoding.
	Mislabelled bool
}

// Describe says what is wrong with the bytes.
func (f *Fault) Describe(encoding string) string {
	switch {
	case f.Err != nil:
		return f.Err.Error()
	case f.Cause != nil:
		return fmt.Sprintf("the decoder of %s failed: %s", encoding, quote.Path(f.Cause.Error()))
	case f.Bytes != "":
		return fmt.Sprintf("invalid %s: no character is written %# .8x", encoding, f.Bytes)
	case chars.IsChar(f.Char):
		return fmt.Sprintf("XML 1.1 allows %U only as a character reference", f.Char)
	}
	return fmt.Sprintf("illegal character %U", f.Char)
}

// A FaultQueue lists faults in the order of the text. One token can have millions, so each is
// encoded in a few bytes: its distance from the one before, its character, and its bytes.
type FaultQueue struct {
	encoded    []byte
	head, tail int // where the fault before the first stands, and where the last does
}

// mislabelled stands in the queue for that flag. It is no character.
const mislabelled = unicode.MaxRune + 1

func (q *FaultQueue) add(f Fault) {
	q.encoded = chars.Grow(q.encoded, 2*binary.MaxVarintLen64+len(f.Bytes))
	q.encoded = binary.AppendUvarint(q.encoded, uint64(f.At-q.tail))
	if f.Mislabelled {
		f.Char = mislabelled
	}
	q.encoded = binary.AppendUvarint(q.encoded, uint64(f.Char))
	q.encoded = append(q.encoded, byte(len(f.Bytes)))
	q.encoded = append(q.encoded, f.Bytes...)
	q.tail = f.At
}

// Empty reports whether no fault waits.
func (q *FaultQueue) Empty() bool { return len(q.encoded) == 0 }

// Next returns where the first fault stands. There must be one.
func (q *FaultQueue) Next() int {
	distance, _ := binary.Uvarint(q.encoded)
	return q.head + int(distance)
}

// Take removes and returns the first fault.
func (q *FaultQueue) Take() Fault {
	q.head = q.Next()
	_, n := binary.Uvarint(q.encoded)
	char, m := binary.Uvarint(q.encoded[n:])
	size, rest := q.encoded[n+m], q.encoded[n+m+1:]
	q.encoded = rest[size:]
	return Fault{At: q.head, Char: rune(char), Bytes: string(rest[:size]), Mislabelled: char == mislabelled}
}

// shift follows a text that loses its first n bytes.
func (q *FaultQueue) shift(n int) {
	q.head -= n
	q.tail -= n
}
