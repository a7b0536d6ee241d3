package xml

import (
	"bytes"
	std "encoding/xml"
	"errors"
	"io"
)

// A fallback has a decoder of encoding/xml read the tokens that the scanner doubts. That decoder sees
// those tokens alone, so its offsets and lines mean nothing.
type fallback struct {
	decoder *std.Decoder
	feed    feed
	// holdsBracket says that the decoder has read the "<" after a text, and will start its next token with it.
	holdsBracket bool
}

// A feed gives a decoder of encoding/xml a made-up text, and then the input from the current token on.
type feed struct {
	madeUp []byte
	in     *input
	served int   // how many bytes from the token's start it has given
	err    error // the source's, once it has been given
}

func (f *feed) ReadByte() (byte, error) {
	if len(f.madeUp) > 0 {
		c := f.madeUp[0]
		f.madeUp = f.madeUp[1:]
		return c, nil
	}
	in := f.in
	if in.pos+f.served == len(in.window) {
		if f.err = in.demand(); f.err != nil {
			return 0, f.err
		}
	}
	f.served++
	return in.window[in.pos+f.served-1], nil
}

func (f *feed) Read(b []byte) (n int, err error) {
	if len(b) == 0 {
		return 0, nil
	}
	if b[0], err = f.ReadByte(); err != nil {
		return 0, err
	}
	return 1, nil
}

// readDoubtful has encoding/xml read the next raw token.
func (r *reader) readDoubtful() (Token, error) {
	f := r.readyFallback()
	in := &r.in
	d := f.decoder
	d.Strict, d.Entity = r.settings.Strict, r.settings.Entity
	from := d.InputOffset()
	token, err := d.RawToken()
	if r.newSource != nil {
		in.use(r.newSource)
		r.newSource = nil
		return token, err
	}
	in.pos += f.feed.served
	size := int(d.InputOffset() - from)
	if f.feed.served > 0 || err == nil { // else the charset's reader has moved the input already
		in.peeked = f.feed.served - size
		in.pos -= in.peeked
	}
	f.holdsBracket = in.peeked > 0
	if fault, ok := err.(*SyntaxError); ok && !errors.Is(f.feed.err, err) { //nolint:errorlint // a wrapped one is not the decoder's own
		fault.Line = in.line()
	}
	r.err = err
	if err == nil {
		r.err = f.feed.err // a text may end with the input
	}
	if start, ok := token.(StartElement); ok && bytes.HasSuffix(in.window[:in.pos], []byte("/>")) {
		_, _ = d.RawToken() // it is the end tag
		r.dueEnd = nameOf(start.Name)
	}
	return token, err
}

// readyFallback returns the fallback, with its feed at the current token.
func (r *reader) readyFallback() *fallback {
	f, in := r.fallback, &r.in
	if f == nil {
		f = &fallback{feed: feed{in: in}}
		f.decoder = std.NewDecoder(&f.feed)
		r.fallback = f
	}
	f.decoder.CharsetReader = nil
	if r.settings.CharsetReader != nil {
		if r.openCharset == nil {
			r.openCharset = r.switchCharset
		}
		f.decoder.CharsetReader = r.openCharset
	}
	f.feed.served = 0
	switch {
	case !f.holdsBracket:
	case in.pos < len(in.window) && in.window[in.pos] == '<':
		f.feed.served = len("<")
	default:
		f.feed.madeUp = emptyCommentRest
		_, _ = f.decoder.RawToken() // it is that comment
	}
	f.holdsBracket = false
	return f
}

var emptyCommentRest = []byte("!---->")

// switchCharset is the fallback's CharsetReader. It is called at the end of the XML declaration.
func (r *reader) switchCharset(charset string, _ io.Reader) (io.Reader, error) {
	f := &r.fallback.feed
	r.in.pos += f.served
	f.served = 0
	converted, err := r.settings.CharsetReader(charset, r.in.rest())
	if err != nil || converted == nil {
		return nil, err
	}
	r.newSource = converted
	return f, nil
}
