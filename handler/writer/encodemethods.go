package writer

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/bind/encode"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
)

// This file calls MarshalXML methods, and writes their tokens.

// Method implements encode.Sink.
func (s *valueSink) Method(receiver any, typeName func() string, start xml.StartElement) (err error) {
	name, hasSpace := nameInTag(&handler.Name{Space: start.Name.Space, Local: start.Name.Local})
	start.Name = xml.Name{Space: name.Space, Local: name.String()}
	mayInherit := s.w.scope.inDefault != "" || len(s.w.open) == 0 && len(s.w.chosen) > 0
	if hasSpace && name.Space == "" && mayInherit {
		start.Attr = append(start.Attr, xml.Attr{Name: xml.Name{Local: "xmlns"}})
	}

	outer := s.inherited
	s.inherited = len(s.tokens)
	if standard, ok := receiver.(xml.Marshaler); ok {
		err = s.callStandardMethod(standard, start)
	} else {
		err = encode.CallOwnMethod(receiver, s, start)
	}
	if err == nil && len(s.tokens) > s.inherited {
		s.w.refuse("%s.MarshalXML has not closed %s", typeName(), quote.Tag(s.tokens[len(s.tokens)-1].Local))
	}
	s.tokens, s.inherited = s.tokens[:s.inherited], outer
	if err != nil {
		return err
	}
	return s.w.err
}

// EncodeToken implements encode.Target.
func (s *valueSink) EncodeToken(token xml.Token) error {
	w := s.w
	switch t := token.(type) {
	case xml.StartElement:
		s.tokens = append(s.tokens, t.Name)
		return s.Start(s.walker.Tag(&t), false)
	case xml.EndElement:
		last := len(s.tokens) - 1
		if last < s.inherited || s.tokens[last] != t.Name {
			w.refuse("a MarshalXML method ends %s, which is not the latest element that it has started", quote.Tag(t.Name.Local))
			return w.err
		}
		s.tokens = s.tokens[:last]
		return w.endInnermost()
	case xml.CharData:
		return w.Characters(t)
	case xml.Comment:
		return w.Comment(t)
	case xml.ProcInst:
		return w.Instruction(t.Target, t.Inst)
	}
	w.refuse("a MarshalXML method may write tags, text, comments and instructions, but no %T", token)
	return w.err
}

// callStandardMethod calls a method that takes the encoder of encoding/xml. That writes only bytes,
// which are read back as tokens.
func (s *valueSink) callStandardMethod(m xml.Marshaler, start xml.StartElement) error {
	var written bytes.Buffer
	encoder := xml.NewEncoder(&written)
	if err := m.MarshalXML(encoder, start); err != nil {
		return err
	}
	if err := encoder.Flush(); err != nil {
		return err
	}
	defaults := defaultSpaces{given: start.Name.Space}
	for decoder := xml.NewDecoder(&written); ; {
		token, err := decoder.RawToken()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			s.w.refuse("what %T.MarshalXML has written cannot be read (%v); tags such as {}link need the encoder of Saxifrage's package xml", m, err)
			return s.w.err
		}
		if err := s.EncodeToken(defaults.apply(s.asGiven(token))); err != nil {
			return err
		}
	}
}

// defaultSpaces follows the default namespaces that a method's output declares. The writer may use a prefix
// in place of such a declaration, so the elements that inherit it must be given their namespace.
type defaultSpaces struct {
	given string   // the namespace of the method's start tag, which a field's children do not inherit
	open  []string // for each open element, what its children inherit; empty leaves that to the writer
}

// apply takes a token from asGiven.
func (d *defaultSpaces) apply(token xml.Token) xml.Token {
	switch t := token.(type) {
	case xml.StartElement:
		space := t.Name.Space
		declares := slices.ContainsFunc(t.Attr, func(a xml.Attr) bool { return a.Name.Local == "xmlns" })
		switch {
		case declares, len(d.open) == 0 && space == d.given:
			space = ""
		case len(d.open) > 0 && space == "":
			space = d.open[len(d.open)-1]
			if !strings.Contains(t.Name.Local, ":") {
				t.Name.Space = space
			}
		}
		d.open = append(d.open, space)
		return t
	case xml.EndElement:
		d.open = d.open[:max(len(d.open)-1, 0)]
	}
	return token
}

// asGiven undoes what encoding/xml does to a token: it declares an element's namespace as the default one,
// and takes a declaration for an attribute in the namespace "xmlns".
func (s *valueSink) asGiven(token xml.Token) xml.Token {
	joined := func(raw xml.Name) string { return handler.Name{Prefix: raw.Space, Local: raw.Local}.String() }
	switch t := token.(type) {
	case xml.StartElement:
		start := xml.StartElement{Name: xml.Name{Local: joined(t.Name)}}
		for i, a := range t.Attr {
			switch name := joined(a.Name); {
			case i == 0 && name == "xmlns" && a.Value != "" && t.Name.Space == "":
				start.Name.Space = a.Value
			case name != "xmlns:_xmlns":
				if prefix, isDeclaration := strings.CutPrefix(name, "_xmlns:"); isDeclaration {
					name = "xmlns:" + prefix
				}
				start.Attr = append(start.Attr, xml.Attr{Name: xml.Name{Local: name}, Value: a.Value})
			}
		}
		return start
	case xml.EndElement:
		end := xml.EndElement{Name: xml.Name{Local: joined(t.Name)}}
		if len(s.tokens) > 0 {
			end.Name.Space = s.tokens[len(s.tokens)-1].Space
		}
		return end
	}
	return token
}
