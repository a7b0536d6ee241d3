package writer

import (
	"encoding/xml"
	"slices"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/bind/encode"
	"github.com/saxifrage-xml/saxifrage/internal/engine"
)

// Encode writes v where the writer stands, by the struct tags that sax.Unmarshal reads. A slice gives
// an element for each item, and nil gives nothing.
//
// A name in a namespace gets a prefix that is in scope for that, such as one from [Prefix]. A name with
// no namespace is in the default one, unless it is written as "{}link". A value that an interface holds
// gets an xsi:type if it has the method XMLType() xml.Name. An element with no content is written as <a/>.
//
// A value that XML cannot hold is an error, after which the writer writes nothing more.
func (w *Writer) Encode(v any) error {
	if w.values == nil {
		w.values = &valueSink{w: w}
		w.values.walker = encode.Walker{Sink: w.values, ForWriter: true}
		// A small message would spend much of its time on growing these.
		const usualSize, usualDepth = 1 << 10, 8
		w.out.buf = slices.Grow(w.out.buf, usualSize)
		w.open = slices.Grow(w.open, usualDepth)
	}
	if w.err != nil {
		return w.err
	}
	return w.values.Encode(v, nil)
}

// A valueSink gives the writer what the walker makes of a value. The other files of this type are
// encodenames.go, encodemethods.go and innerxml.go.
type valueSink struct {
	w      *Writer
	walker encode.Walker

	tag    handler.Element
	attrs  []handler.Attr
	text   []byte
	parser *engine.Reader // for inner XML

	tokens    []xml.Name // of the elements that methods have opened with tokens
	inherited int        // so many of tokens belong to the methods around the innermost
}

// Encode implements encode.Target.
func (s *valueSink) Encode(v any, start *xml.StartElement) error {
	if err := s.walker.Encode(v, start); s.w.err == nil {
		s.w.err = err
	}
	return s.w.err
}

// End implements encode.Sink.
func (s *valueSink) End(*handler.Name) error { return s.w.endInnermost() }

// Text implements encode.Sink.
func (s *valueSink) Text(text []byte) error { return s.w.Characters(text) }

// Leaf implements encode.Sink. It takes a name that has been written before and needs no declaration, where
// nothing is indented.
func (s *valueSink) Leaf(name *handler.Name, text []byte) (isWritten bool, err error) {
	w := s.w
	if w.out.indenting || len(w.open) == 0 || len(text) == 0 || !w.checked.has(name.Local) {
		return false, nil
	}
	prefix, ok := "", true
	if name.Space != "" && name.Space != w.scope.inDefault {
		prefix, ok = w.prefixInScope(name.Space)
	}
	if !ok {
		return false, nil
	}
	w.beginContent("an element")
	w.out.addByte('<')
	w.out.buf = appendName(w.out.buf, prefix, name.Local)
	w.out.addByte('>')
	w.text(text)
	w.out.buf = append(w.out.buf, "</"...)
	w.out.buf = appendName(w.out.buf, prefix, name.Local)
	w.out.addByte('>')
	return true, w.done()
}

// CDATA implements encode.Sink.
func (s *valueSink) CDATA(text []byte) error {
	if len(text) == 0 {
		return nil
	}
	_ = s.w.StartCDATA() // the writer keeps its first error
	_ = s.w.Characters(text)
	return s.w.EndCDATA()
}

// Comment implements encode.Sink.
func (s *valueSink) Comment(text []byte) error { return s.w.Comment(text) }
