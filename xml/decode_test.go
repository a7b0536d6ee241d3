package xml_test

import (
	"bytes"
	std "encoding/xml"
	"errors"
	"io"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/xml"
)

// The two types behave alike, but each for its own package.
type (
	theirMethods struct{ Log log }
	ourMethods   struct{ Log log }
)

func (m *theirMethods) UnmarshalXML(d *std.Decoder, start xml.StartElement) error {
	return readInMethod(d, start, &m.Log)
}

func (m *ourMethods) UnmarshalXML(d *xml.Decoder, start xml.StartElement) error {
	return readInMethod(d, start, &m.Log)
}

// readInMethod does one of the things that methods do, well or badly. The offset chooses which.
func readInMethod(d decoder, start xml.StartElement, l *log) error {
	l.addResult(start, nil)
	l.addPosition(d)
	switch d.InputOffset() % 12 {
	case 0:
		return nil
	case 1:
		return errors.New("refused")
	case 2:
		l.addResult(d.RawToken())
		return d.Skip()
	case 3, 4, 5:
		for {
			token, err := d.Token()
			l.addResult(token, err)
			if err != nil {
				return nil
			}
		}
	}
	var v struct {
		XMLName xml.Name
		Attrs   []xml.Attr `xml:",any,attr"`
		Inner   []byte     `xml:",innerxml"`
		Names   []xml.Name `xml:",any"`
	}
	start.Attr = append(start.Attr, xml.Attr{Name: xml.Name{Local: "added"}})
	err := d.DecodeElement(&v, &start)
	l.addResult(v, err)
	return err
}

// readTokens reads all of doc, by a random mix of methods and settings.
func readTokens(doc string) func(side, *rand.Rand, *log) {
	return func(s side, r *rand.Rand, l *log) {
		source, left := randomSource(r, doc)
		d := s.newDecoder(source)
		if r.IntN(8) == 0 {
			d = s.newTokenDecoder(rawTokens{std.NewDecoder(source)})
		}
		for range pick(r, 0, 0, 3, 9) {
			changeSetting(r, d)
		}
		isRaw, isMixed := r.IntN(3) == 0, r.IntN(3) == 0
		// After AutoClose has held back a token, RawToken of encoding/xml writes over that token's bytes.
		mayHoldBack := false
		for failures := 0; failures < 3; {
			mayHoldBack = mayHoldBack || reflect.ValueOf(d).Elem().FieldByName("AutoClose").Len() > 0
			var token xml.Token
			var err error
			switch choice := r.IntN(30); {
			case isMixed && choice == 0:
				changeSetting(r, d)
			case isMixed && choice == 1:
				err = d.Skip()
			case isRaw && !isMixed, !mayHoldBack && isRaw != (isMixed && choice == 2):
				token, err = d.RawToken()
			default:
				token, err = d.Token()
			}
			l.addResult(token, err)
			l.addPosition(d)
			if !strings.Contains(doc, "latin1") { // how far that reader reads ahead depends on its pieces
				l.add("%d left", left())
			}
			if err != nil {
				failures++
			}
		}
	}
}

type rawTokens struct{ decoder *std.Decoder }

func (t rawTokens) Token() (xml.Token, error) {
	token, err := t.decoder.RawToken()
	return xml.CopyToken(token), err
}

// readValues fills values of a generated type from doc.
func readValues(doc string) func(side, *rand.Rand, *log) {
	return func(s side, r *rand.Rand, l *log) {
		typ := xmltest.RandomStruct(r, s.methods, s.methods, s.methods)
		v := reflect.New(typ).Interface()
		err := s.unmarshal([]byte(doc), v)
		l.addResult(v, err)

		source, left := randomSource(r, "<all>"+doc+doc+"</all>")
		d := s.newDecoder(source)
		for range pick(r, 0, 0, 3, 9) {
			changeSetting(r, d)
		}
		for range 6 {
			token, err := d.Token()
			l.addResult(token, err)
			if start, ok := token.(xml.StartElement); ok && start.Name.Local != "all" {
				v := reflect.New(typ).Interface()
				err := d.DecodeElement(v, pick(r, &start, &start, &start, nil, &xml.StartElement{Name: xml.Name{Space: "urn:p", Local: "a"}}))
				l.addResult(v, err)
			}
			l.addPosition(d)
			if !strings.Contains(doc, "latin1") {
				l.add("%d left", left())
			}
		}
	}
}

func TestTokensAreThoseOfEncodingXML(t *testing.T) {
	for seed := range uint64(rounds) {
		r := rand.New(rand.NewPCG(seed, 2))
		doc := spoil(r, xmltest.RandomDocument(r, pick(r, 50, 300, 300, 6000)))
		doc = strings.Replace(doc, `"1.1"`, `"1.0"`, 1)
		is.New(t).True(compare(t, seed, doc, readTokens(doc)))
	}
}

func TestValuesAreThoseOfEncodingXML(t *testing.T) {
	compared := 0
	for seed := range uint64(4 * rounds) {
		r := rand.New(rand.NewPCG(seed, 3))
		doc := spoil(r, xmltest.RandomElement(r))
		if compare(t, seed, doc, readValues(doc)) {
			compared++
		}
	}
	is.New(t).True(compared > 3*rounds)
}

const rounds = 2000

func FuzzDecoder(f *testing.F) {
	for i, doc := range append(oddities, xmltest.EveryKind) {
		f.Add(uint64(i), "<a k='1'><b><c>2</c></b>"+doc+"</a>")
	}
	f.Fuzz(func(t *testing.T, seed uint64, doc string) {
		compare(t, seed, doc, readTokens(doc))
		compare(t, seed, doc, readValues(doc))
	})
}

func TestCorpusGivesTheSameTokens(t *testing.T) {
	xmltest.Corpus(t, func(t *testing.T, doc []byte) {
		doc = doc[:min(len(doc), 2<<20)]
		want, got := std.NewDecoder(bytes.NewReader(doc)), xml.NewDecoder(xmltest.InPieces(doc, 10_000))
		for {
			wantToken, wantErr := want.Token()
			gotToken, gotErr := got.Token()
			if !reflect.DeepEqual(gotToken, wantToken) || !reflect.DeepEqual(gotErr, wantErr) || got.InputOffset() != want.InputOffset() {
				t.Fatalf("at %d: got %v, %v; want %v, %v", want.InputOffset(), gotToken, gotErr, wantToken, wantErr)
			}
			if wantErr != nil {
				return
			}
		}
	})
}

func TestEveryCharacterIsJudgedAsEncodingXMLDoes(t *testing.T) {
	for c := range rune(0x10010) {
		for _, doc := range []string{"<" + string(c) + "/>", "<a" + string(c) + "/>", "<a k='" + string(c) + "'/>", string(c) + "<"} {
			_, want := std.NewDecoder(strings.NewReader(doc)).RawToken()
			_, got := xml.NewDecoder(strings.NewReader(doc)).RawToken()
			if !reflect.DeepEqual(got, want) {
				t.Fatalf("%q: got %v, want %v", doc, got, want)
			}
		}
	}
}

// A liveReader has nothing more for now. A read then would wait, so it is counted.
type liveReader struct {
	io.Reader
	waits int
}

func (r *liveReader) Read(b []byte) (int, error) {
	n, err := r.Reader.Read(b)
	if err != nil {
		r.waits++
	}
	return n, err
}

func TestNoTokenWaitsForInputThatItDoesNotNeed(t *testing.T) {
	for seed := range uint64(rounds) {
		r := rand.New(rand.NewPCG(seed, 4))
		doc := spoil(r, xmltest.RandomElement(r))
		doc = doc[:r.IntN(len(doc)+1)]
		compare(t, seed, doc, func(s side, r *rand.Rand, l *log) {
			live := &liveReader{Reader: xmltest.InPieces([]byte(doc), pick(r, 1, 5, 1000))}
			d := s.newDecoder(live)
			for err := error(nil); err == nil; {
				_, err = d.Token()
				l.add("%v after %d waits", err, live.waits)
			}
		})
	}
}

func TestAProgramMayReadBetweenTokens(t *testing.T) {
	is := is.New(t)
	source := strings.NewReader("<size/>12345<end/>rest")
	d := xml.NewDecoder(source)
	is.NoErr(d.Decode(new(string)))
	_, err := source.Seek(5, io.SeekCurrent)
	is.NoErr(err)
	var name xml.Name
	is.NoErr(d.Decode(&name))
	is.Equal(name.Local, "end")
	is.Equal(source.Len(), len("rest"))
}

type endless struct{ Next *endless }

func (e *endless) UnmarshalXML(d *xml.Decoder, _ xml.StartElement) error { return d.Decode(&e.Next) }

func TestTheDepthLimitHoldsAcrossMethods(t *testing.T) {
	err := xml.Unmarshal(bytes.Repeat([]byte("<a>"), 100_000), new(endless))
	is.New(t).Equal(err.Error(), "exceeded max depth")
}

type definition struct {
	ID string `xml:"id,attr"`
}

type definitions struct {
	All   []definition `xml:"def"`
	First link         `xml:"ref"`
}

// A link keeps the address of an element of a sibling field.
type link struct {
	in *definitions
	to *definition
}

func (l *link) UnmarshalText([]byte) error {
	l.to = &l.in.All[0]
	return nil
}

func TestAMethodMayKeepTheAddressOfASiblingsElement(t *testing.T) {
	is := is.New(t)
	var first, second definitions
	first.First.in = &first
	is.NoErr(xml.Unmarshal([]byte(`<d><def id="first"/><ref/></d>`), &first))
	is.NoErr(xml.Unmarshal([]byte(`<d><def id="second"/></d>`), &second))
	is.Equal(first.First.to, &first.All[0])
	is.Equal(first.First.to.ID, "first")
}

// A rawText keeps what UnmarshalText is given.
type rawText struct{ Text []byte }

func (r *rawText) UnmarshalText(text []byte) error {
	r.Text = text
	return nil
}

func TestAnEmptyAttributeIsNoNilText(t *testing.T) {
	same(t, func(s side, l *log) {
		var v struct {
			Attr    rawText `xml:"a,attr"`
			Element rawText `xml:"e"`
		}
		l.addResult(&v, s.unmarshal([]byte(`<r a=""><e/></r>`), &v))
	})
}
