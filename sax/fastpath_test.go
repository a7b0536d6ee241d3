package sax_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/sax"
)

var longName = strings.Repeat("b", 31)

// The fast path takes only tags that have come before, so each shape repeats a few parts, sound and
// not. One byte at a time leaves that path no room, which makes it the scanners' own result.
var fastShapes = map[string]struct {
	subset string
	parts  []string
}{
	"defaults": {`<!ATTLIST b d CDATA "x" t NMTOKENS " 1  2 " p:q CDATA "y" xmlns:z CDATA "z">`,
		[]string{`<b/>`, `<b d="1"/>`, `<b t=" 3  4 "></b>`, `<b t="3" p:q=""/>`, `<b xmlns:z="other" z:q=""/>`, `<b xmlns:p="z"/>`}},
	"sections and comments": {"",
		[]string{"<b><![CDATA[x]]></b>", "<![CDATA[]]]]>", "<![CDATA[\r\n<]]>", "<!--c-->", "<!--\r-->", "text", "]", "]>", "\r", "\n", "<b/>"}},
	"references": {`<!ENTITY w "word"><!ENTITY s "a&#10;b"><!ENTITY n ""><!ENTITY m "<b/>"><!ENTITY r "&w;"><!ENTITY g "]]">`,
		[]string{"<b>&w;</b>", "&s;", "&n;", "&m;", "&r;", "&g;", "&#13;", "&lt;", "&#x1F600;", `<b k="&w;&s;"/>`, `<b k="&#10;&r;&quot;"/>`, "<b k='\r\n'/>"}},
	"declarations": {"",
		[]string{`<b xmlns="1"><b/></b>`, `<b xmlns="2"><p:b/></b>`, `<b xmlns=""/>`, `<p:b xmlns:p="3" p:k=""><p:b p:k=""/></p:b>`, `<p:b p:k=""/>`, `<b xmlns:q="4" q:k="" p:k=""/>`}},
	"names that start alike": {"",
		[]string{"<b/>", "<b></b>", "<bb></bb>", "<b >\n</b>", "<b\n/>", "<b-c k=''/>", "<b k=''/>", "<p:b/>", "<p></p>", "<" + longName + "/>", "<" + longName + "b></" + longName + "b>"}},
	"the prefix xml": {`<!ATTLIST c xml:space (default|preserve) "preserve">`,
		[]string{`<b xml:lang="en"/>`, `<b xml:lang="en" lang="" p:lang=""/>`, `<b xmlns="1" xml:id="i"/>`, `<c xml:lang=""/>`, `<c xml:space=" default"/>`, `<xml:b xml:b=""/>`}},
	"validation": {`<!ELEMENT a (b|c)*><!ELEMENT b (c?)><!ELEMENT c (#PCDATA)><!ATTLIST a xmlns:p CDATA #IMPLIED>
		<!ATTLIST b e (x|y) "x" i ID #IMPLIED r IDREF #IMPLIED f CDATA #FIXED "1"><!ATTLIST c n NMTOKEN #REQUIRED>`,
		[]string{`<b/>`, `<b e="y"> <c n="1">t</c></b>`, `<b e="z"/>`, `<b i="i"/>`, `<b r="j"/>`, `<b f="1"/>`, `<b f="2"/>`, `<c/>`, `<c n="!"/>`, `<b><b/></b>`, "\n", "t", "<!--c-->", "<![CDATA[ ]]>"}},
}

func TestFastPathEqualsTheScanners(t *testing.T) {
	for name, shape := range fastShapes {
		t.Run(name, func(t *testing.T) {
			random, sound := rand.New(rand.NewPCG(12, 12)), 0
			for round := range 120 {
				body := ""
				for range 50 {
					body += shape.parts[random.IntN(len(shape.parts))]
				}
				if round%3 == 0 {
					body = xmltest.Damage(random, body)
				}
				opts := options{sax.AmplificationStart(1 + random.Int64N(20_000)), sax.MaxAmplification(1)}
				if name == "validation" {
					opts = append(opts, sax.Validate())
				}
				kinds := handler.Kind(random.Uint64()&random.Uint64()) | xmltest.Content | handler.KindInvalid
				doc := "<!DOCTYPE a [" + shape.subset + `]><a xmlns:p="urn:p">` + body + "</a>" + strings.Repeat(" ", 200)
				if xmltest.ParseInPieces(t, doc, []int{1, 23, 400}, kinds, opts...).Err == nil {
					sound++
				}
			}
			is.New(t).True(sound > 0)
		})
	}
}

// The fast path looks past the input's end, into padding, which must never complete a token.
func TestFastPathEqualsTheScannersAtEveryEnd(t *testing.T) {
	const parts = "<b k='v' l=\"&lt;&w;\" >t\r\n&#65;&w;<![CDATA[]]>]]<!--c--><?i?></b>\n<b/>é<b></b>"
	doc := `<!DOCTYPE a [<!ENTITY w "word">]><a>` + parts + parts + "</a>"
	for end := range len(doc) + 1 {
		for _, kinds := range []handler.Kind{xmltest.Content, xmltest.Markup} {
			err := xmltest.ParseInPieces(t, doc[:end], []int{1, len(doc)}, kinds).Err
			is.New(t).Equal(err == nil, end == len(doc))
		}
	}
}

func TestNothingIsWrittenBehindTheCallersBytes(t *testing.T) {
	is := is.New(t)
	doc, behind := "<a>"+strings.Repeat("<b/>", 2000)+"</a>", strings.Repeat("x", 1000)
	data := []byte(doc + behind)
	is.NoErr(sax.ParseBytes(data[:len(doc)], handler.Base{}))
	is.NoErr(sax.Unmarshal(data[:len(doc)], new(struct{})))
	is.Equal(string(data), doc+behind)
}

// Many distinct names make the parser forget all of them, while it still expects one to come again.
func TestForgottenNamesAreNotExpected(t *testing.T) {
	const scoped = `<r><b xmlns:p="u"><p:c/></b><b xmlns:p="u"><p:c/></b></r>`
	var doc strings.Builder
	doc.WriteString("<a>" + scoped)
	for i := range 40_000 {
		fmt.Fprintf(&doc, "<n k%d=''/>", i)
		if i%10_000 == 0 {
			doc.WriteString(scoped + strings.ReplaceAll(scoped, "p:c", "p:d"))
		}
	}
	doc.WriteString("</a>")
	is.New(t).NoErr(sax.ParseBytes([]byte(doc.String()), handler.Base{}))
}

// The fast path binds a tag's declarations before it knows that it can take the tag.
func TestFastPathUndoesTheDeclarationsOfATagThatItDeclines(t *testing.T) {
	for _, c := range []struct{ taken, declined string }{
		{`<c xmlns:p="u"><b xmlns:q="v" p:k=""/></c>`, `<b xmlns:q="v" p:k=""/>`},
		{`<b xmlns:q="v" xmlns:p="u"/>`, `<b xmlns:q="v" xmlns:p=""/>`},
	} {
		doc := "<?xml version='1.1'?><a>" + strings.Repeat(c.taken, 3) + "<last/>" + c.declined + "</a>" + room
		r := sax.NewReader(strings.NewReader(doc), sax.Repair(sax.UnboundPrefix))
		var ended []string
		afterLast := false
		for e, err := range r.All() {
			is.New(t).NoErr(err)
			switch {
			case e.Kind == handler.KindEndPrefix:
				ended = append(ended, e.Namespace.Prefix)
			case afterLast && e.Kind == handler.KindStartElement:
				r.Listen(handler.KindEndPrefix)
			}
			afterLast = afterLast || e.Name.Local == "last"
		}
		is.New(t).Equal(ended, []string{"p", "q"})
	}
}
