package sax_test

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/sax"
)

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
				if xmltest.ParseInPieces(t, doc, []int{1, 400}, kinds, opts...).Err == nil {
					sound++
				}
			}
			is.New(t).True(sound > 0)
		})
	}
}
