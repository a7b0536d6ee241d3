package writer_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/dtdevents"
	"github.com/saxifrage-xml/saxifrage/entities"
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/writer"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/sax"
)

func rewrite(t *testing.T, doc string, opts ...writer.Option) string {
	t.Helper()
	var out strings.Builder
	is.New(t).NoErr(sax.ParseBytes([]byte(doc), writer.New(&out, opts...)))
	return strings.TrimSuffix(out.String(), "\n")
}

func TestOutput(t *testing.T) {
	for doc, want := range map[string]string{
		"<?xml version='1.0' encoding='latin1'?><!--c--><a k='\"&#9;&lt;\xe9'>&#13;]]&gt;<b/><b></b></a>": `<?xml version="1.0" encoding="UTF-8"?>
<!--c-->
<a k="&quot;&#9;&lt;é">&#13;]]&gt;<b/><b></b></a>`,
		"<?xml version='1.1'?><a>&#1;&#x85;&#x2028;</a>": "<?xml version=\"1.1\"?>\n<a>&#1;&#133;&#8232;</a>",
		xmltest.EveryKind: `<?xml version="1.0" standalone="no"?>
<!--before-->
<!DOCTYPE p:a PUBLIC "p" "a.dtd" [
<!ELEMENT p:a (#PCDATA|b)*>
<!ELEMENT b EMPTY>
<!ATTLIST b k (x|y) "x">
<!ENTITY e "<b/>2">
<!NOTATION n SYSTEM "n">
<?in subset?>
<!ENTITY % inner "<!ENTITY i SYSTEM 'i' NDATA n>">
%inner;
<!ENTITY % outer SYSTEM "outer">
%outer;
]>
<p:a xmlns:p="urn:p">1<b k="x"/>2<![CDATA[3]]><!--c-->4<?pi data?>&unread;</p:a>`,
	} {
		is.New(t).Equal(rewrite(t, doc), want)
	}
	is.New(t).Equal(rewrite(t, "<!DOCTYPE a [<!--c-->]><?p?><a>1\n<![CDATA[<\n]]><!--c--></a>", writer.SingleLine()), "<a>1&#10;&lt;&#10;</a>")
}

func TestIndent(t *testing.T) {
	for doc, want := range map[string]string{
		"<a><b><c/><!--x--></b><d>text</d></a>":                   "<a>\n  <b>\n    <c/>\n    <!--x-->\n  </b>\n  <d>text</d>\n</a>",
		"<a>\n\t\t<b/>\n\n<b>\n</b></a>":                          "<a>\n  <b/>\n  <b>\n</b>\n</a>",
		"<a><p><b><i/></b>late text</p><q/></a>":                  "<a>\n  <p><b><i/></b>late text</p>\n  <q/>\n</a>",
		"<a><p><b>x</b> <i>y</i></p></a>":                         "<a>\n  <p><b>x</b> <i>y</i></p>\n</a>",
		"<!DOCTYPE p [<!ELEMENT p (#PCDATA|b)*>]><p><b/><b/></p>": "<!DOCTYPE p [\n<!ELEMENT p (#PCDATA|b)*>\n]>\n<p><b/><b/></p>",
		"<a><p><b/><![CDATA[]]></p></a>":                          "<a>\n  <p><b/><![CDATA[]]></p>\n</a>",
		`<a><p xml:space="preserve"><b><c/></b>` + "\n</p></a>":   "<a>\n  <p xml:space=\"preserve\"><b><c/></b>\n</p>\n</a>",
	} {
		is := is.New(t)
		is.Equal(rewrite(t, doc, writer.Indent("  ")), want)
		is.Equal(rewrite(t, want, writer.Indent("  ")), want)
	}
}

func TestIndentPastTheLookAhead(t *testing.T) {
	const n = 100_000
	got := rewrite(t, "<a>"+strings.Repeat("<b><c/></b>\n<p><c/>x</p>", n)+"</a>", writer.Indent(" "))
	is.New(t).True(got == "<a>"+strings.Repeat("\n <b>\n  <c/>\n </b>\n <p><c/>x</p>", n)+"\n</a>")
}

func element(space, prefix, local string, attrs ...handler.Name) *handler.Element {
	e := &handler.Element{Name: handler.Name{Space: space, Prefix: prefix, Local: local}, SelfClosing: true}
	for _, name := range attrs {
		e.Attrs = append(e.Attrs, handler.Attr{Name: name})
	}
	return e
}

func TestDeclarationsAreAdded(t *testing.T) {
	is := is.New(t)
	var out strings.Builder
	w := writer.New(&out)
	moved := element("new", "", "c")
	moved.Namespaces = []handler.Namespace{{URI: "old"}}
	path := []*handler.Element{
		element("u", "", "a", handler.Name{Space: "v", Prefix: "p", Local: "k"}, handler.Name{Space: "u", Local: "k"}),
		element("", "", "b", handler.Name{Space: "w", Prefix: "p", Local: "k"}, handler.Name{Space: "v", Local: "k"}, handler.Name{Prefix: "xml", Local: "lang"}),
		moved,
	}
	for _, e := range path {
		is.NoErr(w.StartElement(e))
	}
	is.NoErr(errors.Join(w.EndElement(path[2].Name), w.EndElement(path[1].Name), w.EndElement(path[0].Name), w.EndDocument()))
	is.Equal(out.String(), `<a xmlns="u" xmlns:p="v" xmlns:ns1="u" p:k="" ns1:k="">`+
		`<b xmlns="" xmlns:ns2="w" ns2:k="" p:k="" xml:lang=""><c xmlns="new"/></b></a>`+"\n")
}

func TestCDATAIsSplitWhereItMust(t *testing.T) {
	var out strings.Builder
	w := writer.New(&out)
	is.New(t).NoErr(errors.Join(w.StartDocument(handler.Document{Fragment: true}), w.StartCDATA(),
		w.Characters([]byte("]")), w.Characters([]byte("]>\r")), w.EndCDATA(), w.EndDocument()))
	is.New(t).Equal(xmltest.Parse(out.String(), xmltest.Content, sax.Fragment()).String(), `"]]>\r"`)
}

func TestRefusals(t *testing.T) {
	type call = func(*writer.Writer) error
	start := func(e *handler.Element) call { return func(w *writer.Writer) error { return w.StartElement(e) } }
	end := func(local string) call {
		return func(w *writer.Writer) error { return w.EndElement(handler.Name{Local: local}) }
	}
	text := func(s string) call { return func(w *writer.Writer) error { return w.Characters([]byte(s)) } }
	comment := func(s string) call { return func(w *writer.Writer) error { return w.Comment([]byte(s)) } }
	instruction := func(target, data string) call {
		return func(w *writer.Writer) error { return w.Instruction(target, []byte(data)) }
	}
	declare := func(d dtdevents.Declaration) call {
		return func(w *writer.Writer) error {
			return (&handler.Event{Kind: handler.DeclarationKind(d), Declaration: d}).Send(w)
		}
	}
	a, doctype, k := start(element("", "", "a")), declare(&dtdevents.Doctype{Name: "a"}), handler.Name{Local: "k"}
	for name, calls := range map[string][]call{
		"a bad name":                    {start(element("", "", "a b"))},
		"an empty name":                 {start(element("", "", ""))},
		"a colon":                       {start(element("", "", "a:b"))},
		"a prefix with no namespace":    {start(element("", "p", "a"))},
		"a reserved prefix":             {start(element("u", "xmlns", "a"))},
		"a bad attribute name":          {start(element("", "", "a", handler.Name{Local: `k=""`}))},
		"a declaration in Attrs":        {start(element("", "", "a", handler.Name{Local: "xmlns"}))},
		"an attribute twice":            {start(element("", "", "a", k, k))},
		"twice through two prefixes":    {start(element("", "", "a", handler.Name{Space: "u", Prefix: "p", Local: "k"}, handler.Name{Space: "u", Prefix: "q", Local: "k"}))},
		"a control character":           {a, text("\x01")},
		"bad UTF-8":                     {a, text("\xff")},
		"text outside the root":         {text("x")},
		"-- in a comment":               {comment("a--b")},
		"a comment ending in -":         {comment("a-")},
		"?> in an instruction":          {instruction("p", "?>")},
		"space before the data":         {instruction("p", " x")},
		"the target xml":                {instruction("XmL", "")},
		"the wrong end":                 {a, end("b")},
		"an end with no start":          {end("a")},
		"a second root":                 {a, end("a"), a},
		"an open element":               {a, (*writer.Writer).EndDocument},
		"no root":                       {(*writer.Writer).EndDocument},
		"an element in CDATA":           {a, (*writer.Writer).StartCDATA, a},
		"an end of no CDATA":            {a, (*writer.Writer).EndCDATA},
		"a late DOCTYPE":                {a, doctype},
		"an element in the DTD":         {doctype, a},
		"a declaration outside it":      {declare(&dtdevents.Entity{Name: "e"})},
		"markup in a declared name":     {doctype, declare(&dtdevents.Entity{Name: "e ''><!ENTITY f"})},
		"both marks in an identifier":   {declare(&dtdevents.Doctype{Name: "a", ExternalID: dtdevents.ExternalID{SystemID: `'"`}})},
		"an empty group":                {doctype, declare(&dtdevents.Element{Name: "a", Model: &dtdevents.Model{Kind: dtdevents.Choice}})},
		"an attribute with no type":     {doctype, declare(&dtdevents.Attribute{Element: "a", Name: "k"})},
		"a notation with no identifier": {doctype, declare(&dtdevents.Notation{Name: "n"})},
	} {
		t.Run(name, func(t *testing.T) {
			is := is.New(t)
			var out strings.Builder
			w := writer.New(&out)
			for _, good := range calls[:len(calls)-1] {
				is.NoErr(good(w))
			}
			written := out.Len()
			is.True(errors.Is(calls[len(calls)-1](w), writer.ErrMalformed))
			is.True(w.Flush() != nil && out.Len() == written)
		})
	}
}

func TestSkippedEntityInAnAttributeIsAnError(t *testing.T) {
	err := sax.ParseBytes([]byte(`<!DOCTYPE a SYSTEM "a"><a k="&u;"/>`), writer.New(io.Discard))
	is.New(t).True(strings.Contains(fmt.Sprint(err), "&u;"))
}

func TestWriteErrorIsReturned(t *testing.T) {
	r, w := io.Pipe()
	is.New(t).NoErr(r.Close())
	is.New(t).Equal(sax.ParseBytes([]byte("<a/>"), writer.New(w)), io.ErrClosedPipe)
}

func TestResetAfterAFailedParse(t *testing.T) {
	var out strings.Builder
	w := writer.New(io.Discard, writer.Indent(" "))
	is.New(t).True(sax.ParseBytes([]byte("<a xmlns='u'><b>"), w) != nil)
	w.Reset(&out)
	is.New(t).NoErr(sax.ParseBytes([]byte("<a><b/></a>"), w))
	is.New(t).Equal(out.String(), "<a>\n <b/>\n</a>\n")
}

func TestDeclarationsAfterAnUnreadEntityAreKept(t *testing.T) {
	const doc = `<!DOCTYPE a [<!ENTITY % p SYSTEM "p">%p;<!ENTITY e "1"><!ATTLIST a k CDATA "d">]><a>&e;</a>`
	copied := rewrite(t, doc)
	files := sax.Resolver(entities.FS(fstest.MapFS{"p": {}}))
	is.New(t).Equal(xmltest.Parse(copied, xmltest.Content, files).String(), `<a k="d"> "1" </a>`)
}

func TestLeadingZeroWidthSpaceIsNoMark(t *testing.T) {
	var out strings.Builder
	is.New(t).NoErr(sax.ParseBytes([]byte("&#xFEFF;x"), writer.New(&out), sax.Fragment()))
	is.New(t).Equal(xmltest.Parse(out.String(), xmltest.Content, sax.Fragment()).String(), `"\ufeffx"`)
}

func TestKnownAttributesAreStillChecked(t *testing.T) {
	k, l := handler.Name{Local: "k"}, handler.Name{Local: "l"}
	for value, want := range map[string]string{"v": `"v"`, "123<": `"123&lt;"`, "a long value\"": `"a long value&quot;"`, "\x00": ""} {
		var out strings.Builder
		w, e := writer.New(&out), element("", "", "a", k, l)
		is.New(t).NoErr(w.StartElement(e))
		e.Attrs[1].Value = []byte(value)
		err := errors.Join(w.StartElement(e), w.Flush())
		is.New(t).Equal(err != nil, want == "")
		is.New(t).True(err != nil || strings.HasSuffix(out.String(), " l="+want))
		is.New(t).True(w.StartElement(element("", "", "a", k, k)) != nil)
	}
}

func TestNoAllocationForAnEvent(t *testing.T) {
	doc := []byte(`<r xmlns:p="u">` + strings.Repeat(`<p:a xmlns:q="v" k="&lt;" q:l="é">text &amp; more<!--c--><b k="1"/></p:a>`, 1000) + "</r>")
	p := sax.NewParser(writer.New(io.Discard))
	copyAll := func() { is.New(t).NoErr(p.Parse(bytes.NewReader(doc))) }
	copyAll()
	is.New(t).True(testing.AllocsPerRun(3, copyAll) < 10)
}
