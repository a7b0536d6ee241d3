package sax_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/lexer"
	"github.com/saxifrage-xml/saxifrage/sax"
)

func TestErrors(t *testing.T) {
	for _, c := range []struct {
		doc      string
		code     lexer.Code
		at, says string
	}{
		{"", lexer.NotXML, "1:1", "empty"},
		{` {"a": 1}`, lexer.NotXML, "1:2", "JSON"},
		{"PK\x03\x04", lexer.NotXML, "1:1", "zip"},
		{"\x1f\x8b\x08", lexer.NotXML, "1:1", "gzip"},
		{"hello", lexer.OutsideRoot, "1:1", "sax.Fragment"},
		{"<a/>x", lexer.OutsideRoot, "1:5", "after the end"},
		{"<a/><b/>", lexer.OutsideRoot, "1:5", "sax.MultipleDocuments"},
		{"<!-- -->", lexer.UnexpectedEnd, "1:9", "before the root"},
		{"<a>\n<b>x", lexer.UnexpectedEnd, "2:5", "<b> from line 2"},
		{"<a k='", lexer.UnexpectedEnd, "1:7", "inside a tag"},
		{"<a><![CDATA[]]", lexer.UnexpectedEnd, "1:15", "CDATA"},
		{"<!DOCTYPE a [", lexer.UnexpectedEnd, "1:14", "DTD"},
		{"\n<?xml version='1.0'?><a/>", lexer.MisplacedDeclaration, "2:1", "sax.LeadingSpace"},
		{"<?XML version='1.0'?><a/>", lexer.MisplacedDeclaration, "1:1", "lower case"},
		{"<?xml version='2.0'?><a/>", lexer.Malformed, "1:16", `"2.0"`},
		{"<!doctype html><a/>", lexer.Malformed, "1:1", "HTML"},
		{"<a>\n é</b>", lexer.ElementTypeMatch, "2:3", "</b> does not match <a> from line 1"},
		{"<a>1 < 2</a>", lexer.Malformed, "1:7", "&lt;"},
		{"<a k=v/>", lexer.Malformed, "1:6", "quotation mark"},
		{"<a k/>", lexer.Malformed, "1:5", `"="`},
		{"<a k='1'l='2'/>", lexer.Malformed, "1:9", "white space"},
		{"<a k='1' k='2'/>", lexer.UniqueAttSpec, "1:10", `"k"`},
		{"<a k='<'/>", lexer.NoLessThanInAttribute, "1:7", "&lt;"},
		{"<a>]]></a>", lexer.Malformed, "1:4", "]]&gt;"},
		{"<a><!-- -- --></a>", lexer.Malformed, "1:9", `"--"`},
		{"<a>&x</a>", lexer.BareAmpersand, "1:4", "sax.BareAmpersand"},
		{"<a>&#0;</a>", lexer.LegalCharacter, "1:4", "U+0000"},
		{"<a>&#99999999999999999999;</a>", lexer.LegalCharacter, "1:4", "beyond Unicode"},
		{"<a>\x1b</a>", lexer.LegalCharacter, "1:4", "U+001B"},
		{"<a>\uFFFE</a>", lexer.LegalCharacter, "1:4", "U+FFFE"},
		{"<?xml version='1.1'?><a>\u0080</a>", lexer.LegalCharacter, "1:25", "only as a character reference"},
		{"<a>\xe9</a>", lexer.InvalidBytes, "1:4", "sax.Encoding"},
		{"<a/>\xe2\x82", lexer.InvalidBytes, "1:5", "UTF-8"},
		{"<a>&u;</a>", lexer.EntityDeclared, "1:4", "&u;"},
		{"<!DOCTYPE a [<!ATTLIST a k CDATA '&u;'>]><a/>", lexer.EntityDeclared, "1:35", "&u;"},
		{"<!DOCTYPE a SYSTEM 'a.dtd'><a k='&u;'/>", lexer.SkippedEntity, "1:34", `"a.dtd" was not read; to get past this, use sax.Resolver`},
		{"<!DOCTYPE a [<!ENTITY e '&f;'><!ENTITY f '&e;'>]><a>&e;</a>", lexer.NoRecursion, "1:53", `in entity "f"`},
		{"<!DOCTYPE a [<!ENTITY e '&e;'>]><a k='&e;'/>", lexer.NoRecursion, "1:39", "itself"},
		{"<!DOCTYPE a [<!ENTITY e '<b>'>]><a>&e;</b></a>", lexer.UnbalancedEntity, "1:36", "<b>"},
		{"<!DOCTYPE a [<!ENTITY e '</a>'>]><a>&e;", lexer.UnbalancedEntity, "1:37", "</a>"},
		{"<!DOCTYPE a [<!ENTITY e SYSTEM 'e'>]><a k='&e;'/>", lexer.NoExternalEntityReferences, "1:44", "external"},
		{"<!DOCTYPE a [<!ENTITY e SYSTEM 'e' NDATA n>]><a>&e;</a>", lexer.ParsedEntity, "1:49", "unparsed"},
		{"<!DOCTYPE a [<!ENTITY % p 'ANY'><!ELEMENT a %p;>]><a/>", lexer.PEsInInternalSubset, "1:45", "between declarations"},
		{"<!DOCTYPE a [<!ENTITY % p '<!ELEMENT a'>%p; ANY>]><a/>", lexer.PEBetweenDeclarations, "1:41", "ELEMENT"},
		{"<!DOCTYPE a [<!ELEMENT a (b,c|d)>]><a/>", lexer.Malformed, "1:30", "sax.SkipDTD"},
		{"<a:b:c/>", lexer.QualifiedName, "1:2", "sax.NoNamespaces"},
		{"<?a:b?><a/>", lexer.QualifiedName, "1:3", "colon"},
		{"<p:a/>", lexer.PrefixDeclared, "1:2", "xmlns:p"},
		{"<a p:k=''/>", lexer.PrefixDeclared, "1:4", "p:k"},
		{"<a xmlns:xml='u'/>", lexer.ReservedPrefixes, "1:4", "xml"},
		{"<a xmlns:p=''/>", lexer.NoPrefixUndeclaring, "1:4", "1.1"},
		{"<a xmlns:p='u' xmlns:q='u' p:k='' q:k=''/>", lexer.AttributesUnique, "1:35", "q:k"},
	} {
		t.Run(c.doc, func(t *testing.T) {
			is := is.New(t)
			fault := xmltest.ParseEveryWay(t, c.doc, xmltest.Content).Fault()
			is.Equal(fault.Code, c.code)
			is.Equal(fault.Position.String(), c.at)
			is.True(strings.HasPrefix(string(c.code), fault.Class.String()))
			contains(t, fault.Error(), c.says)
		})
	}
}

func contains(t *testing.T, text, part string) {
	t.Helper()
	if !strings.Contains(text, part) {
		t.Fatalf("%q lacks %q", text, part)
	}
}

// Names that are known, in a place with room to look ahead, are what the shortcuts take.
func TestErrorsAmongKnownNames(t *testing.T) {
	const warm = `<r xmlns:p="u" xmlns:q="u"><s xmlns:z="z"><z:a z:k=""/></s><a k="" l=""></a><a p:k=""/><a q:k=""/><ab/>`
	for tag, code := range map[string]lexer.Code{
		`<a k="" k="">`: lexer.UniqueAttSpec, `<a l="" k="" l="">`: lexer.UniqueAttSpec, `<a p:k="" q:k="">`: lexer.AttributesUnique,
		`<z:a>`: lexer.PrefixDeclared, `<a z:k="">`: lexer.PrefixDeclared, `<a k="<">`: lexer.NoLessThanInAttribute,
		`<a k=""l="">`: lexer.Malformed, `<a k="" / >`: lexer.Malformed, `<a="">`: lexer.Malformed, `<a></ab>`: lexer.ElementTypeMatch,
		`]]>`: lexer.Malformed, `</r><a>`: lexer.OutsideRoot,
	} {
		t.Run(tag, func(t *testing.T) {
			is.New(t).Equal(xmltest.ParseEveryWay(t, warm+tag+strings.Repeat(" ", 200), xmltest.Content).Fault().Code, code)
		})
	}
}

func TestErrorSaysWhereItStands(t *testing.T) {
	is := is.New(t)
	log := xmltest.Parse("<!DOCTYPE a [<!ENTITY e '<c>&u;</c>'>]>\n<a><b>é&e;</b></a>", xmltest.Content, sax.SystemID("f.xml"))
	fault := log.Fault()
	is.Equal(fault.Position, lexer.Position{SystemID: "f.xml", Line: 2, Column: 8, Offset: 48})
	is.Equal(fault.Entity, "e")
	is.Equal(fault.Elements, []string{"a", "b", "c"})
	is.Equal(fmt.Sprint(fault.Excerpt()), "<a><b>é&e;</b></a>")
	is.Equal(log.String(), `<a> <b> "é" <c>`) // no end events are made up
}

func TestStartTagIsRememberedAfterItIsDropped(t *testing.T) {
	doc := "<a>\n\n<b>" + strings.Repeat("<c/>\n", 100_000) + "</a>"
	contains(t, xmltest.Parse(doc, xmltest.Content).Fault().Message, "<b> from line 3")
}

func TestDiagnosticsAreShortAndPrintable(t *testing.T) {
	is := is.New(t)
	long := strings.Repeat("x", 10_000)
	for _, doc := range []string{"<a></" + long + ">", "<a>&" + long + ";</a>", "<!DOCTYPE a SYSTEM '\u009b\n" + long + "'><a>&u;</a>", "<a xmlns:xml='\u202e\u009b'/>"} {
		fault := xmltest.Parse(doc, xmltest.Content, sax.SystemID("\x1b[2J")).Fault()
		text := fault.Error() + fmt.Sprint(fault.Excerpt())
		is.True(fault.Code != "" && len(text) < 1000)
		is.True(!strings.ContainsAny(text, "\x1b\n\u009b\u202e"))
	}
}

func TestNoDoctype(t *testing.T) {
	is := is.New(t)
	is.Equal(xmltest.ParseEveryWay(t, "<!DOCTYPE a><a/>", xmltest.All, sax.NoDoctype()).Fault().Code, lexer.DoctypeRefused)
	is.NoErr(xmltest.Parse("<a/>", xmltest.All, sax.NoDoctype()).Err)
}

func TestLegacyNames(t *testing.T) {
	is := is.New(t)
	is.NoErr(xmltest.Parse("<ሰ/>", xmltest.All).Err)
	is.Equal(xmltest.Parse("<ሰ/>", xmltest.All, sax.LegacyNames()).Fault().Code, lexer.Malformed)
	is.NoErr(xmltest.Parse("<?xml version='1.1'?><ሰ/>", xmltest.All, sax.LegacyNames()).Err)
}

func TestAdviceIsGivenOnlyWhereItHelps(t *testing.T) {
	for _, c := range []struct {
		doc    string
		option sax.Option
		want   string
	}{
		{"<a/>\x1a", nil, "sax.Repair(sax.TrailingJunk)"},
		{"<!DOCTYPE a><a/>x", nil, "sax.Repair(sax.TrailingJunk)"},
		{"<a/>x", sax.MultipleDocuments(), "sax.Repair(sax.TrailingJunk)"},
		{"<!DOCTYPE a [<!\x00", nil, ""},
		{"\uFEFF<a>\xe9</a>", nil, "sax.Repair(sax.BadBytes)"},
		{"\n<?xml version='1.0'?>x", sax.Fragment(), "sax.Repair(sax.LeadingSpace)"},
	} {
		fault := xmltest.ParseEveryWay(t, c.doc, xmltest.All, c.option).Fault()
		is.New(t).True(fault.Code != "")
		is.New(t).Equal(fault.Option, c.want)
	}
}

// Reports share their list of open elements while the names are the same strings. Comparing the
// names' bytes instead would cost their length for every report.
func TestWarningsUnderTheSameElementsShareOneList(t *testing.T) {
	is := is.New(t)
	name := strings.Repeat("n", 60_000)
	doc := strings.Repeat("<"+name+">", 100) + "& & &" + strings.Repeat("</"+name+">", 100)
	var lists [][]string
	h := &handler.Funcs{OnWarning: func(w *sax.Error) error {
		lists = append(lists, w.Elements)
		return nil
	}}
	is.NoErr(sax.Parse(strings.NewReader(doc), h, sax.Repair(sax.BareAmpersand)))
	is.Equal(len(lists), 3)
	is.Equal(len(lists[0]), 100)
	is.True(&lists[0][0] == &lists[2][0])
}
