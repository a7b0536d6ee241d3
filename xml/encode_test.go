package xml_test

import (
	"bytes"
	std "encoding/xml"
	"errors"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/xml"
)

// An encoder is that of either package.
type encoder interface {
	Indent(prefix, indent string)
	Encode(v any) error
	EncodeElement(v any, start xml.StartElement) error
	EncodeToken(t xml.Token) error
	Flush() error
	Close() error
}

func (m *theirMethods) MarshalXML(e *std.Encoder, start xml.StartElement) error {
	return writeInMethod(e, start, m.Log)
}

func (m *ourMethods) MarshalXML(e *xml.Encoder, start xml.StartElement) error {
	return writeInMethod(e, start, m.Log)
}

// theirsOnBothSides has a method that takes the encoder of encoding/xml, whichever package calls it.
type theirsOnBothSides struct{ Log log }

func (m theirsOnBothSides) MarshalXML(e *std.Encoder, start xml.StartElement) error {
	return writeInMethod(e, start, m.Log)
}

// writeInMethod does one of the things that methods do, well or badly. The texts choose which.
func writeInMethod(e encoder, start xml.StartElement, texts []string) error {
	switch len(strings.Join(texts, "")) % 11 {
	case 1:
		return errors.New("refused")
	case 2:
		return e.EncodeToken(start)
	case 3:
		return e.EncodeToken(xml.EndElement{Name: xml.Name{Local: "a"}})
	case 4:
		return e.EncodeToken(xml.CharData("text"))
	}
	start.Attr = append(start.Attr, xml.Attr{Name: xml.Name{Space: "urn:p", Local: "k"}, Value: "v"})
	return e.EncodeElement(texts, start)
}

func randomName(r *rand.Rand) xml.Name {
	return xml.Name{
		Space: pick(r, "", "", "", "urn:p", "http://a/b", "http://c/b/", "http://a/xmlish", "http://www.w3.org/XML/1998/namespace", "xmlns", "<&"),
		Local: pick(r, "a", "a", "b", "b", "p:c", "xmlns", ""),
	}
}

func randomToken(r *rand.Rand, open *[]xml.Name) xml.Token {
	switch choice := r.IntN(12); {
	case choice < 4:
		start := xml.StartElement{Name: randomName(r)}
		for range r.IntN(3) {
			start.Attr = append(start.Attr, xml.Attr{Name: randomName(r), Value: xmltest.RandomText(r)})
		}
		*open = append(*open, start.Name)
		return start
	case choice < 7 && len(*open) > 0:
		last := (*open)[len(*open)-1]
		*open = (*open)[:len(*open)-1]
		return xml.EndElement{Name: last}
	}
	text := []byte(xmltest.RandomText(r))
	return pick[xml.Token](r, xml.CharData(text), xml.CharData(text), xml.Comment(text), xml.Directive(text), xml.EndElement{Name: randomName(r)},
		xml.ProcInst{Target: pick(r, "xml", "p", "1"), Inst: text}, &xml.StartElement{}, nil)
}

// A smallWriter fails once it has taken so many bytes.
type smallWriter struct {
	bytes.Buffer
	room int
}

func (w *smallWriter) Write(b []byte) (int, error) {
	n, _ := w.Buffer.Write(b[:min(len(b), w.room-w.Len())])
	if n < len(b) {
		return n, errors.New("full")
	}
	return n, nil
}

func writeTokens(s side, r *rand.Rand, l *log) {
	out := &smallWriter{room: pick(r, 100, 5000, 1<<20, 1<<20)}
	e := s.newEncoder(out)
	var open []xml.Name
	for range 40 {
		var err error
		switch r.IntN(60) {
		case 0, 1:
			e.Indent(pick(r, "", ">"), pick(r, "", " "))
		case 2:
			err = e.Flush()
		case 3:
			err = e.EncodeElement(xmltest.RandomText(r), xml.StartElement{Name: randomName(r)})
		case 4:
			err = e.Encode(strings.Repeat("long", 2000))
		default:
			err = e.EncodeToken(randomToken(r, &open))
		}
		l.add("%v after %d bytes", err, out.Len())
	}
	l.add("%v", e.Close())
	l.add("%v %q", e.EncodeToken(xml.CharData("late")), out.String())
}

func writeValues(s side, r *rand.Rand, l *log) {
	v := reflect.New(xmltest.RandomStruct(r, s.methods, reflect.TypeFor[theirsOnBothSides](), reflect.TypeFor[any](), reflect.TypeFor[[2]byte]()))
	xmltest.FillRandomly(r, v.Elem())
	value := pick(r, v, v.Elem()).Interface()
	data, err := s.marshalIndent(value, pick(r, "", "", ">"), pick(r, "", " "))
	l.add("%q; %T %v", data, err, err)

	var out bytes.Buffer
	e := s.newEncoder(&out)
	e.Indent("", pick(r, "", " "))
	if err = e.EncodeElement(value, xml.StartElement{Name: randomName(r)}); err != nil {
		out.Reset() // how much has been written by then is no promise
	}
	l.add("%q; %T %v", out.String(), err, err)
}

func TestOutputIsThatOfEncodingXML(t *testing.T) {
	compared := 0
	for seed := range uint64(4 * rounds) {
		if compare(t, seed, "tokens", writeTokens) && compare(t, seed, "values", writeValues) {
			compared++
		}
	}
	is.New(t).True(compared > 3*rounds)
}

func FuzzEncoder(f *testing.F) {
	f.Add(uint64(1), []byte("a<b>\"'\t\r\n&\x00\xff\uFFFD é"))
	f.Fuzz(func(t *testing.T, seed uint64, text []byte) {
		compare(t, seed, "tokens", writeTokens)
		compare(t, seed, "values", writeValues)
		var got, want bytes.Buffer
		is.New(t).Equal(xml.EscapeText(&got, text), std.EscapeText(&want, text))
		xml.Escape(&got, text)
		std.Escape(&want, text)
		is.New(t).Equal(got.String(), want.String())
	})
}
