package sax_test

import (
	std "encoding/xml"
	"errors"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/flat"
	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/handler/tree"
	"github.com/saxifrage-xml/saxifrage/handler/writer"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/sax"
	"github.com/saxifrage-xml/saxifrage/sax/parallel"
	"github.com/saxifrage-xml/saxifrage/xml"
)

type (
	pet interface{ XMLType() xml.Name }
	dog struct {
		Name    string `xml:"name,attr"`
		Friends []pet  `xml:"friend"`
	}
	cat struct {
		Lives int `xml:"lives"`
	}
	fish struct {
		XMLName xml.Name `xml:"urn:pets fish"`
	}
	home struct {
		XMLName xml.Name `xml:"urn:home home"`
		Pets    []pet    `xml:"pet"`
		Other   any
		Shed    *shed `xml:"shed"`
	}
	shed struct {
		Pets []pet `xml:"pet"`
	}
)

func (dog) XMLType() xml.Name  { return xml.Name{Space: "urn:pets", Local: "Dog"} }
func (*cat) XMLType() xml.Name { return xml.Name{Local: "Cat"} }

func (s *shed) UnmarshalXML(d *xml.Decoder, start xml.StartElement) error {
	type plain shed
	return d.DecodeElement((*plain)(s), &start)
}

type (
	byOurMethod   string
	byTheirMethod string
	loop          struct{ Next *loop }
)

func (m byOurMethod) MarshalXML(e *xml.Encoder, start xml.StartElement) error {
	return errors.Join(e.EncodeToken(start), e.EncodeElement(string(m), xml.StartElement{Name: xml.Name{Local: "{}in"}}), e.EncodeToken(start.End()))
}

func (m byTheirMethod) MarshalXML(e *std.Encoder, start xml.StartElement) error {
	return e.EncodeElement(string(m), start)
}

type counts []int

func (counts) XMLType() xml.Name { return xml.Name{Space: "urn:r", Local: "N"} }

type theirInnerXML string

func (m theirInnerXML) MarshalXML(e *std.Encoder, start xml.StartElement) error {
	return e.EncodeElement(innerXML{string(m)}, start)
}

type root[T any] struct {
	XMLName xml.Name `xml:"urn:r r"`
	Inner   T        `xml:"a"`
}

func inRoot[T any](v T) root[T] { return root[T]{Inner: v} }

type innerXML struct {
	XML string `xml:",innerxml"`
}

func TestMarshal(t *testing.T) {
	type names struct {
		XMLName xml.Name `xml:"urn:r r"`
		Lang    string   `xml:"xml:lang,attr"`
		K       string   `xml:"urn:p k,attr"`
		Plain   string   `xml:"a"`
		None    string   `xml:"{}b"`
		Path    string   `xml:"urn:p c>d"`
	}
	type declared struct {
		DC      string     `xml:"xmlns:dc,attr"`
		Attrs   []xml.Attr `xml:",any,attr"`
		Creator string     `xml:"dc:creator"`
	}
	type methods struct {
		Ours   byOurMethod   `xml:"urn:p a"`
		Theirs byTheirMethod `xml:"urn:p b"`
		None   byTheirMethod `xml:"{}c"`
	}
	type mixed struct {
		Text string `xml:",chardata"`
		XML  string `xml:",innerxml"`
	}
	cycle := new(loop)
	cycle.Next = cycle
	p := []writer.Option{writer.Prefix("p", "urn:p")}
	for name, c := range map[string]struct {
		v    any
		opts []writer.Option
		want string // or a part of the error
	}{
		"no options": {names{Lang: "de"}, nil, `<r xmlns="urn:r" xmlns:ns1="urn:p" xml:lang="de" ns1:k=""><a/><b xmlns=""/><ns1:c><ns1:d/></ns1:c></r>`},
		"prefixes": {names{}, append(p, writer.Prefix("r", "urn:r")),
			`<r:r xmlns:p="urn:p" xmlns:r="urn:r" xml:lang="" p:k=""><a/><b/><p:c><p:d/></p:c></r:r>`},
		"a default": {innerXML{"x"}, []writer.Option{writer.Prefix("", "urn:d")}, `<innerXML xmlns="urn:d">x</innerXML>`},
		"declared twice alike": {declared{DC: "urn:dc", Attrs: []xml.Attr{{Name: xml.Name{Space: "xmlns", Local: "dc"}, Value: "urn:dc"}}},
			[]writer.Option{writer.Prefix("dc", "urn:dc")}, `<declared xmlns:dc="urn:dc"><dc:creator/></declared>`},
		"methods": {inRoot(methods{"1", "<", "3"}), p, `<r xmlns:p="urn:p" xmlns="urn:r"><a><p:a><in xmlns="">1</in></p:a><p:b>&lt;</p:b><c xmlns="">3</c></a></r>`},
		"a type": {inRoot[pet](dog{}), nil,
			`<r xmlns="urn:r"><a xmlns:ns1="urn:pets" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="ns1:Dog" name=""/></r>`},
		"inner XML":                {innerXML{"<p:a k='1'>&#65;</p:a>"}, p, `<innerXML xmlns:p="urn:p"><p:a k='1'>&#65;</p:a></innerXML>`},
		"inner XML after brackets": {inRoot([]mixed{{"]]", ">"}, {"]", "]>"}, {"", ">"}}), nil, `<r xmlns="urn:r"><a>]]&gt;</a><a>]]&gt;</a><a>></a></r>`},
		"a default namespace from a method": {inRoot(theirInnerXML(`<b xmlns="urn:p"><c/><d xmlns=""><e/></d></b><f/>`)), p,
			`<r xmlns:p="urn:p" xmlns="urn:r"><a><p:b><p:c/><d xmlns=""><e/></d></p:b><f/></a></r>`},
		"a slice with a type": {inRoot[pet](counts{1, 2}), []writer.Option{writer.Prefix("i", "http://www.w3.org/2001/XMLSchema-instance")},
			`<r xmlns:i="http://www.w3.org/2001/XMLSchema-instance" xmlns="urn:r"><a i:type="N">1</a><a i:type="N">2</a></r>`},
		"an option twice": {1, append(p, p...), `<int xmlns:p="urn:p">1</int>`},

		"an unbound prefix":         {declared{}, nil, `writer.Prefix("dc"`},
		"inner XML that is open":    {innerXML{"<a>"}, nil, "the inner XML"},
		"inner XML that breaks out": {innerXML{"</innerxml><innerxml>"}, nil, "the inner XML"},
		"a prefix in inner XML":     {innerXML{"<q:a/>"}, p, "the inner XML"},
		"an illegal character":      {"\x00", nil, "illegal character"},
		"a cycle":                   {cycle, nil, "contains itself"},
		"two roots":                 {[]int{1, 2}, nil, "second root"},
		"nil":                       {nil, nil, "no root"},
		"a map":                     {inRoot(map[int]int{}), nil, "unsupported type"},
	} {
		t.Run(name, func(t *testing.T) {
			got, err := sax.Marshal(c.v, c.opts...)
			if strings.HasPrefix(c.want, "<") {
				is.New(t).NoErr(err)
				is.New(t).Equal(string(got), c.want)
			} else if err == nil || !strings.Contains(err.Error(), c.want) {
				t.Errorf("got %s, %v; want an error with %q", got, err, c.want)
			}
		})
	}
}

type anyElement struct {
	XMLName  xml.Name
	Attrs    []xml.Attr   `xml:",any,attr"`
	Text     string       `xml:",chardata"`
	Children []anyElement `xml:",any"`
}

func TestWhatWasReadIsWrittenBack(t *testing.T) {
	is, r := is.New(t), rand.New(rand.NewPCG(1, 30))
	for range 2000 {
		var read, again anyElement
		is.NoErr(sax.Unmarshal([]byte(xmltest.RandomElement(r)), &read))
		written, err := sax.Marshal(read)
		is.NoErr(err)
		is.NoErr(sax.Unmarshal(written, &again))
		is.Equal(again, read)
	}
}

type invoice struct {
	ID      int      `xml:"urn:p id,attr"`
	Lang    string   `xml:"xml:lang,attr"`
	Creator *string  `xml:"dc:creator"`
	Bare    []string `xml:"{}link"`
	Links   []string `xml:"urn:atom link"`
	Prices  []uint8  `xml:"-"`
	Totals  []int    `xml:"urn:q sums>total"`
	Note    struct {
		Text string `xml:",cdata"`
	} `xml:"note"`
	Rate float64 `xml:"rate,omitempty"`
}

func TestUnmarshalReadsBackWhatMarshalWrote(t *testing.T) {
	is, r, written := is.New(t), rand.New(rand.NewPCG(2, 30)), 0
	choices := []writer.Option{writer.Prefix("", "urn:q"), writer.Prefix("a", "urn:atom"), writer.Prefix("ns1", "urn:x"), writer.Indent(" ")}
	for range 3000 {
		var v, read invoice
		xmltest.FillRandomly(r, reflect.ValueOf(&v).Elem())
		opts := []writer.Option{writer.Prefix("dc", "urn:dc"), choices[r.IntN(len(choices))]}
		doc, err := sax.Marshal(&v, opts...)
		if errors.Is(err, writer.ErrMalformed) {
			continue // a text has had what XML cannot hold
		}
		is.NoErr(errors.Join(err, sax.Unmarshal(doc, &read, sax.RejectUnknown())))
		again, err := sax.Marshal(&read, opts...)
		is.NoErr(err)
		is.Equal(string(again), string(doc))
		v.Prices = nil
		v.Bare, v.Links, v.Totals = append([]string(nil), v.Bare...), append([]string(nil), v.Links...), append([]int(nil), v.Totals...)
		is.Equal(read, v)
		written++
	}
	is.True(written > 1000)
}

func TestPrefixHoldsForAnyEvents(t *testing.T) {
	var out strings.Builder
	w := writer.New(&out, writer.Prefix("soap", "urn:s"), writer.Prefix("p", "urn:p"))
	is.New(t).NoErr(sax.ParseBytes([]byte(`<s:e xmlns:s="urn:s" s:k=""><b xmlns="urn:p"/><p:c xmlns:p="urn:other"/></s:e>`), w))
	is.New(t).Equal(out.String(), `<soap:e xmlns:soap="urn:s" xmlns:p="urn:p" xmlns:s="urn:s" soap:k=""><p:b xmlns="urn:p"/><p:c xmlns:p="urn:other"/></soap:e>`+"\n")
}

func TestTypesInEveryWayOfDecoding(t *testing.T) {
	want := home{
		XMLName: xml.Name{Space: "urn:home", Local: "home"}, Other: &fish{xml.Name{Space: "urn:pets", Local: "fish"}},
		Pets: []pet{dog{"Rex", []pet{&cat{9}, dog{Name: "Bo"}}}, &cat{7}}, Shed: &shed{[]pet{dog{Name: "Al"}}},
	}
	outer := struct {
		XMLName xml.Name `xml:"street"`
		Home    home
	}{Home: want}
	doc, err := sax.Marshal(outer, writer.Prefix("t", "urn:pets"))
	is.New(t).NoErr(err)
	opts := []sax.Option{sax.Types(dog{}, &cat{}), sax.Types(&fish{}), sax.RejectUnknown()}
	reader := func() *sax.Reader { return sax.NewReader(strings.NewReader(string(doc)), opts...) }
	each := func(use func(*records.Record) error) error {
		for record, err := range records.Each(reader(), "home") {
			return errors.Join(err, use(record))
		}
		return nil
	}
	for name, decode := range map[string]func(got *home) error{
		"Unmarshal": func(got *home) error {
			outer.Home = home{}
			defer func() { *got = outer.Home }()
			return sax.Unmarshal(doc, &outer, opts...)
		},
		"record": func(got *home) error { return each(func(r *records.Record) error { return r.Decode(got) }) },
		"Into": func(got *home) error {
			return each(func(r *records.Record) error {
				return r.Send(records.Into(func(h home) error { *got = h; return nil }))
			})
		},
		"a record's tree": func(got *home) error {
			return each(func(r *records.Record) error {
				n, err := r.Tree()
				return errors.Join(err, n.Copy().Decode(got))
			})
		},
		"tree": func(got *home) error {
			n, err := tree.Read(reader())
			return errors.Join(err, n.Child("street").Child("home").Decode(got))
		},
		"flat": func(got *home) error {
			n, _ := flat.Read(reader())
			n, err := n.Find("//home")
			return errors.Join(err, n.Decode(got))
		},
		"parallel": func(got *home) (err error) {
			for *got, err = range parallel.Decode[home](strings.NewReader(string(doc)), "home", opts...) {
				break
			}
			return err
		},
		"reader": func(got *home) error {
			r := reader()
			for e, err := range r.All() {
				if err != nil || e.Kind == handler.KindStartElement && e.Name.Local == "home" {
					return errors.Join(err, r.Decode(got))
				}
			}
			return nil
		},
	} {
		t.Run(name, func(t *testing.T) {
			var got home
			is.New(t).NoErr(decode(&got))
			is.New(t).Equal(got, want)
		})
	}
}

type (
	carp struct {
		XMLName xml.Name `xml:"carp"`
	}
	eel struct {
		XMLName xml.Name `xml:"eel"`
	}
	breed struct {
		Type string `xml:"type,attr,omitempty"`
	}
)

func (breed) XMLType() xml.Name { return xml.Name{Space: "urn:pets", Local: "Breed"} }

func TestEachInterfaceGetsItsOwnValueBack(t *testing.T) {
	type pond struct{ A, B, C any }
	is := is.New(t)
	want := pond{carp{xml.Name{Local: "carp"}}, eel{xml.Name{Local: "eel"}}, breed{}}
	doc, err := sax.Marshal(want)
	is.NoErr(err)
	var got pond
	is.NoErr(sax.Unmarshal(doc, &got, sax.Types(carp{}, eel{}, breed{}), sax.RejectUnknown()))
	is.Equal(got, want)
}

func TestAnInterfaceThatNothingFills(t *testing.T) {
	const doc = `<shed xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"><pet xsi:type="Bird"/></shed>`
	for want, option := range map[string]sax.Option{
		`has the xsi:type "Bird"`: sax.Types(dog{}), "list its types in sax.Types": sax.RejectUnknown(), "neither a method": sax.Types(1),
	} {
		if err := sax.Unmarshal([]byte(doc), new(shed), option); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q in that", err, want)
		}
	}
}

// An encoderKeeper keeps the encoder of its method, which it must not use afterwards.
type encoderKeeper struct{ kept **xml.Encoder }

func (k encoderKeeper) MarshalXML(e *xml.Encoder, start xml.StartElement) error {
	*k.kept = e
	return e.EncodeElement("", start)
}

// An encoderUser writes to the encoder of an earlier method, from inside its own.
type encoderUser struct {
	earlier *xml.Encoder
	err     *error
}

func (u encoderUser) MarshalXML(e *xml.Encoder, start xml.StartElement) error {
	*u.err = u.earlier.EncodeToken(xml.Comment("stray"))
	return e.EncodeElement("", start)
}

func TestAKeptEncoderCannotWriteIntoALaterDocument(t *testing.T) {
	is := is.New(t)
	var kept *xml.Encoder
	first, err := sax.Marshal(encoderKeeper{&kept})
	is.NoErr(err)

	var strayErr error
	second, err := sax.Marshal(encoderUser{kept, &strayErr})
	is.NoErr(err)
	is.True(strayErr != nil)
	is.Equal(string(first), "<encoderKeeper/>")
	is.Equal(string(second), "<encoderUser/>")
}
