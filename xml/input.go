package xml

import (
	"bufio"
	"bytes"
	"io"
	"sync"

	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
	"github.com/saxifrage-xml/saxifrage/internal/text/classify"
)

const (
	// padding is how far past the window's end a scanner may look. What it finds there means nothing.
	padding = 192

	firstRead   = 4 << 10
	largestRead = 32 << 10
	firstStep   = 256 // of checking, after a fault
)

// An input is the window on the source: a copy of the bytes from the current token on.
//
// WHAT HOLDS. The next token starts at pos. The bytes from there to checked are legal characters, and masks
// marks their stops; the scanner takes no others. Reading more may move the bytes, and so lower every index.
//
// WHEN IT READS. The source may be a live connection, so demand is called only once the token is sure to
// need another byte. Bytes that can be had without waiting, or taking them, may be previewed at any time.
type input struct {
	window  []byte // it has room for the padding
	pos     int
	start   int64 // the offset of the window's first byte
	checked int
	step    int // how much the next check takes on; 0, for all, until there has been a fault
	masks   classify.Masks
	lent    *buffers // the window and the masks go back to these

	// peeked is 1 if encoding/xml would have read the byte at pos already, to see where a token ends.
	peeked int

	// The source is one of these. Unmarshal has only data.
	data        []byte
	previewer   previewer
	bytesReader *bytes.Reader // the previewer, if it is this commonest one, which is asked with no call
	refillable  refillable    // the previewer, if it is one
	byteReader  io.ByteReader
	reader      io.Reader

	err      error // of the source; it follows the window's last byte
	taken    int64 // the offset up to which bytes have been taken from the previewer
	unread   int   // what the previewer had left then
	readSize int

	keepers  int   // while there are any, the bytes from keepFrom on stay
	keepFrom int64 // an offset

	counted   int // the index up to which line feeds have been counted
	lineFeeds int
	lineStart int64
}

// use makes r the source from the current offset on.
func (in *input) use(r io.Reader) {
	in.window = in.window[:in.pos]
	in.checked = min(in.checked, in.pos)
	in.data, in.err, in.reader = nil, nil, r
	in.taken = in.offset()
	in.byteReader, _ = r.(io.ByteReader)
	in.previewer = previewerOf(r)
	in.bytesReader, _ = r.(*bytes.Reader)
	in.refillable, _ = in.previewer.(refillable)
	if in.previewer != nil {
		in.byteReader = nil
		in.unread = in.previewer.unread()
	}
}

func (in *input) useBytes(data []byte) { in.data, in.err = data, io.EOF }

// rest returns the source from the current offset on, as an io.ByteReader.
func (in *input) rest() io.Reader {
	if in.previewer != nil || in.byteReader != nil {
		in.commit()
		return in.reader
	}
	unread := bytes.NewReader(append(bytes.Clone(in.window[in.pos:]), in.data...))
	if in.err != nil {
		return bufio.NewReader(io.MultiReader(unread, failedReader{in.err}))
	}
	return bufio.NewReader(io.MultiReader(unread, in.reader))
}

func (in *input) offset() int64 { return in.start + int64(in.pos) }

func (in *input) end() int64 { return in.start + int64(len(in.window)) }

// commit takes from a previewer all that encoding/xml would have read by now.
func (in *input) commit() {
	if in.previewer != nil {
		in.takeUpTo(in.offset() + int64(in.peeked))
	}
}

func (in *input) takeUpTo(offset int64) {
	if size := int(offset - in.taken); size > 0 {
		in.unread -= size
		in.taken = offset
		in.previewer.take(size)
	}
}

// revalidate drops what was previewed if the program has used the source itself since the latest commit.
// A source may even have been filled with as many other bytes, so the next ones are compared, up to ahead of them.
func (in *input) revalidate(ahead int) {
	if in.previewer != nil && (in.bytesReader == nil || in.bytesReader.Len() != in.unread) {
		in.checkPreview(ahead)
	}
}

func (in *input) checkPreview(ahead int) {
	if in.refillable != nil && ahead == elementAhead {
		in.readSize = elementAhead / 2 // so that the next check can compare all that is previewed
	}
	if in.previewer.unread() != in.unread || in.refillable != nil && !in.isPreviewIntact(ahead) {
		in.dropPreview()
	}
}

// How far revalidate compares: before one token, which must be quick, and before a whole element.
const tokenAhead, elementAhead = 64, 4 << 10

func (in *input) isPreviewIntact(ahead int) bool {
	previewed := in.window[min(int(max(in.taken-in.start, 0)), len(in.window)):]
	if ahead == elementAhead { // an element may be longer than that, so no more may stay previewed
		return len(previewed) <= ahead && bytes.HasPrefix(in.refillable.buffered(), previewed)
	}
	return bytes.HasPrefix(in.refillable.buffered(), previewed[:min(len(previewed), ahead)])
}

func (in *input) dropPreview() {
	in.window = in.window[:max(int(in.taken-in.start), in.pos)]
	in.checked = min(in.checked, in.pos)
	in.taken = in.end()
	in.unread = in.previewer.unread()
	in.readSize = firstStep // the program may do so after every token
}

// preview adds bytes to the window if that neither waits nor takes any, and reports whether it has.
func (in *input) preview() bool {
	switch {
	case len(in.data) > 0:
		n := copy(in.room(len(in.data)), in.data)
		in.window, in.data = in.window[:len(in.window)+n], in.data[n:]
	case in.previewer != nil && int64(in.unread) > in.end()-in.taken:
		previewed := int(in.end() - in.taken)
		n := in.previewer.preview(in.room(in.unread-previewed), previewed)
		in.window = in.window[:len(in.window)+n]
	default:
		return false
	}
	return true
}

// demand adds bytes to the window, for a token that needs all those in it and more. If there are
// none, it returns the source's error.
func (in *input) demand() error {
	switch {
	case in.preview():
		return nil
	case in.err != nil:
	case in.previewer != nil:
		in.takeUpTo(in.end())
		if in.err = in.previewer.await(); in.err == nil {
			in.unread = in.previewer.unread()
			in.preview()
		}
	case in.byteReader != nil:
		var c byte
		if c, in.err = in.byteReader.ReadByte(); in.err == nil {
			in.room(firstStep)
			in.window = append(in.window, c)
		}
	default:
		var n int
		room := in.room(max(in.readSize, firstRead))
		n, in.err = readSome(in.reader, room)
		in.window = in.window[:len(in.window)+n]
		if n == len(room) {
			in.readSize = min(2*n, largestRead)
		}
		if n > 0 {
			return nil
		}
	}
	return in.err
}

// room returns space after the window for wanted bytes, or for as many as one read should take.
func (in *input) room(wanted int) []byte {
	most := max(largestRead, len(in.window)-in.pos) // a long token is scanned anew after each preview
	if in.previewer != nil && in.readSize > 0 {
		most = max(in.readSize, len(in.window)-in.pos)
		in.readSize = min(2*in.readSize, largestRead)
	}
	wanted = min(wanted, most)
	if cap(in.window)-len(in.window)-padding < wanted {
		in.makeRoom(wanted)
	}
	return in.window[len(in.window):][:wanted]
}

// makeRoom drops the bytes that are not needed, and moves the rest to the front of a window, old or new.
func (in *input) makeRoom(wanted int) {
	from := in.pos
	if in.keepers > 0 {
		from = int(in.keepFrom - in.start)
	}
	in.countLines()
	if in.window == nil && in.byteReader == nil {
		in.lent = idleBuffers.Get().(*buffers)
		in.window, in.masks = in.lent.window, in.lent.masks
	}
	kept := in.window[from:]
	if need := 2*len(kept) + wanted + padding; need > cap(in.window) {
		in.window = make([]byte, need+min(from, firstRead))
	}
	in.window = in.window[:copy(in.window[:len(kept)], kept)]
	in.start += int64(from)
	in.pos -= from
	in.counted, in.checked = in.pos, in.pos
}

// buffers are what a decoder that has read its document passes on to the next.
type buffers struct {
	window []byte
	masks  classify.Masks
}

var idleBuffers = sync.Pool{New: func() any { return new(buffers) }}

// giveBack lets go of the window, if no more than a line end or so is left in it. It follows commit.
func (in *input) giveBack() {
	const maxLeft, maxSize = 16, 16 * largestRead
	left := in.window[in.pos:]
	if in.lent == nil || len(left) > maxLeft || len(in.data) > 0 || in.peeked > 0 || in.keepers > 0 {
		return
	}
	in.countLines()
	if in.previewer == nil {
		in.data = bytes.Clone(left)
	}
	if cap(in.window) <= maxSize {
		*in.lent = buffers{in.window[:0], in.masks}
		idleBuffers.Put(in.lent)
	}
	in.start = in.offset()
	in.window = nil
	in.masks = classify.Masks{}
	in.lent = nil
	in.pos, in.checked, in.counted = 0, 0, 0
}

// discard lets go of the window, whatever is left in it.
func (in *input) discard() {
	in.window = in.window[:in.pos]
	in.data = nil
	in.peeked = 0
	in.giveBack()
}

// check extends the checked part of the window, and reports whether it has.
func (in *input) check() bool {
	from := max(in.checked, in.pos)
	to := len(in.window)
	if in.step > 0 && in.step < to-from {
		to = from + in.step
		in.step *= 2 // so that a long token is scanned only a few times
	}
	to = from + chars.WholePrefix(in.window[from:to])
	if to > from && !in.masks.Extend(in.window[:to], from) {
		to = from + chars.LegalPrefix(in.window[from:to])
		in.step = firstStep // more faults may follow, and each check starts behind one
	}
	in.checked = to
	return to > from
}

// isCheckedToEnd reports whether nothing but the start of a character stands behind the checked part.
func (in *input) isCheckedToEnd() bool {
	return chars.WholePrefix(in.window[in.checked:]) == 0
}

// keep has the bytes from the current offset on stay in the window until release.
func (in *input) keep() {
	if in.keepers == 0 {
		in.keepFrom = in.offset()
	}
	in.keepers++
}

func (in *input) release() { in.keepers-- }
