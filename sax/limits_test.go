package sax_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/lexer"
	"github.com/saxifrage-xml/saxifrage/sax"
)

func each(format string, n int) string {
	var b strings.Builder
	for i := range n {
		b.WriteString(strings.NewReplacer("{i}", fmt.Sprint(i), "{j}", fmt.Sprint(i+1)).Replace(format))
	}
	return b.String()
}

func TestLimitsAreExact(t *testing.T) {
	const limit = 150
	x := func(n int) string { return strings.Repeat("x", n) }
	for name, c := range map[string]struct {
		code   lexer.Code
		option sax.Option
		doc    func(n int) string
	}{
		"depth":       {lexer.DepthLimit, sax.MaxDepth(limit), func(n int) string { return strings.Repeat("<a>", n) + strings.Repeat("</a>", n) }},
		"tag":         {lexer.TokenSizeLimit, sax.MaxTokenSize(limit), func(n int) string { return "<r><a k='" + x(n-9) + "'/></r>" }},
		"comment":     {lexer.TokenSizeLimit, sax.MaxTokenSize(limit), func(n int) string { return "<a/><!--" + x(n-7) + "-->" }},
		"instruction": {lexer.TokenSizeLimit, sax.MaxTokenSize(limit), func(n int) string { return "<a/><?p " + x(n-6) + "?>" }},
		"declaration": {lexer.TokenSizeLimit, sax.MaxTokenSize(limit), func(n int) string { return "<!DOCTYPE a [<!ENTITY e '" + x(n-14) + "'>]><a/>" }},
		"text":        {lexer.TokenSizeLimit, sax.MaxTokenSize(limit), func(n int) string { return "<a>" + x(n) + "</a>" }},
		"joined text": {lexer.TokenSizeLimit, sax.MaxTokenSize(limit), func(n int) string { return "<a>" + strings.Repeat("<![CDATA[x]]>", n) + "</a>" }},
		"name":        {lexer.NameSizeLimit, sax.MaxNameSize(limit), func(n int) string { return "<" + x(n) + "/>" }},
		"digits":      {lexer.NameSizeLimit, sax.MaxNameSize(limit), func(n int) string { return "<a>&#" + strings.Repeat("0", n-1) + "9;</a>" }},
		"attributes":  {lexer.AttributesLimit, sax.MaxAttributes(limit), func(n int) string { return "<a" + each(" k{i}=''", n) + "/>" }},
		"defaults":    {lexer.AttributesLimit, sax.MaxAttributes(limit), func(n int) string { return "<!DOCTYPE a [" + each("<!ATTLIST a k{i} CDATA ''>", n) + "]><a/>" }},
		"entities": {lexer.NestingLimit, sax.MaxNesting(limit), func(n int) string {
			return "<!DOCTYPE a [" + each("<!ENTITY e{j} '&e{i};'>", n-1) + fmt.Sprintf("<!ENTITY e0 'x'>]><a k='&e%d;'>&e%[1]d;</a>", n-1)
		}},
		"groups": {lexer.NestingLimit, sax.MaxNesting(limit), func(n int) string {
			return "<!DOCTYPE a [<!ELEMENT a " + strings.Repeat("(", n) + "a" + strings.Repeat(")", n) + ">]><a/>"
		}},
	} {
		t.Run(name, func(t *testing.T) {
			is := is.New(t)
			is.NoErr(xmltest.ParseEveryWay(t, c.doc(limit), xmltest.Content, c.option).Err)
			fault := xmltest.ParseEveryWay(t, c.doc(limit+1), xmltest.Content, c.option).Fault()
			is.Equal(fault.Code, c.code)
			contains(t, fault.Error(), fmt.Sprint("limit of ", limit))
			contains(t, fault.Error(), "raise it with sax.Max")
		})
	}
}

func TestLimitsHoldForNamesFromAnEarlierDocument(t *testing.T) {
	is := is.New(t)
	doc := []byte("<r><name/><name/>" + strings.Repeat(" ", 200) + "</r>")
	for range 20 { // so that a pooled parser is met again
		is.NoErr(sax.ParseBytes(doc, handler.Base{}))
		is.True(sax.ParseBytes(doc, handler.Base{}, sax.MaxNameSize(3)) != nil)
	}
}

func TestSectionNestingAndDTDSize(t *testing.T) {
	is := is.New(t)
	for _, keyword := range []string{"INCLUDE", "IGNORE"} {
		dtd := files("a.dtd", strings.Repeat("<!["+keyword+"[", 5)+strings.Repeat("]]>", 5))
		is.NoErr(xmltest.Parse(doctype+"<a/>", xmltest.All, dtd, sax.MaxNesting(5)).Err)
		is.Equal(xmltest.Parse(doctype+"<a/>", xmltest.All, dtd, sax.MaxNesting(4)).Fault().Code, lexer.NestingLimit)
	}
	is.Equal(xmltest.Parse("<!DOCTYPE a ["+each("<!ENTITY e{i} ''>", 99)+"]><a/>", xmltest.All, sax.MaxDTDSize(999)).Fault().Code, lexer.DTDSizeLimit)
}

func tower(mark, reference string) string {
	return "<!ENTITY " + mark + "e0 ''>" + each("<!ENTITY "+mark+"e{j} '"+strings.Repeat(reference+"e{i};", 10)+"'>", 12)
}

func TestAmplification(t *testing.T) {
	for name, doc := range map[string]string{
		"in text":         "<!DOCTYPE a [" + tower("", "&") + "]><a>&e12;</a>",
		"in an attribute": "<!DOCTYPE a [" + tower("", "&") + "]><a k='&e12;'/>",
		"in a default":    "<!DOCTYPE a [" + tower("", "&") + "<!ATTLIST a k CDATA '&e12;'>]><a/>",
		"in the DTD":      "<!DOCTYPE a [" + tower("% ", "&#37;") + "%e12;]><a/>",
		"by reports":      "<!DOCTYPE a SYSTEM 'empty' [<!ENTITY e '" + strings.Repeat("&u;", 30) + "'>]><a k='" + strings.Repeat("&e;", 30) + "'/>",
		"by defaults":     "<!DOCTYPE a [<!ATTLIST b k CDATA '" + strings.Repeat("x", 2000) + "'>]><a>" + strings.Repeat("<b/>", 999) + "</a>",
		"by rereading":    "<!DOCTYPE a [<!ENTITY e SYSTEM 'big'><!ENTITY f SYSTEM './big'>]><a>" + strings.Repeat("&e;&f;", 200) + "</a>",
		"by matching":     "<!DOCTYPE a [<!ELEMENT a (b?" + strings.Repeat(",b?", 2000) + ")><!ELEMENT b EMPTY>]><a>" + strings.Repeat("<b/>", 2000) + "</a>",
	} {
		t.Run(name, func(t *testing.T) {
			opts := options{sax.AmplificationStart(50_000), sax.MaxAmplification(20), files("big", strings.Repeat("x", 5000), "empty", ""), sax.Validate()}
			log := xmltest.ParseInPieces(t, doc, []int{1, 999}, handler.KindInvalid, opts...)
			is.New(t).Equal(log.Fault().Code, lexer.AmplificationLimit)
		})
	}
}

func TestWhatIsNotAmplification(t *testing.T) {
	doc := "<!DOCTYPE a [<!ENTITY e SYSTEM 'big'>]><a>&e;" + strings.Repeat("&lt;&#65;", 9999) + "</a>"
	is.New(t).NoErr(xmltest.Parse(doc, xmltest.Content, sax.AmplificationStart(1), sax.MaxAmplification(1), files("big", strings.Repeat("x", 99_999))).Err)
}

func TestCancellationDuringExpansion(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	h := &handler.Funcs{OnStartElement: func(*handler.Element) error {
		cancel()
		return nil
	}}
	err := sax.ParseBytes([]byte("<!DOCTYPE a ["+tower("", "&")+"]><a><b k='&e12;'/></a>"), h, sax.Context(ctx), sax.AmplificationStart(1<<62))
	is.New(t).True(errors.Is(err, context.Canceled))
}

func TestBadOptions(t *testing.T) {
	for _, opts := range []options{{sax.MaxDepth(0)}, {sax.MaxDTDSize(-1)}, {sax.Fragment(), sax.MultipleDocuments()}, {sax.UseDTD(new(sax.DTD))}} {
		contains(t, fmt.Sprint(xmltest.ParseEveryWay(t, "<a/>", xmltest.All, opts...).Err), "sax: ")
	}
}

func TestNamesOutliveAFullTable(t *testing.T) {
	is := is.New(t)
	doc := `<p:r xmlns:p="u" xmlns:q="u">` + each(`<n{i} xmlns:z{i}="v{i}"/>`, 20_000)
	is.NoErr(sax.ParseBytes([]byte(doc+"<p:a/></p:r>"), handler.Base{}))
	is.Equal(xmltest.Parse(doc+`<a p:k="" q:k=""/></p:r>`, 0).Fault().Code, lexer.AttributesUnique)
}

func TestManyDefaultsAreInternedOnce(t *testing.T) {
	allocations := func(elements int) float64 {
		doc := []byte("<!DOCTYPE a [" + each("<!ATTLIST b k{i} CDATA ''>", 15_000) + "]><a>" + strings.Repeat("<b/>", elements) + "</a>")
		return testing.AllocsPerRun(1, func() { is.New(t).NoErr(sax.NewParser(handler.Base{}).ParseBytes(doc)) })
	}
	is.New(t).True(allocations(5)-allocations(1) < 1000)
}
