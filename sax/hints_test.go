package sax_test

import (
	"archive/tar"
	"errors"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/handler"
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
		UnboundPrefix LeadingJunk TrailingJunk BareLessThan CommentDashes UnknownEntities RepeatedAttributes WrongLabel`) {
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
	"&unknown;", "<a k='1' k='2'/>", "<a xmlns:y='u' xmlns:z='u' y:k='1' z:k='2'/>", "<?xml version='1.0' encoding='utf-16'?>", "<?xml version='1.0' encoding='ascii'?>",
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
		if checkHint(t, messyDocument(random), optionsFrom(random.Uint32()&random.Uint32()&0x3837FFF*uint32(round%2))...) {
			hinted++
		}
	}
	is.New(t).True(hinted > 5000)
}

func TestCutsChangeNoRepairAndNoError(t *testing.T) {
	random := rand.New(rand.NewPCG(11, 11))
	for round := range 1500 {
		xmltest.ParseInPieces(t, messyDocument(random), []int{1, 1 + random.IntN(40)}, xmltest.All, optionsFrom(random.Uint32()&0x3837FFF*uint32(round%3))...)
	}
}

func TestFirstHintLosesLeast(t *testing.T) {
	for doc, want := range map[string]string{
		"banner\n<?xml version='1.0'?><a/>": "sax.Repair(sax.LeadingJunk)",
		"<a/>]]>]]>":                        "sax.Repair(sax.TrailingJunk)",
		"<a/><b/>":                          "sax.MultipleDocuments or sax.Repair(sax.TrailingJunk)",
		"<p:a/>":                            "sax.Repair(sax.UnboundPrefix) or sax.NoNamespaces",
		"<!DOCTYPE a SYSTEM 'http://a/'><a>&eacute;":        "sax.Repair(sax.HTMLEntities)",
		"7z\xbc\xaf\x27\x1c":                                "",
		"<!DOCTYPE a SYSTEM 'a.dtd'><a p:k=''/>":            "sax.Resolver or sax.Repair(sax.UnboundPrefix) or sax.NoNamespaces",
		"\uFEFF<?xml version='1.0' encoding='latin1'?><a/>": "sax.Repair(sax.WrongLabel) or sax.Encoding",
		"<a>&foo;</a>":     "sax.Repair(sax.UnknownEntities)",
		"<a k='1' k='2'/>": "sax.Repair(sax.RepeatedAttributes)",
		"<?xml version='1.0' encoding='ascii'?><a>\x93</a>": "sax.Encoding or sax.Repair(sax.WrongLabel) or sax.Repair(sax.BadBytes)",
	} {
		is.New(t).Equal(xmltest.ParseEveryWay(t, doc, xmltest.Content).Fault().Option, want)
	}
}

func TestBinaryFormatsGetNoRepair(t *testing.T) {
	var tarred strings.Builder
	w := tar.NewWriter(&tarred)
	is.New(t).NoErr(w.WriteHeader(&tar.Header{Name: "a.xml", Size: 4}))
	_, err := w.Write([]byte("<a/>"))
	is.New(t).NoErr(errors.Join(err, w.Close()))
	for name, doc := range map[string]string{"tar": tarred.String(), "RAR": "Rar!\x1a\x07\x00<a/>", "ar": "!<arch>\n<a/>", "JPEG": "\xff\xd8\xff<a/>"} {
		fault := xmltest.ParseEveryWay(t, doc, xmltest.Content).Fault()
		is.New(t).Equal(fault.Option, "")
		contains(t, fault.Message, name)
	}
}

func TestWarningOfAWrongLabel(t *testing.T) {
	for content, likely := range map[string]string{
		"\x93a\x94": "windows-1252", "caf\xe9\x92s": "windows-1252", "\xe2\x80\x9ca\xe2\x80\x9d": "UTF-8", "\xc3\x89": "UTF-8", "caf\xe9": "",
	} {
		is := is.New(t)
		doc := declared("ISO-8859-1") + "<a>" + strings.Repeat("<b>text</b>", 30) + "<c>" + content + "</c>" + strings.Repeat("<b>text</b>", 30) + "</a>"
		plain := xmltest.Parse(doc, xmltest.Content|xmltest.Reports)
		is.Equal(len(plain.Problems), 0)
		is.Equal(len(xmltest.Parse(doc, xmltest.Reports, sax.EncodingWarnings(), sax.Encoding("latin1")).Problems), 0)
		is.Equal(xmltest.Parse(doc, xmltest.Content, sax.EncodingWarnings()).String(), plain.String())
		warnings := xmltest.ParseEveryWay(t, doc, xmltest.Reports, sax.EncodingWarnings()).Problems
		is.Equal(len(warnings), min(len(likely), 1))
		if likely != "" {
			contains(t, warnings[0].Message, "probably in "+likely)
		}
	}
}

func TestWrongLabel(t *testing.T) {
	for doc, want := range map[string]string{
		declared("UTF-16") + "<a>é</a>":                        `warning(1:31 encoding/mismatch) <a> "é" </a>`,
		"\uFEFF" + declared("latin1") + "<a>é</a>":             `warning(1:31 encoding/mismatch) <a> "é" </a>`,
		xmltest.Encode("UTF-16", declared("UTF-8")+"<a>é</a>"): `warning(1:31 encoding/mismatch) <a> "é" </a>`,
		declared("latin1") + "<a>\xe9\x93\x81\x94</a>":         `<a> warning(1:44 encoding/doubtful) "é“\u0081”" </a>`,
		declared("ascii") + "<a>\xe9\x80</a>":                  `<a> warning(1:42 encoding/doubtful) "é€" </a>`,
		declared("latin1") + "<a>\xe9</a>":                     `<a> "é" </a>`,
	} {
		log := xmltest.ParseEveryWay(t, doc, xmltest.Content|xmltest.Reports, sax.Repair(sax.WrongLabel))
		is.New(t).NoErr(log.Err)
		is.New(t).Equal(log.String(), want)
	}
}

func TestKeepUnreadReferences(t *testing.T) {
	const doc = `<!DOCTYPE a SYSTEM "a" [<!ENTITY x SYSTEM "x"><!ENTITY in "(&u;)"><!ATTLIST a d CDATA "&d;">]><a k="&ouml;l&in;">J&uuml;rg&x;&in;</a>`
	var text, values []string
	h := &handler.Funcs{
		OnStartElement: func(e *handler.Element) error {
			values = []string{string(e.Attrs[0].Value), string(e.Attrs[1].Value)}
			return nil
		},
		OnCharacters: func(piece []byte) error {
			text = append(text, string(piece))
			return nil
		},
	}
	is := is.New(t)
	is.True(sax.ParseBytes([]byte(doc), h, sax.KeepUnreadReferences()) != nil) // no one listens
	h.OnSkippedEntity = func(handler.Entity, *sax.Error) error { return nil }
	is.NoErr(sax.ParseBytes([]byte(doc), h, sax.KeepUnreadReferences()))
	is.Equal(values, []string{"&ouml;l(&u;)", "&d;"})
	is.Equal(strings.Join(text, ""), "J&uuml;rg&x;(&u;)")
}

func TestErrorWithoutAdvice(t *testing.T) {
	is := is.New(t)
	for _, err := range []error{xmltest.Parse("<a>&</a>", 0).Err, xmltest.Parse("<a><b/></a>", 0, sax.MaxDepth(1)).Err} {
		fault, _ := errors.AsType[*sax.Error](err)
		is.True(strings.Contains(fault.Error(), "sax."))
		is.True(!strings.Contains(fault.WithoutAdvice(), "sax."))
	}
}
