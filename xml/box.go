package xml

import (
	"github.com/saxifrage-xml/saxifrage/handler"
)

// This file makes Tokens of what a reader holds, with as few allocations as it can.

// box returns the latest token.
func (r *reader) box(k kind) Token {
	switch k {
	case startToken:
		if len(r.tag.Attrs) == 0 && !r.isGiven {
			return r.name.bareStartToken(r.tag.Name.Space)
		}
		return StartElement{Name: Name{Space: r.tag.Name.Space, Local: r.tag.Name.Local}, Attr: r.attrsOfStart()}
	case endToken:
		return r.name.endToken(r.tag.Name.Space)
	case textToken:
		return r.boxText()
	case commentToken:
		return Comment(r.copyOfText())
	case declarationToken:
		return ProcInst{Target: "xml", Inst: r.copyOfText()}
	}
	return r.other
}

// attrsOfStart returns the attributes of the latest token, a start tag.
func (r *reader) attrsOfStart() []Attr {
	if !r.isGiven {
		return r.tagMemory.copyOf(r.tag.Attrs)
	}
	for i := range r.givenAttrs {
		r.givenAttrs[i].Name.Space = r.tag.Attrs[i].Name.Space
	}
	return r.givenAttrs
}

// A tagMemory gives neighbouring start tags parts of the same allocations. The blocks are small, since
// a program that keeps one value keeps its whole block alive.
type tagMemory struct {
	attrs  []Attr // those that are still free
	values []byte // likewise
	tags   int    // so far; a small document gets small blocks
}

func (m *tagMemory) copyOf(attrs []handler.Attr) []Attr {
	const attrsInBlock, bytesInBlock, shortValue = 42, 512, 32
	if len(attrs) == 0 {
		return []Attr{}
	}
	m.tags++
	size := 0
	for i := range attrs {
		size += len(attrs[i].Value)
	}
	free := m.values
	if size > len(free) {
		free = make([]byte, max(size, min(size*m.tags, bytesInBlock)))
	}
	if len(attrs) > len(m.attrs) {
		m.attrs = make([]Attr, max(len(attrs), min(m.tags, attrsInBlock)))
	}
	copied := m.attrs[:len(attrs):len(attrs)]
	m.attrs = m.attrs[len(attrs):]
	for i := range attrs {
		from, to := &attrs[i], &copied[i]
		to.Name.Space, to.Name.Local = from.Name.Space, from.Name.Local
		n := len(from.Value)
		if n <= shortValue && cap(from.Value) >= shortValue && len(free) >= shortValue {
			// Copies of sixteen bytes need no call. What they write past the value is still free.
			source := from.Value[:shortValue]
			*(*[16]byte)(free) = [16]byte(source)
			*(*[16]byte)(free[16:]) = [16]byte(source[16:])
		} else {
			copy(free, from.Value)
		}
		to.Value = stringOf(free[:n])
		free = free[n:]
	}
	m.values = free
	return copied
}

// boxedTexts holds the bytes of the latest text token. A program may change those, so they must not be
// the window's. All short texts of one size are the same slice, and so can be the same Token.
type boxedTexts struct {
	short  [128]byte
	tokens [128]Token
	long   []byte
}

func (r *reader) copyOfText() []byte {
	if r.boxed == nil {
		r.boxed = new(boxedTexts)
	}
	b, size := r.boxed, len(r.text)
	if size < len(b.short) {
		return b.short[:copy(b.short[:], r.text):size]
	}
	b.long = append(b.long[:0], r.text...)
	return b.long
}

func (r *reader) boxText() Token {
	text := r.copyOfText()
	if len(text) >= len(r.boxed.tokens) {
		return CharData(text)
	}
	token := &r.boxed.tokens[len(text)]
	if *token == nil {
		*token = CharData(text)
	}
	return *token
}
