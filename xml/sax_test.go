package xml_test

import (
	"errors"
	"fmt"
	"io"
	"iter"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/flat"
	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/handler/tree"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/sax"
	"github.com/saxifrage-xml/saxifrage/sax/parallel"
	"github.com/saxifrage-xml/saxifrage/xml"
)

// This file tests methods that take our decoder, while the parser of package sax reads the document.

func first[T any](all iter.Seq2[T, error]) (T, error) {
	for v, err := range all {
		return v, err
	}
	return *new(T), io.EOF
}

// everyWay decodes the root of doc in each way that there is.
func everyWay[T any](t *testing.T, doc string, check func(is *is.I, v T, err error), opts ...sax.Option) {
	t.Helper()
	reader := func() *sax.Reader { return sax.NewReader(strings.NewReader(doc), opts...) }
	for name, decode := range map[string]func() (T, error){
		"Unmarshal": func() (v T, err error) { return v, sax.Unmarshal([]byte(doc), &v, opts...) },
		"byte by byte": func() (v T, err error) {
			return v, sax.UnmarshalRead(iotest.OneByteReader(strings.NewReader(doc)), &v, opts...)
		},
		"records":     func() (T, error) { return first(records.Decode[T](reader(), "/*")) },
		"held record": func() (T, error) { return first(records.Decode[T](reader(), "/*[.!='none']")) },
		"parallel":    func() (T, error) { return first(parallel.Decode[T](strings.NewReader(doc), "/*", opts...)) },
		"Into": func() (v T, err error) {
			return v, sax.ParseBytes([]byte(doc), records.Into(func(got T) error { v = got; return nil }), opts...)
		},
		"tree": func() (v T, err error) {
			root, err := tree.Read(reader())
			return v, errors.Join(err, root.Decode(&v))
		},
		"flat": func() (v T, err error) {
			root, err := flat.Read(reader())
			return v, errors.Join(err, root.Decode(&v))
		},
	} {
		t.Run(name, func(t *testing.T) {
			v, err := decode()
			check(is.New(t), v, err)
		})
	}
}

type plainBook struct {
	Creator string     `xml:"dc:creator"`
	Link    string     `xml:"{}link"`
	Lang    string     `xml:"xml:lang,attr"`
	Printed time.Time  `xml:"printed"`
	Pages   *int       `xml:"pages"`
	Note    *innerNote `xml:"note"`
	Sequel  *book      `xml:"sequel"`
}

type innerNote struct {
	XML string `xml:",innerxml"`
}

type book plainBook

func (b *book) UnmarshalXML(d *xml.Decoder, start xml.StartElement) error {
	return d.DecodeElement((*plainBook)(b), &start)
}

type shelf struct {
	Books []book `xml:"book"`
	After string `xml:"after"`
}

const shelfStart = `<shelf xmlns:dc="urn:dc" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">`

func TestOptionsAndTagsHoldInsideMethods(t *testing.T) {
	const doc = shelfStart + `<book xml:lang="de"><dc:creator>Kafka</dc:creator><link>here</link><printed>1925-04-26</printed>
		<pages xsi:nil="true"/><note>a <b>c</b></note><sequel><dc:creator>Brod</dc:creator></sequel></book><book/><after>end</after></shelf>`
	for _, opts := range [][]sax.Option{nil, {sax.NoNamespaces()}} {
		everyWay(t, doc, func(is *is.I, s shelf, err error) {
			is.NoErr(err)
			is.Equal(len(s.Books), 2)
			b := s.Books[0]
			is.Equal([]string{b.Creator, b.Link, b.Lang, b.Note.XML, b.Sequel.Creator, s.After}, []string{"Kafka", "here", "de", "a <b>c</b>", "Brod", "end"})
			is.Equal(b.Printed.Year(), 1925)
			is.Equal(b.Pages, nil)
		}, append(opts, sax.SchemaValues(), sax.RejectUnknown())...)
	}
}

func TestAnErrorInsideAMethodNamesItsField(t *testing.T) {
	for content, want := range map[string]string{
		"<sequel><stray/></sequel>": "no field takes the element <stray>",
		"<pages>many</pages>":       "shelf.Books.Pages",
	} {
		everyWay(t, shelfStart+"<book>"+content+"</book></shelf>", func(is *is.I, _ shelf, err error) {
			fault, ok := errors.AsType[*sax.DecodeError](err)
			is.True(ok)
			is.True(strings.Contains(fault.Error(), want))
		}, sax.RejectUnknown())
	}
}

// visited has the tags and the text that its method reads. It skips some elements, and decodes others.
type visited []string

func (v *visited) UnmarshalXML(d *xml.Decoder, _ xml.StartElement) error {
	for {
		token, err := d.Token()
		switch t := token.(type) {
		case nil:
			*v = append(*v, err.Error())
			return nil
		case xml.CharData:
			for _, c := range string(t) { // the parser joins a CDATA section to the text beside it
				*v = append(*v, string(c))
			}
		case xml.StartElement:
			var inner struct {
				Text   string     `xml:",chardata"`
				Attrs  []xml.Attr `xml:",any,attr"`
				Others []visited  `xml:",any"`
			}
			switch t.Name.Local {
			case "b":
				err = d.Skip()
			case "c":
				err = d.DecodeElement(&inner, &t)
			}
			*v = append(*v, fmt.Sprint(t, inner, err))
		case xml.EndElement:
			*v = append(*v, fmt.Sprint(t))
		}
	}
}

func TestAMethodReadsTheSameTokensFromTheParser(t *testing.T) {
	for seed := range uint64(150) {
		doc := xmltest.RandomElement(rand.New(rand.NewPCG(seed, 5)))
		var want visited
		is.New(t).NoErr(xml.Unmarshal([]byte(doc), &want))
		for _, opts := range [][]sax.Option{nil, {sax.NoNamespaces()}} {
			everyWay(t, doc, func(is *is.I, got visited, err error) {
				is.NoErr(err)
				is.Equal(got, want)
			}, opts...)
		}
	}
}

// impatient returns before its element's end.
type impatient struct{}

func (*impatient) UnmarshalXML(*xml.Decoder, xml.StartElement) error { return nil }

func TestTheNextRecordFollowsAMethodThatStopsEarly(t *testing.T) {
	is := is.New(t)
	var messages []string
	for _, err := range records.Decode[impatient](sax.NewReader(strings.NewReader("<r><a><a/>x</a><a/></r>")), "/r/a") {
		messages = append(messages, errors.Unwrap(err).Error())
	}
	const want = "xml: (*xml_test.impatient).UnmarshalXML did not consume entire <a> element"
	is.Equal(messages, []string{want, want})
}

// forgiving hides every error.
type forgiving struct{}

func (*forgiving) UnmarshalXML(d *xml.Decoder, _ xml.StartElement) error {
	_ = d.Skip()
	return nil
}

func TestAMethodCannotHideAFaultInTheDocument(t *testing.T) {
	err := sax.Unmarshal([]byte("<a><b></a>"), new(forgiving))
	_, isFault := errors.AsType[*handler.DecodeError](err)
	is.New(t).True(!isFault)
	_, isFault = errors.AsType[*sax.Error](err)
	is.New(t).True(isFault)
}

// A lateDecoder reads its first child before it decodes its own start tag.
type lateDecoder struct {
	ID string `xml:"dc:id,attr"`
}

func (l *lateDecoder) UnmarshalXML(d *xml.Decoder, start xml.StartElement) error {
	type plain lateDecoder
	_, err := d.Token()
	return errors.Join(err, d.Skip(), d.DecodeElement((*plain)(l), &start))
}

func TestAStartTagKeepsItsPrefixesAfterAChildIsRead(t *testing.T) {
	is := is.New(t)
	var got lateDecoder
	is.NoErr(sax.Unmarshal([]byte(`<m xmlns:dc="urn:dc" dc:id="7"><h/></m>`), &got, sax.RejectUnknown()))
	is.Equal(got.ID, "7")
}
