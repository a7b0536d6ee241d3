package xml

import (
	std "encoding/xml"
	"errors"
)

// A mirror is the decoder of encoding/xml that an UnmarshalXML method gets if it takes such a one.
//
// Before each call, the mirror reads made-up tags that bring it to the reader's state: the same open
// elements and declarations, and, by white space in those tags, the same offset and line. It then reads
// the element's content from the reader's input. It serves call after call, so that the made-up text
// stays in step with the input that lies between them.
type mirror struct {
	decoder *std.Decoder
	feed    mirrorFeed
	open    []mirroredElement
	text    []byte // the made-up tags

	// Its offsets and lines are behind the reader's by so much, if it has not started with the input.
	lateBytes int64
	lateLines int
}

type mirroredElement struct {
	name  string
	index int // in the reader's stack
}

// A mirrorFeed gives made-up text, with a run of white space at one place in it, and then the input.
type mirrorFeed struct {
	before, after     []byte
	spaces, lineFeeds int64 // they follow before
	lastSpaces        int64 // they come before the last byte of after

	mirror   *mirror
	reader   *reader
	offset   int64 // of the input's next byte; the window keeps that, and the reader stays behind
	inputErr error
}

func (f *mirrorFeed) ReadByte() (c byte, err error) {
	switch in := &f.reader.in; {
	case len(f.after) == 0:
		if f.offset == in.end() {
			if f.inputErr = f.demand(); f.inputErr != nil {
				return 0, f.inputErr
			}
		}
		c = in.window[f.offset-in.start]
		f.offset++
	case len(f.before) > 0:
		c, f.before = f.before[0], f.before[1:]
	case f.spaces > 0:
		c = ' '
		f.spaces--
	case f.lineFeeds > 0:
		c = '\n'
		f.lineFeeds--
	case f.lastSpaces > 0 && (len(f.after) == 1 || string(f.after) == "/>"):
		c = ' '
		f.lastSpaces--
	default:
		c, f.after = f.after[0], f.after[1:]
	}
	return c, nil
}

// demand adds bytes to the window. In a long element it first lets the reader catch up, so that memory stays flat.
func (f *mirrorFeed) demand() error {
	const maxAhead = 256 << 10
	r, in := f.reader, &f.reader.in
	if f.offset-in.offset() > maxAhead {
		f.mirror.giveSettings(r.settings)
		r.readUpTo(f.offset, 0, false)
		if in.keepers == 1 {
			in.keepFrom = min(f.offset, in.offset())
		}
	}
	if f.offset < in.end() {
		return nil
	}
	return in.demand()
}

func (f *mirrorFeed) Read([]byte) (int, error) {
	return 0, errors.New("xml: the encoding cannot change inside an element")
}

// takeSettings copies field by field, since the two decoders are of different types.
func (m *mirror) takeSettings(from *Decoder) {
	d := m.decoder
	d.Strict = from.Strict
	d.AutoClose = from.AutoClose
	d.Entity = from.Entity
	d.CharsetReader = from.CharsetReader
	d.DefaultSpace = from.DefaultSpace
}

// giveSettings passes on what a method has changed.
func (m *mirror) giveSettings(to *Decoder) {
	d := m.decoder
	to.Strict = d.Strict
	to.AutoClose = d.AutoClose
	to.Entity = d.Entity
	to.CharsetReader = d.CharsetReader
	to.DefaultSpace = d.DefaultSpace
}

// callStandardMethod has encoding/xml fill what target points to, from the element whose start tag is given.
// The element stands on a fence.
func (r *reader) callStandardMethod(target any, start StartElement) error {
	if r.tokens != nil || r.err != nil || r.postponed != nil {
		return r.callOnTokens(target, start)
	}
	m := r.takeMirror()
	if m == nil || !m.update(r) {
		return r.callOnTokens(target, start)
	}
	in := &r.in
	from, depth := in.offset(), r.depth
	in.keep()
	defer in.release()
	m.takeSettings(r.settings)
	err := m.decoder.DecodeElement(target, &start)
	m.giveSettings(r.settings)

	to := m.decoder.InputOffset() + m.lateBytes
	if err == nil && r.settings.Strict && in.offset() == from {
		r.passElement(to)
	} else { // the method may have stopped anywhere, so its tokens are read again
		r.readUpTo(to, depth, err == nil)
	}
	if fault, ok := errors.AsType[*SyntaxError](err); ok && !errors.Is(m.feed.inputErr, fault) {
		fault.Line += m.lateLines
	}
	// The mirror is of further use only if it stands right after the element.
	if r.removeFence() && r.err == nil && r.dueEnd == nil && r.postponed == nil && m.feed.offset == in.offset() {
		m.open = m.open[:len(m.open)-1]
		r.mirror = m
	}
	return err
}

// passElement goes to an offset at which the innermost element is known to have ended.
func (r *reader) passElement(end int64) {
	r.in.pos = int(end - r.in.start)
	r.in.peeked = 0
	r.dueEnd = nil
	r.name = r.innermost()
	_ = r.close() // the names are the same
}

// readUpTo reads tokens up to an offset. If the element at depth has ended there, it reads through that end.
func (r *reader) readUpTo(offset int64, depth int, hasEnded bool) {
	for r.in.offset() < offset || hasEnded && r.depth >= depth {
		if _, err := r.next(); err != nil {
			return
		}
	}
}

// takeMirror returns the mirror that the latest call has left, or a new one. A new one must read all the open
// tags again, so a document on which method after method fails could take quadratic time. Past a bound on that
// work, there is no mirror.
func (r *reader) takeMirror() *mirror {
	const freeBytes, maxRepetition = 2 << 20, 64
	m, offset := r.mirror, r.in.offset()
	r.mirror = nil
	if m != nil || r.mirroredBytes > freeBytes+maxRepetition*offset {
		return m
	}
	m = new(mirror)
	m.feed = mirrorFeed{mirror: m, reader: r}
	m.decoder = std.NewDecoder(&m.feed)
	if r.mirroredBytes == 0 || r.mirroredBytes+offset < freeBytes {
		r.mirroredBytes += offset
	} else { // it skips the white space that would give it the reader's offset and line
		m.lateBytes = offset
		m.lateLines = r.in.line() - 1
	}
	return m
}

// update brings m to the reader's state. It returns false if the open elements cannot be written as tags.
func (m *mirror) update(r *reader) (ok bool) {
	in := &r.in
	lastTag, tags := m.writeTags(r)
	r.mirroredBytes += int64(len(m.text))
	if lastTag < 0 {
		return false
	}
	m.placeSpace(in, lastTag)
	m.feed.offset = in.offset()
	m.decoder.Strict, m.decoder.AutoClose = true, nil
	for tags > 0 {
		token, err := m.decoder.Token()
		if err != nil {
			return false
		}
		if _, isSpace := token.(CharData); !isSpace {
			tags--
		}
	}
	line, _ := m.decoder.InputPos()
	m.lateBytes = in.offset() - m.decoder.InputOffset()
	m.lateLines = in.line() - line
	return len(m.feed.after) == 0 // else a name from a TokenReader has held markup
}
