package sax_test

import (
	"strings"
	"testing"

	"github.com/matryer/is"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/lexer"
	"github.com/saxifrage-xml/saxifrage/sax"
)

var repairCases = []struct {
	repair    sax.Repairs
	doc, want string
}{
	{sax.LeadingSpace, "\n <?xml version='1.0'?><a/>", `warning(1:1 syntax/misplaced-declaration) <a> </a>`},
	{sax.ControlChars, "<a k='\x01'>&#0;\x08&#xD800;</a>",
		`warning(1:7 syntax/legal-character) <a k="�"> warning(1:10 syntax/legal-character) warning(1:14 syntax/legal-character) warning(1:15 syntax/legal-character) "���" </a>`},
	{sax.SurrogatePairs, "<a k='&#55357;&#56832;'>&#xD83D;&#xDE00;</a>", `warning(1:7 syntax/legal-character) <a k="😀"> warning(1:25 syntax/legal-character) "😀" </a>`},
	{sax.BareAmpersand, "<a k='?a&b'>& &#x;&amp;</a>",
		`warning(1:9 syntax/bare-ampersand) <a k="?a&b"> warning(1:13 syntax/bare-ampersand) warning(1:15 syntax/bare-ampersand) "& &#x;&" </a>`},
	{sax.BareAmpersand, "<!DOCTYPE a [<!ENTITY e 'R&D'>]><a>&e;</a>", `warning(1:27 syntax/bare-ampersand) <!ENTITY e "R&#38;amp;D"> <a> "R&D" </a>`},
	{sax.HTMLEntities, "<!DOCTYPE a [<!ENTITY copy 'own'>]><a k='&eacute;'>&copy;&bigstar;</a>",
		`<!ENTITY copy "own"> warning(1:42 syntax/entity-declared) <a k="é"> warning(1:58 syntax/entity-declared) "own★" </a>`},
	{sax.SkipDTD, "<!DOCTYPE a [<!ENTITY e '1'><!ATTLIST a k CDATA 'd' <!-- it's ]> --><!ENTITY f ']>'>]><a>&e;</a>",
		`warning(1:53 syntax/malformed) <a> skipped-entity(e) </a>`},
	{sax.UnboundPrefix, "<a xmlns='u'><p:b q:k='1'/></a>",
		`<{u}a xmlns:="u"> warning(1:19 namespace/prefix-declared) warning(1:15 namespace/prefix-declared) <{p}p:b xmlns:q="q" xmlns:p="p" {q}q:k="1"> </{p}p:b> </{u}a>`},
	{sax.LeadingJunk, "Notice</b>: x\n<?xml version='1.0'?><a/>", `warning(1:1 syntax/misplaced-declaration) <a> </a>`},
	{sax.LeadingJunk, "1 < 2 <a/>", `warning(1:1 syntax/outside-root) <a> </a>`},
	{sax.TrailingJunk, "<a/>\n</older><b>&", `<a> </a> warning(2:1 syntax/element-type-match)`},
	{sax.BareLessThan, "<a>1 < 2 <me@home></a>", `<a> warning(1:6 syntax/malformed) warning(1:10 syntax/malformed) "1 < 2 <me@home>" </a>`},
	{sax.UnknownEntities, "<a k='&k;'>&notit;</a>", `warning(1:7 syntax/entity-declared) <a k="&k;"> warning(1:12 syntax/entity-declared) "&notit;" </a>`},
	{sax.RepeatedAttributes, "<a k='1' l='2' k='3'/>", `warning(1:16 syntax/unique-att-spec) <a k="1" l="2"> </a>`},
	{sax.RepeatedAttributes, "<a xmlns:p='u' p:k='1' xmlns:q='u' q:k='2' l='3'/>",
		`warning(1:36 namespace/attributes-unique) <a xmlns:p="u" xmlns:q="u" {u}p:k="1" l="3"> </a>`},
	{sax.CommentDashes, "<a><!-- a -- b ---></a>", `<a> warning(1:11 syntax/malformed) </a>`},
	{sax.SkipDTD, "<!DOCTYPE a [<!ENTITY e 'never closed>]>\n<a/>", `warning(2:5 syntax/unexpected-end) <a> </a>`},
	{sax.SkipDTD, "<!DOCTYPE a [<![INCLUDE[ junk ]]> it's ] ><!-- --><a/>", `warning(1:14 syntax/malformed) <a> </a>`},
}

func TestRepairs(t *testing.T) {
	const kinds = xmltest.Content | xmltest.Reports | handler.KindEntityDecl
	encodings := map[string]encoding.Encoding{"UTF-8": unicode.UTF8, "UTF-16LE": utf16LE, "IBM037": charmap.CodePage037}
	for _, c := range repairCases {
		for name, e := range encodings {
			t.Run(name+" "+c.doc, func(t *testing.T) {
				is := is.New(t)
				doc := encode(t, e, c.doc)
				log := xmltest.ParseEveryWay(t, doc, kinds, sax.Repair(c.repair), sax.Encoding(name))
				is.NoErr(log.Err)
				is.Equal(log.String(), c.want)
				is.True(xmltest.Parse(doc, kinds, sax.Encoding(name)).Err != nil)
				if !strings.Contains(c.doc, "<!ENTITY e 'R&D'>") && c.repair&(sax.LeadingSpace|sax.HTMLEntities) == 0 { // SkipDTD, LeadingJunk and UnknownEntities take in those three
					is.True(xmltest.Parse(doc, kinds, sax.Repair(sax.AllRepairs&^c.repair), sax.Encoding(name)).Err != nil) // no other repair allows it
				}
			})
		}
	}
}

func TestLeadingSpaceBeforeAnyEncoding(t *testing.T) {
	for name, e := range map[string]encoding.Encoding{"latin1": charmap.ISO8859_1, "UTF-16": utf16BE, "IBM037": charmap.CodePage037} {
		log := xmltest.ParseEveryWay(t, encode(t, e, "\r\n "+declared(name)+"<a>é</a>"), xmltest.Content, sax.Repair(sax.LeadingSpace))
		is.New(t).Equal(log.String(), `<a> "é" </a>`)
	}
}

func TestBadBytes(t *testing.T) {
	for doc, want := range map[string]string{
		"<a>\xe9 \xe2\x82x\xff</a>":                           `"� �x�"`,
		declared("Shift_JIS") + "<a>\x81 \x95\x5c\x81</a>":    `"� 表�"`,
		declared("GB18030") + "<a>\x81\x30</a>":               `"�0"`,
		declared("US-ASCII") + "<a>\x80</a>":                  `"�"`,
		"\xff\xfe<\x00a\x00>\x00\x00\xd8<\x00/\x00a\x00>\x00": `"�"`,
	} {
		is := is.New(t)
		log := xmltest.ParseEveryWay(t, doc, xmltest.Content|xmltest.Reports, sax.Repair(sax.BadBytes))
		is.NoErr(log.Err)
		is.Equal(log.Brief[len(log.Brief)-2], want)
		is.Equal(len(log.Problems), strings.Count(want, "�"))
		is.Equal(xmltest.Parse(doc, xmltest.Content, sax.Repair(sax.AllRepairs&^(sax.BadBytes|sax.WrongLabel))).Fault().Code, lexer.InvalidBytes)
	}
}

func TestRepairsAllowNothingElse(t *testing.T) {
	for _, doc := range []string{"<a><b></a>", "<a k=1/>", "<!DOCTYPE a [ junk <a/>", "x", "<!DOCTYPE a %b[<a/>", "<a>x", "<a><", "<a><b", "<a></a", "<a><!-- --"} {
		if log := xmltest.ParseEveryWay(t, doc, xmltest.All, sax.Repair(sax.AllRepairs)); log.Err == nil {
			t.Errorf("%q gave %v", doc, log)
		}
	}
}

func TestSoundSubsetIsNotSkipped(t *testing.T) {
	const doc = `<!DOCTYPE a [<!--c--><!ENTITY e "1"><?p d?>]><a>&e;</a>`
	is.New(t).Equal(xmltest.ParseEveryWay(t, doc, xmltest.All, sax.Repair(sax.SkipDTD)).Full, xmltest.Parse(doc, xmltest.All).Full)
}
