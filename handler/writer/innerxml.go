package writer

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/saxifrage-xml/saxifrage/internal/engine"
	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// InnerXML implements encode.Sink. It writes text as it is, once the parser has found it well-formed.
func (s *valueSink) InnerXML(text []byte) error {
	w := s.w
	if len(text) == 0 {
		return nil
	}
	if w.singleLine && bytes.ContainsAny(text, "\r\n") {
		w.refuse("inner XML with a line break cannot be written on a single line: %s", quote.Text(text))
	}
	if !isPlain(text) {
		if err := s.check(s.asDocument(text)); err != nil {
			w.refuse("the inner XML %s: %s", quote.Text(text), err)
		}
	}
	mayFollowText := !w.tagOpen
	w.beginContent("inner XML")
	w.noteMixed()
	if mayFollowText {
		text = w.escapeFalseCDATAEnd(text)
	}
	w.out.buf = append(w.out.buf, text...)
	return w.done()
}

// escapeFalseCDATAEnd writes a leading ">" or "]>" with a reference, since it would make "]]>" with
// brackets at the end of the text before it. It returns the rest of text.
func (w *Writer) escapeFalseCDATAEnd(text []byte) []byte {
	for _, brackets := range []string{"", "]"} {
		if rest, found := bytes.CutPrefix(text, []byte(brackets+">")); found {
			w.out.add(brackets, "&gt;")
			return rest
		}
	}
	return text
}

// asDocument returns text inside a root, which declares those prefixes in scope that text may use.
// Their namespaces have short stand-ins, so the document grows in step with text.
func (s *valueSink) asDocument(text []byte) []byte {
	scope, doc := &s.w.scope, s.text[:0]
	if s.w.isXML11() {
		doc = append(doc, `<?xml version="1.1"?>`...)
	}
	doc = append(doc, "<innerxml"...)
	declared := map[string]bool{}
	for before := range bytes.SplitSeq(text, []byte(":")) {
		from := len(before)
		for from > 0 && chars.MayBeInName[before[from-1]] {
			from--
		}
		prefix := string(before[from:])
		if prefix != "" && prefix != "xml" && scope.LookUp(prefix) != "" && !declared[prefix] {
			declared[prefix] = true
			doc = fmt.Appendf(doc, ` xmlns:%s="urn:%d"`, prefix, scope.namespaceOf(prefix).latest)
		}
	}
	s.text = append(append(append(doc, '>'), text...), "</innerxml>"...)
	return s.text
}

// check returns the message of the first fault in doc, or nil.
func (s *valueSink) check(doc []byte) error {
	if s.parser == nil {
		s.parser = engine.NewReader(engine.NewOptions[func(*engine.Options)](nil), engine.OnePass)
	}
	s.parser.Options.NoNamespaces = s.w.head.NoNamespaces
	s.parser.Reset(nil)
	s.parser.Open("").Borrow(doc)
	s.parser.Listen(0)
	for {
		_, err := s.parser.Next()
		if fault, ok := errors.AsType[*lexer.Error](err); ok {
			return errors.New(fault.Message) // its position is one in doc, which the program has never seen
		}
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
	}
}
