package xml

import (
	"io"
	"slices"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/bind"
	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
)

// A kind says which fields of a reader hold the latest token.
type kind int8

const (
	cutShort kind = iota - 1 // the scanner needs more bytes
	noToken

	startToken       // name, tag
	endToken         // name, tag.Name
	textToken        // text
	commentToken     // text
	declarationToken // text
	otherToken       // other
)

// A reader is the state of a Decoder. It has three layers, each in a file of its own:
//
//   - nextRaw gives raw tokens: from the scanner, from the fallback, or from a TokenReader;
//   - next matches their tags and resolves their prefixes, as Token does;
//   - decode gives those to package bind, which fills values.
//
// A token stays in the reader's fields, and borrows from the window until the next one is read. Only
// box makes a Token of it, so decoding and skipping allocate nothing for tokens.
type reader struct {
	in       input
	tokens   TokenReader // in place of in
	settings *Decoder
	err      error // every raw token from now on fails with it

	name             *name
	tag              handler.Element // the Space of its names is their prefix, until that is resolved
	hasPrefixedAttrs bool            // or a declaration
	isGiven          bool            // the start tag has come as a Token
	givenAttrs       []Attr          // of that
	text             []byte
	other            Token
	dueEnd           *name // the next raw token is this end tag

	nesting

	attrs             []handler.Attr
	likelyElements    [8]*name // the latest name at each depth
	likelyAttrs       [8]*name // the latest name at each place in a tag
	values, unescaped []byte
	boxed             *boxedTexts
	tagMemory         tagMemory

	fallback    *fallback
	unscanned   int                                                      // so many tokens go straight to the fallback
	doubts      int                                                      // what unscanned becomes at the next doubt
	openCharset func(charset string, input io.Reader) (io.Reader, error) // switchCharset, as a value that is made once
	newSource   io.Reader                                                // that it has returned

	binder          *bind.Decoder // the innermost that is at work, or nil
	idleBinder      *bind.Decoder // is kept for the next value, while an element is open
	inner           innerXML
	inMethod        bool
	hasCalledMethod bool
	mirror          *mirror
	mirroredBytes   int64 // of made-up text, in all mirrors
}

// reset readies r for another call of Unmarshal. It returns false if r has grown too large to be kept.
func (r *reader) reset() bool {
	const maxBytes, maxItems = 4 * largestRead, 256
	if max(cap(r.values), cap(r.unescaped)) > maxBytes || max(cap(r.attrs), cap(r.stack)) > maxItems {
		return false
	}
	clear(r.attrs[:cap(r.attrs)])
	clear(r.stack[:cap(r.stack)])
	clear(r.spaces)
	*r = reader{
		nesting: nesting{stack: r.stack[:0], spaces: r.spaces},
		attrs:   r.attrs, values: r.values, unescaped: r.unescaped,
	}
	return true
}

// nextRaw reads the next raw token.
func (r *reader) nextRaw() (kind, error) {
	switch {
	case r.tokens != nil:
		return r.load(r.tokens.Token())
	case r.err != nil:
		return noToken, r.err
	case r.dueEnd != nil:
		r.setName(r.dueEnd)
		r.dueEnd = nil
		return endToken, nil
	}
	r.in.peeked = 0
	if r.unscanned > 0 {
		r.unscanned--
	} else if kind := r.scan(); kind != noToken {
		r.doubts = 0
		return kind, nil
	} else {
		// Where doubt follows doubt, the scanner is tried less and less often.
		const maxUnscanned = 31
		r.unscanned = min(r.doubts, maxUnscanned)
		r.doubts = 2*r.unscanned + 1
	}
	return r.load(r.readDoubtful())
}

func (r *reader) setName(n *name) {
	r.name = n
	r.tag.Name.Space, r.tag.Name.Local = n.prefix, n.local
}

// load makes token the latest. An error counts only if it comes with no token.
func (r *reader) load(token Token, err error) (kind, error) {
	r.other = token
	switch t := token.(type) {
	case nil:
		if err != nil {
			return noToken, err
		}
	case StartElement:
		r.setName(nameOf(t.Name))
		r.loadAttrs(t.Attr)
		return startToken, nil
	case EndElement:
		r.setName(nameOf(t.Name))
		return endToken, nil
	}
	return otherToken, nil
}

func (r *reader) loadAttrs(given []Attr) {
	attrs := slices.Grow(r.attrs[:0], len(given))[:len(given)]
	for i := range given {
		from, to := &given[i], &attrs[i]
		to.Name.Space = from.Name.Space
		to.Name.Local = from.Name.Local
		to.Value = chars.BytesOf(from.Value)
	}
	r.attrs, r.tag.Attrs = attrs, attrs
	r.givenAttrs = given
	r.isGiven, r.hasPrefixedAttrs = true, true
}
