package xml

// The scanner reads a raw token straight from the window, but only if it is sure what encoding/xml would
// give. It finds no fault and has no message. On any doubt it moves nothing, and fallback.go gives the same
// bytes to encoding/xml, whose quirks and errors are then right without being written again.
//
// It takes well-formed tags, text, CDATA sections and comments, and the usual XML declarations. Of
// references it takes those to characters, and to the entities that are predefined or in Decoder.Entity.
// This file has the tags, which must be whole in the window. The rest is in scantext.go, and reads on as it goes.

import (
	"slices"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
	"github.com/saxifrage-xml/saxifrage/internal/text/classify"
)

// scan reads the next token, or returns noToken.
func (r *reader) scan() kind {
	in := &r.in
	for in.byteReader == nil {
		if in.pos < in.checked {
			// A result below noToken says that the token may go on behind the checked bytes.
			if kind := r.scanToken(); kind >= noToken {
				return kind
			}
		}
		if !in.check() && (!in.isCheckedToEnd() || !r.readForToken()) {
			break
		}
	}
	return noToken
}

// readForToken adds to the window. It waits only for a token's first byte: a later one may not be needed,
// if those before it hold a fault.
func (r *reader) readForToken() bool {
	if r.in.pos == len(r.in.window) {
		return r.in.demand() == nil
	}
	return r.in.preview()
}

func (r *reader) scanToken() kind {
	in := &r.in
	b, i := in.window[:cap(in.window)], in.pos
	switch {
	case b[i] != '<':
		return r.scanText(b, i)
	case i+1 == in.checked:
		return cutShort
	case b[i+1] == '/':
		return r.scanEndTag(b, i+len("</"))
	case b[i+1] == '!' || b[i+1] == '?':
		return r.scanOtherMarkup()
	}
	return r.scanStartTag(b, i+len("<"))
}

// doubt answers for a scanner that has stopped at index i.
func (r *reader) doubt(i int) kind {
	const longestReference = 64
	if i+longestReference >= r.in.checked {
		return cutShort
	}
	return noToken
}

// scanName returns the name that starts at b[i], or nil, and the index after it.
func (r *reader) scanName(b []byte, i int) (*name, int) {
	size := r.in.masks.Name.Near(i)
	if n := knownName(b[i:], size); n != nil && size < classify.Reach {
		return n, i + size
	}
	end := i
	for end < r.in.checked && chars.MayBeInName[b[end]] {
		end++
	}
	if end == i || end >= r.in.checked {
		return nil, end
	}
	return learnName(b[i:], end-i), end
}

// skipSpace returns the index of the first byte from i on that is no white space, or that is not checked.
func (r *reader) skipSpace(b []byte, i int) int {
	for b[i] <= ' ' && i < r.in.checked { // no other byte so low is legal
		i++
	}
	return i
}

// scanEndTag scans Name S? '>' from b[i] on.
func (r *reader) scanEndTag(b []byte, i int) kind {
	n := r.innermost()
	if n.isBefore(b[i:], '>') {
		i += n.key.size
	} else if n, i = r.scanName(b, i); n != nil {
		i = r.skipSpace(b, i)
	}
	if n == nil || i >= r.in.checked || b[i] != '>' {
		return r.doubt(i)
	}
	r.in.pos = i + 1
	r.setName(n)
	return endToken
}

// scanStartTag scans Name (S? Attribute)* S? '/'? '>' from b[i] on.
func (r *reader) scanStartTag(b []byte, i int) kind {
	// Most often the element has the name that the latest one at this depth has had.
	likely := &r.likelyElements[uint(r.depth)%uint(len(r.likelyElements))]
	element := *likely
	if element != nil && element.asElement.starts((*[16]byte)(b[i:])) && !chars.MayBeInName[b[i+element.asElement.size]] {
		i += element.asElement.size
	} else {
		if element, i = r.scanName(b, i); element == nil {
			return r.doubt(i)
		}
		*likely = element
	}
	r.hasPrefixedAttrs = false
	r.tag.Attrs = r.tag.Attrs[:0]
	if b[i] != '>' {
		var ok bool
		if i, ok = r.scanAttrs(b, i); !ok {
			return r.doubt(i)
		}
	}
	selfClosing := b[i] == '/'
	if selfClosing {
		i++
	}
	if i >= r.in.checked || b[i] != '>' {
		return r.doubt(i)
	}
	r.in.pos = i + 1
	r.setName(element)
	r.isGiven = false
	if selfClosing {
		r.dueEnd = element
	}
	return startToken
}

// scanAttrs scans (S? Name S? '=' S? Value)* S? from b[i] on, into r.tag. It returns the index at which it has stopped.
func (r *reader) scanAttrs(b []byte, i int) (end int, ok bool) {
	r.values = r.values[:0]
	for count := 0; ; count++ {
		// Most often the attribute has the name that the latest one at this place in a tag has had.
		likely := &r.likelyAttrs[uint(count)%uint(len(r.likelyAttrs))]
		n := *likely
		if n != nil && n.asAttr.starts((*[16]byte)(b[i:])) {
			i += n.asAttr.size
		} else {
			i = r.skipSpace(b, i)
			if i >= r.in.checked || b[i] == '>' || b[i] == '/' {
				r.tag.Attrs = r.attrs[:count]
				return i, i < r.in.checked
			}
			if n, i = r.scanAttrStart(b, i); n == nil {
				return i, false
			}
			*likely = n
		}
		if i >= r.in.checked {
			return i, false
		}

		from, quote := i, b[i-1]
		i += r.in.masks.Value.Near(from)
		value := b[from:i]
		if b[i] != quote {
			if value, i = r.scanValue(b, from, quote); value == nil {
				return i, false
			}
		}
		i++

		if count >= len(r.attrs) {
			r.attrs = append(r.attrs, handler.Attr{})
		}
		a := &r.attrs[count]
		a.Name.Space, a.Name.Local = n.prefix, n.local
		a.Value = value
		if n.isSpecial {
			r.hasPrefixedAttrs = true
		}
	}
}

// scanAttrStart scans Name S? '=' S? and a quotation mark. It returns the name, or nil, and the index at which it has stopped.
func (r *reader) scanAttrStart(b []byte, i int) (*name, int) {
	n, i := r.scanName(b, i)
	if n == nil {
		return nil, i
	}
	i = r.skipSpace(b, i)
	if b[i] != '=' {
		return nil, i
	}
	i = r.skipSpace(b, i+1)
	if b[i] != '"' && b[i] != '\'' {
		return nil, i
	}
	return n, i + 1
}

// scanValue scans an attribute's value that is long or has more than plain characters. It returns the
// value, or nil, and the index at which it has stopped.
func (r *reader) scanValue(b []byte, from int, quote byte) (value []byte, end int) {
	r.values = slices.Grow(r.values, 1)  // so that an empty value is not nil
	first, copied := len(r.values), from // the bytes before copied are in r.values
	for i := from; ; {
		i = r.in.masks.Value.Next(i, r.in.checked)
		if i >= r.in.checked {
			return nil, i
		}
		switch b[i] {
		case quote:
			if copied == from {
				return b[from:i], i
			}
			r.values = append(r.values, b[copied:i]...)
			return r.values[first:], i
		case '<':
			return nil, i
		case '&':
			grown, size := r.appendReference(append(r.values, b[copied:i]...), b[i:r.in.checked])
			if size == 0 {
				return nil, i
			}
			r.values = grown
			i += size
			copied = i
		case '\r':
			r.values = append(append(r.values, b[copied:i]...), '\n')
			i++
			if b[i] == '\n' {
				i++
			}
			copied = i
		default:
			i++
		}
	}
}
