package sax_test

import (
	"errors"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/sax"
)

// advised holds the options that need nothing but their name.
var advised = func() map[string]sax.Option {
	all := map[string]sax.Option{
		"sax.Fragment": sax.Fragment(), "sax.MultipleDocuments": sax.MultipleDocuments(), "sax.NoNamespaces": sax.NoNamespaces(),
		"sax.Encoding": sax.Encoding("ISO-8859-1"),
	}
	for i, name := range strings.Fields(`LeadingSpace ControlChars SurrogatePairs BareAmpersand HTMLEntities BadBytes SkipDTD
		UnboundPrefix LeadingJunk TrailingJunk BareLessThan CommentDashes`) {
		all["sax.Repair(sax."+name+")"] = sax.Repair(1 << i)
	}
	return all
}()

// checkHint holds that each option that doc's error names gets past that error.
func checkHint(t *testing.T, doc string, opts ...sax.Option) (hinted bool) {
	t.Helper()
	fault := xmltest.Parse(doc, xmltest.Content, opts...).Fault()
	for name := range strings.SplitSeq(fault.Option, " or ") {
		option, known := advised[name]
		if !known {
			continue
		}
		hinted = true
		next := xmltest.Parse(doc, xmltest.Content, append(opts, option)...).Fault()
		if next.Offset == fault.Offset && next.Message == fault.Message {
			t.Errorf("%.400q\nfails with %v\nand then   %v", doc, fault, next)
		}
	}
	return hinted
}

var junk = []string{
	"Notice: x in <b>y</b>\n", "\uFEFF", "\n", "\x00\x00", "]]>]]>", "text", "<b/>", "<?xml version='1.0'?>", "<?xml version='1.0'?><c/>",
	"</old></tail>", "&", "&eacute;", "\xe9", "<!-- -- -->", "<a@b>", "1 < 2", "<z:a/>", "&#0;", "&#xD83D;&#xDE00;", "<!DOCTYPE a>", "<![CDATA[]]>",
}

func messyDocument(random *rand.Rand) string {
	doc := xmltest.RandomDocument(random, random.IntN(200))
	at := []int{0, len(doc), random.IntN(len(doc)), strings.LastIndex(doc, "</r>")}[random.IntN(4)]
	if random.IntN(4) == 0 {
		return xmltest.Damage(random, doc)
	}
	return doc[:at] + junk[random.IntN(len(junk))] + doc[at:]
}

func TestHintsGetPastTheirError(t *testing.T) {
	random, hinted := rand.New(rand.NewPCG(10, 10)), 0
	for round := 0; round < 20_000; round++ {
		if checkHint(t, messyDocument(random), optionsFrom(random.Uint32()&random.Uint32()&0x37FFF*uint32(round%2))...) {
			hinted++
		}
	}
	is.New(t).True(hinted > 5000)
}

func TestCutsChangeNoRepairAndNoHint(t *testing.T) {
	random := rand.New(rand.NewPCG(11, 11))
	for round := range 1500 {
		xmltest.ParseInPieces(t, messyDocument(random), []int{1, 1 + random.IntN(40)}, xmltest.All, optionsFrom(random.Uint32()&0x37FFF*uint32(round%3))...)
	}
}

func TestFirstHintLosesLeast(t *testing.T) {
	for doc, want := range map[string]string{
		"banner\n<?xml version='1.0'?><a/>": "sax.Repair(sax.LeadingJunk)",
		"<a/>]]>]]>":                        "sax.Repair(sax.TrailingJunk)",
		"<a/><b/>":                          "sax.MultipleDocuments or sax.Repair(sax.TrailingJunk)",
		"<p:a/>":                            "sax.Repair(sax.UnboundPrefix) or sax.NoNamespaces",
		"<!DOCTYPE a SYSTEM 'http://a/'><a>&eacute;": "sax.Repair(sax.HTMLEntities)",
		"7z\xbc\xaf\x27\x1c":                         "",
	} {
		is.New(t).Equal(xmltest.ParseEveryWay(t, doc, xmltest.Content).Fault().Option, want)
	}
}

func TestErrorWithoutAdvice(t *testing.T) {
	is := is.New(t)
	for _, err := range []error{xmltest.Parse("<a>&</a>", 0).Err, xmltest.Parse("<a><b/></a>", 0, sax.MaxDepth(1)).Err} {
		fault, _ := errors.AsType[*sax.Error](err)
		is.True(strings.Contains(fault.Error(), "sax."))
		is.True(!strings.Contains(fault.WithoutAdvice(), "sax."))
	}
}
