package xml

import (
	"bytes"
	std "encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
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

	in       *input
	isKept   bool // the input from the element's content on is still in the window
	inputErr error
}

// maxKeptForMethod bounds the bytes that are kept so that reading can go on after a method has failed.
const maxKeptForMethod = 1 << 20

func (f *mirrorFeed) ReadByte() (c byte, err error) {
	switch in := f.in; {
	case len(f.after) == 0:
		if in.pos == len(in.window) {
			if f.isKept && in.keepers == 1 && in.offset()-in.keepFrom > maxKeptForMethod {
				f.isKept = false
				in.release()
			}
			if f.inputErr = in.demand(); f.inputErr != nil {
				return 0, f.inputErr
			}
		}
		in.pos++
		return in.window[in.pos-1], nil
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

func (f *mirrorFeed) Read([]byte) (int, error) {
	return 0, errors.New("xml: the encoding cannot change inside an element")
}

// callStandardMethod has encoding/xml fill what target points to, from the element whose start tag is given.
// The element stands on a fence.
func (r *reader) callStandardMethod(target any, start StartElement) error {
	if r.tokens != nil || r.err != nil || r.postponed != nil {
		return r.callOnTokens(target, start)
	}
	m, err := r.updateMirror()
	if err != nil {
		return r.callOnTokens(target, start) // the open elements cannot be written as tags
	}
	d, s, in := m.decoder, r.settings, &r.in
	d.Strict = s.Strict
	d.AutoClose = s.AutoClose
	d.Entity = s.Entity
	d.CharsetReader = s.CharsetReader
	d.DefaultSpace = s.DefaultSpace
	from := in.offset()
	depth := r.depth
	in.countLines()
	lineFeeds, lineStart := in.lineFeeds, in.lineStart
	in.keep()
	m.feed.isKept, r.mirror = true, nil // a mirror that fails or panics is of no more use
	err = d.DecodeElement(target, &start)
	s.Strict = d.Strict
	s.AutoClose = d.AutoClose
	s.Entity = d.Entity
	s.CharsetReader = d.CharsetReader
	s.DefaultSpace = d.DefaultSpace
	if m.feed.isKept {
		defer in.release()
	}

	switch to := d.InputOffset() + m.lateBytes; {
	case m.feed.isKept && (err != nil || !s.Strict): // it may have stopped anywhere, so its tokens are read again
		in.pos = int(from - in.start)
		in.checked, in.counted = min(in.checked, in.pos), in.pos
		in.lineFeeds, in.lineStart = lineFeeds, lineStart
		r.readUpTo(to, depth, err == nil)
	case err != nil:
		r.err = err
	default:
		r.dueEnd, in.peeked = nil, 0
		r.name = r.innermost()
		_ = r.close() // the names are the same
	}
	if fault, ok := errors.AsType[*SyntaxError](err); ok && !errors.Is(m.feed.inputErr, fault) {
		fault.Line += m.lateLines
	}
	if r.removeFence() && err == nil && r.dueEnd == nil && r.postponed == nil {
		m.open, r.mirror = m.open[:len(m.open)-1], m
	}
	return err
}

// readUpTo reads tokens up to an offset. If the element at depth has ended there, it reads through that end.
func (r *reader) readUpTo(offset int64, depth int, hasEnded bool) {
	for r.in.offset() < offset || hasEnded && r.depth >= depth {
		if _, err := r.next(); err != nil {
			return
		}
	}
}

// updateMirror returns the mirror, in the reader's state.
func (r *reader) updateMirror() (*mirror, error) {
	m, in := r.mirror, &r.in
	if m == nil {
		m = &mirror{feed: mirrorFeed{in: in}}
		m.decoder = std.NewDecoder(&m.feed)
		if r.hasHadMirror { // catching up from the start each time would take quadratic time
			m.lateBytes = in.offset()
			m.lateLines = in.line() - 1
		}
	}
	r.hasHadMirror, r.mirror = true, nil
	lastTag, tags := m.writeTags(r)
	if lastTag < 0 {
		return nil, io.ErrUnexpectedEOF
	}
	m.placeSpace(in, lastTag)
	m.decoder.Strict, m.decoder.AutoClose = true, nil
	for tags > 0 {
		token, err := m.decoder.Token()
		if err != nil {
			return nil, err
		}
		if _, isSpace := token.(CharData); !isSpace {
			tags--
		}
	}
	if len(m.feed.after) > 0 {
		return nil, io.ErrUnexpectedEOF // a name from a TokenReader has held markup
	}
	line, _ := m.decoder.InputPos()
	m.lateBytes = in.offset() - m.decoder.InputOffset()
	m.lateLines = in.line() - line
	return m, nil
}

// writeTags makes up the end tags and start tags that the mirror lacks. It returns the index of the
// last start tag in the text, or -1, and the number of tags.
func (m *mirror) writeTags(r *reader) (lastTag, tags int) {
	text := bytes.NewBuffer(m.text[:0])
	for len(m.open) > 0 && m.open[len(m.open)-1].index >= r.lowest {
		fmt.Fprintf(text, "</%s>", m.open[len(m.open)-1].name)
		m.open = m.open[:len(m.open)-1]
		tags++
	}
	from := 0
	if len(m.open) > 0 {
		from = m.open[len(m.open)-1].index + 1
	}
	lastTag = -1
	var declarations []*declaration
	for i, e := range r.stack[from:] {
		if e.declaration != nil {
			declarations = append(declarations, e.declaration)
		}
		if e.element == nil {
			continue
		}
		lastTag = text.Len()
		m.open = append(m.open, mirroredElement{e.element.String(), from + i})
		writeStartTag(text, e.element.String(), declarations)
		declarations = declarations[:0]
		tags++
	}
	if r.dueEnd != nil && lastTag >= 0 {
		text.Truncate(text.Len() - len(">"))
		text.WriteString("/>")
	}
	m.text = text.Bytes()
	r.lowest = len(r.stack)
	return lastTag, tags
}

func writeStartTag(text *bytes.Buffer, name string, declarations []*declaration) {
	text.WriteString("<" + name)
	for _, d := range declarations {
		text.WriteString(" xmlns")
		if d.prefix != "" {
			text.WriteString(":" + d.prefix)
		}
		text.WriteString(`="`)
		_ = EscapeText(text, []byte(d.space)) // a buffer takes all
		text.WriteByte('"')
	}
	text.WriteByte('>')
}

// placeSpace gives the feed the made-up text, with as much white space as brings the mirror to the reader's
// offset, line and column.
func (m *mirror) placeSpace(in *input, lastTag int) {
	line, column := in.position()
	mirrorLine, _ := m.decoder.InputPos()
	size := int64(len(m.text))
	end := len(bytes.TrimRight(m.text, "/>"))
	missing := max(in.offset()-m.lateBytes-m.decoder.InputOffset()-size, 0)
	lineFeeds := min(int64(max(line-m.lateLines-mirrorLine, 0)), missing)
	f := &m.feed
	f.before, f.after = m.text[:end], m.text[end:]
	f.spaces = missing - lineFeeds
	f.lineFeeds = lineFeeds
	f.lastSpaces = 0
	// The line feeds go as late as the column allows. Inside a tag, white space costs the least.
	for _, at := range slices.Compact([]int{end, lastTag, 0}) {
		lastSpaces := int64(column-1) - (size - int64(at))
		if lineFeeds > 0 && lastSpaces >= 0 && lastSpaces <= f.spaces {
			f.before, f.after = m.text[:at], m.text[at:]
			f.spaces, f.lastSpaces = f.spaces-lastSpaces, lastSpaces
			return
		}
	}
}

// callOnTokens is callStandardMethod where no bytes can be given. As in encoding/xml, a field for inner
// XML then stays empty.
func (r *reader) callOnTokens(target any, start StartElement) error {
	d := std.NewTokenDecoder(&resolvedTokens{reader: r, first: StartElement{Name: start.Name}})
	_, _ = d.Token() // it is the start tag
	err := d.DecodeElement(target, &start)
	r.removeFence()
	return err
}

// resolvedTokens gives a start tag, and then the reader's tokens. Each end tag gets the name of its start
// tag, which the program may have changed, so that the decoder that reads them finds no fault.
type resolvedTokens struct {
	reader *reader
	first  Token
	open   []Name
}

func (t *resolvedTokens) Token() (Token, error) {
	token := t.first
	t.first = nil
	if token == nil {
		k, err := t.reader.next()
		if err != nil {
			return nil, err
		}
		token = t.reader.box(k)
	}
	switch tag := token.(type) {
	case StartElement:
		t.open = append(t.open, tag.Name)
	case EndElement:
		token = EndElement{Name: t.open[len(t.open)-1]}
		t.open = t.open[:len(t.open)-1]
	}
	return token, nil
}
