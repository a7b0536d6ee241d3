package sax_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/dtdevents"
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/sax"
)

type options = []sax.Option

const (
	documents = xmltest.Content | handler.KindStartDocument | handler.KindEndDocument
	bounds    = xmltest.Content | handler.KindStartEntity | handler.KindEndEntity
	cdata     = xmltest.Content | handler.KindStartCDATA | handler.KindEndCDATA
	prefixes  = xmltest.Content | handler.KindStartPrefix | handler.KindEndPrefix
)

func TestEvents(t *testing.T) {
	for _, c := range []struct {
		name, doc string
		kinds     handler.Kind
		opts      options
		want      string
	}{
		{"text is whole", `<!DOCTYPE a [<!ENTITY e "4">]><a>1<!--c-->2<?p?><![CDATA[3]]>&e;&#53;</a>`, xmltest.Content, nil, `<a> "12345" </a>`},
		{"what is listened to cuts text", `<a>1<!--c-->2<?p  d ?>3</a>`, xmltest.Markup, nil, `<a> "1" <!--c--> "2" <?p d ?> "3" </a>`},
		{"CDATA", `<a>1<![CDATA[<]]]><![CDATA[]]></a>`, cdata, nil, `<a> "1" start-cdata "<]" end-cdata start-cdata end-cdata </a>`},
		{"line ends", "<a k='1\r\n2\r3\t&#9;'>\r\n\r\r\n&#13;<!--\r\n--></a>", xmltest.Markup, nil, `<a k="1 2 3 \t"> "\n\n\n\r" <!--` + "\n" + `--> </a>`},
		{"predefined entities", `<a k="&lt;&quot;">&lt;&gt;&amp;&apos;&quot;</a>`, xmltest.Content, nil, `<a k="<\""> "<>&'\"" </a>`},
		{"declaration", `<?xml version="1.7" standalone='yes'?><a/>`, documents, nil, `start-document(1.7 yes) <a> </a> end-document`},
		{"namespaces", `<p:a xmlns:p="u" xmlns="d" p:k="1" k="2"><b xmlns=""/><b/></p:a>`, prefixes, nil,
			`start-prefix(p=u) start-prefix(=d) <{u}p:a xmlns:p="u" xmlns:="d" {u}p:k="1" k="2"> start-prefix(=) <b xmlns:=""> </b> end-prefix(=) ` +
				`<{d}b> </{d}b> </{u}p:a> end-prefix(=d) end-prefix(p=u)`},
		{"no namespaces", `<p:a: xmlns:q=""/>`, prefixes, options{sax.NoNamespaces()}, `<p:a: xmlns:q=""> </p:a:>`},
		{"defaults and types", `<!DOCTYPE a [<!ATTLIST a t NMTOKENS " x  y " i ID #IMPLIED xmlns CDATA "u">]><a i=" 1 "/>`, xmltest.Content, nil,
			`<{u}a xmlns:="u" i="1" t="x y"> </{u}a>`},
		{"entity with markup", `<!DOCTYPE a [<!ENTITY e "1<b>&f;</b>"><!ENTITY f "2">]><a>&e;3</a>`, bounds, nil,
			`<a> start-entity(e) "1" <b> start-entity(f) "2" end-entity(f) </b> end-entity(e) "3" </a>`},
		{"entity in an attribute", `<!DOCTYPE a [<!ENTITY e "&#13;&#10;'&#38;#9;">]><a k='&e;'/>`, xmltest.Content, nil, `<a k="  '\t"> </a>`},
		{"skipped entities", `<!DOCTYPE a SYSTEM "a.dtd" [<!ENTITY x SYSTEM "x">]><a k="1&u;">2&x;3</a>`, xmltest.Content | xmltest.Reports, nil,
			`skipped-entity(u k) <a k="1"> "2" skipped-entity(x) "3" </a>`},
		{"declarations after an unread entity", `<!DOCTYPE a [<!ENTITY % p SYSTEM "p">%p;<!ATTLIST a k CDATA "&u;"><!ENTITY e "1">]><a>&e;</a>`,
			xmltest.Content | xmltest.Reports, nil, `skipped-entity(p) <a> skipped-entity(e) </a>`},
		{"standalone declarations after an unread entity", `<?xml version="1.0" standalone="yes"?><!DOCTYPE a [<!ENTITY % p SYSTEM "p">%p;<!ENTITY e "1">]><a>&e;</a>`,
			xmltest.Content, nil, `<a> "1" </a>`},
		{"undeclared in a default, excused by a later reference", `<!DOCTYPE a [<!ATTLIST a k CDATA "&u;"><!ENTITY % p "">%p;]><a/>`,
			xmltest.Content | xmltest.Reports, nil, `skipped-entity(u k) <a k=""> </a>`},
		{"DTD", `<!DOCTYPE a PUBLIC " p  q " 's"' [<!ELEMENT a ( (b|c)+ , d? )><!ELEMENT b (#PCDATA|c)*><!--c--><!ENTITY % p "<!NOTATION n PUBLIC 'n'>">%p;` +
			`<!ATTLIST a e (x|y) #FIXED "x" e CDATA #IMPLIED n NOTATION (n) #REQUIRED><!ENTITY u SYSTEM "u" NDATA n><!ENTITY u "again">]><a/>`,
			xmltest.Markup | bounds | handler.DTDKinds, nil,
			`<!DOCTYPE a PUBLIC "p q" 's"'> <!ELEMENT a ((b|c)+,d?)> <!ELEMENT b (#PCDATA|c)*> <!--c--> <!ENTITY % p "<!NOTATION n PUBLIC 'n'>"> ` +
				`start-entity(p) <!NOTATION n PUBLIC "n"> end-entity(p) <!ATTLIST a e (x|y) #FIXED "x"> <!ATTLIST a n NOTATION (n) #REQUIRED> ` +
				`<!ENTITY u SYSTEM "u" NDATA n> end-dtd <a e="x"> </a>`},
		{"XML 1.1", "<?xml version='1.1'?><a\u0085xmlns:p='u'>&#1;\r\u0085\r\u2028\n<b xmlns:p=''/></a>", xmltest.Content, nil,
			`<a xmlns:p="u"> "\x01\n\n\n\n" <b xmlns:p=""> </b> </a>`},
		{"XML 1.0 has no further line ends", "<a>\u0085\u2028</a>", xmltest.Content, nil, `<a> "\u0085\u2028" </a>`},
		{"several documents", "<a/><!--1-->\n<?xml version='1.0' encoding='latin1'?><!DOCTYPE b [<!ENTITY e '\xe9'>]><b>&e;</b><c>é</c>\xff\xfe<\x00d\x00/\x00>\x00<\x00e\x00/\x00>\x00\n<f/>",
			documents | handler.KindComment, options{sax.MultipleDocuments()},
			`start-document() <a> </a> <!--1--> end-document start-document(1.0) <b> "é" </b> end-document start-document() <c> "é" </c> end-document ` +
				`start-document() <d> </d> end-document start-document() <e> </e> end-document start-document() <f> </f> end-document`},
		{"fragment", `x<a/> <b/>y`, documents, options{sax.Fragment()}, `start-document() "x" <a> </a> " " <b> </b> "y" end-document`},
		{"empty fragment", ``, documents, options{sax.Fragment()}, `start-document() end-document`},
	} {
		t.Run(c.name, func(t *testing.T) {
			is := is.New(t)
			log := xmltest.ParseEveryWay(t, c.doc, c.kinds, c.opts...)
			is.NoErr(log.Err)
			is.Equal(log.String(), c.want)
		})
	}
}

func TestElementKnowsHowItWasWritten(t *testing.T) {
	is := is.New(t)
	var got *handler.Element
	h := &handler.Funcs{OnStartElement: func(e *handler.Element) error {
		got = e.Clone()
		return nil
	}}
	is.NoErr(sax.Parse(strings.NewReader(`<!DOCTYPE p:a [<!ATTLIST p:a i ID #IMPLIED d CDATA "v" xmlns:p CDATA "u">]><p:a i="x" k=""/>`), h))
	is.Equal(got, &handler.Element{
		Name: handler.Name{Space: "u", Local: "a", Prefix: "p"}, SelfClosing: true,
		Namespaces: []handler.Namespace{{Prefix: "p", URI: "u", Defaulted: true}},
		Attrs: []handler.Attr{
			{Name: handler.Name{Local: "i"}, Value: []byte("x"), Type: dtdevents.ID},
			{Name: handler.Name{Local: "k"}, Value: []byte{}},
			{Name: handler.Name{Local: "d"}, Value: []byte("v"), Type: dtdevents.CDATA, Defaulted: true},
		},
	})
}

func TestLocator(t *testing.T) {
	is := is.New(t)
	r := sax.NewReader(strings.NewReader("<!DOCTYPE a [<!ENTITY e '<c/>'>]>\r\n<a>é<!---->\r<b/>&e;</a>"), sax.SystemID("f"))
	var got []string
	for e, err := range r.All() {
		is.NoErr(err)
		start, end := r.Span()
		got = append(got, fmt.Sprint(xmltest.Brief(e), " ", start, start.Offset, end, end.Offset, r.Depth()))
	}
	is.Equal(got, []string{
		"<a> f:2:1 35 f:2:4 38 1", `"é\n" f:2:4 38 f:3:1 48 1`, "<b> f:3:1 48 f:3:5 52 2", "</b> f:3:1 48 f:3:5 52 2",
		"<c> f:3:5 52 f:3:8 55 2", "</c> f:3:5 52 f:3:8 55 2", "</a> f:3:8 55 f:3:12 59 1",
	})
}
