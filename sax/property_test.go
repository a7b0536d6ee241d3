package sax_test

import (
	"math/rand/v2"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/lexer"
	"github.com/saxifrage-xml/saxifrage/sax"
)

// One byte at a time leaves no room for a shortcut, so this also holds them equal to the scanners.
func TestCutsChangeNothing(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for round := range 150 {
		doc := xmltest.RandomDocument(random, 1+random.IntN(3000))
		sizes, kinds := []int{1, 1 + random.IntN(300)}, handler.Kind(random.Uint64())|xmltest.Content
		is.New(t).NoErr(xmltest.ParseInPieces(t, doc, sizes, kinds).Err)
		xmltest.ParseInPieces(t, xmltest.Damage(random, doc), sizes, kinds, optionsFrom(random.Uint32()*uint32(round%2))...)
	}
}

// stretch repeats a few bytes of doc, so that tokens span buffers and the window drops text.
func stretch(doc string, at, size, total int) string {
	if doc == "" {
		return doc
	}
	at %= len(doc)
	part := doc[at:min(len(doc), at+1+size)]
	return doc[:at] + strings.Repeat(part, total/len(part)) + doc[at:]
}

func TestCutsChangeNothingOnceTextIsDropped(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 5))
	for round := range 200 {
		doc := xmltest.RandomDocument(random, 1+random.IntN(9000))
		if round%2 == 0 {
			doc = stretch(doc, random.IntN(len(doc)), random.IntN(3), random.IntN(40_000))
		}
		doc = xmltest.Damage(random, doc)
		if round%5 == 0 {
			doc = encode(t, utf16LE, "\uFEFF"+strings.ToValidUTF8(doc, "\x01"))
		}
		xmltest.ParseInPieces(t, doc, []int{1 + random.IntN(5000)}, xmltest.All, optionsFrom(random.Uint32()*uint32(round%3/2))...)
	}
}

func TestFaultFarIntoTheInput(t *testing.T) {
	for _, size := range []int{3000, 7000, 20_000, 300_000} {
		doc := "<a>" + strings.Repeat("<b/>", size/4) + "\x01</a>"
		is.New(t).Equal(xmltest.ParseInPieces(t, doc, []int{999}, 0).Fault().Offset, int64(size+3))
	}
}

func TestPositionsMatchTheirOffsets(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for _, every := range []int{1, 7, 5000} {
		doc := strings.TrimPrefix(xmltest.RandomDocument(random, 400_000), "\uFEFF")
		for name, text := range map[string]string{"as it is": doc, "with no lone CR": strings.NewReplacer("\r\n", "\r\n", "\r", " ").Replace(doc)} {
			r := sax.NewReader(strings.NewReader(text))
			want := lexer.Position{Line: 1, Column: 1}
			n := 0
			for _, err := range r.All() {
				is.New(t).NoErr(err)
				n++
				if n%every != 0 {
					continue
				}
				got, _ := r.Span()
				want = advanceTo(text, want, got.Offset)
				if got != want {
					t.Fatalf("%s: event %d is at %v, want %v", name, n, got, want)
				}
			}
		}
	}
}

func advanceTo(text string, p lexer.Position, offset int64) lexer.Position {
	for ; p.Offset < offset; p.Offset++ {
		switch c := text[p.Offset]; {
		case c == '\n' && p.Offset > 0 && text[p.Offset-1] == '\r':
		case c == '\n' || c == '\r':
			p.Line, p.Column = p.Line+1, 1
		case utf8.RuneStart(c):
			p.Column++
		}
	}
	return p
}

// optionsFrom turns bits into options: twelve repairs, and then the rest. Limits are low, so that
// fuzzing meets them and stays quick.
func optionsFrom(bits uint32) options {
	repairs := sax.Repairs(bits&0xFFF | bits>>23<<12) // the other options lie between
	opts := options{sax.Repair(repairs & sax.AllRepairs), sax.AmplificationStart(20_000), sax.MaxAmplification(5)}
	for i, option := range (options{
		sax.NoNamespaces(), sax.LegacyNames(), sax.StreamText(), sax.Validate(), sax.MultipleDocuments(), sax.Fragment(),
		sax.MaxTokenSize(40), sax.MaxNameSize(6), sax.MaxAttributes(2), sax.StopAfterRoot(), sax.KeepSource(),
	}) {
		if bits>>(12+i)&1 != 0 {
			opts = append(opts, option)
		}
	}
	return opts
}

func FuzzChunking(f *testing.F) {
	random := rand.New(rand.NewPCG(4, 4))
	for range 8 {
		f.Add(xmltest.RandomDocument(random, 300), uint32(0), uint8(99), true, random.Uint32())
	}
	for _, c := range repairCases {
		f.Add(c.doc, uint32(c.repair), uint8(2), true, uint32(0))
	}
	f.Add("\xff\xfe<\x00a\x00/\x00>\x00", uint32(0), uint8(2), false, uint32(0))
	f.Add(declared("ISO-2022-JP")+"<a>\x1b$B$\"\x1b(B</a>", uint32(sax.BadBytes), uint8(2), false, uint32(0))
	f.Add(declared("GB18030")+"<a>\x81\x30\x81\x30</a><b/>", uint32(1<<16), uint8(2), false, uint32(0))
	f.Fuzz(func(t *testing.T, doc string, bits uint32, size uint8, everything bool, stretched uint32) {
		doc = stretch(doc, int(stretched>>16), int(stretched&7), int(stretched&0xFFFF)/3)
		kinds := map[bool]handler.Kind{true: xmltest.All, false: xmltest.Content}[everything]
		xmltest.ParseInPieces(t, doc, []int{1 + int(size)}, kinds, optionsFrom(bits)...)
	})
}

const fuzzDTD = `<!ENTITY % m SYSTEM "m"><!ENTITY % k "INCLUDE"><![%k;[<!ELEMENT a ((b|c)*,(b,c?)?)>]]><![IGNORE[ <![ ]]> ]]>%m;
<!ATTLIST a i ID #IMPLIED r IDREFS #IMPLIED e (x|y) "x" n NOTATION (n) #IMPLIED u ENTITY #IMPLIED><!ENTITY g "<b/>%k;&#38;lt;">`

const fuzzModule = `<?xml encoding="UTF-8"?><!ELEMENT b (#PCDATA|c)*><!ELEMENT c EMPTY><!NOTATION n PUBLIC "n"><!ENTITY u SYSTEM "u" NDATA n>`

// FuzzDTD holds that a DTD loads by itself exactly if it loads as a document's external subset.
func FuzzDTD(f *testing.F) {
	f.Add(fuzzDTD, fuzzModule)
	f.Fuzz(func(t *testing.T, dtd, module string) {
		opts := append(optionsFrom(0), files("a.dtd", dtd, "m", module), sax.DTDWarnings(), sax.SystemID("a.dtd"))
		_, alone := sax.LoadDTD(strings.NewReader(dtd), xmltest.NewLog(xmltest.All), opts...)
		inDocument := xmltest.Parse(doctype+"<z/>", xmltest.All, opts...)
		differs := strings.Contains(dtd+module, "1.1") || strings.Contains(dtd+module, "z") || inDocument.Fault().Class == lexer.Limit || isLimit(alone)
		if (alone == nil) != (inDocument.Err == nil) && !differs {
			t.Fatalf("alone: %v; in a document: %v", alone, inDocument.Err)
		}
	})
}

func isLimit(err error) bool { return (&xmltest.Log{Err: err}).Fault().Class == lexer.Limit }

// FuzzValidator holds that a loaded DTD gives the verdict of the same DTD read as the external subset.
func FuzzValidator(f *testing.F) {
	f.Add(fuzzDTD, `<!ENTITY own "x">`, `<a i="x" r="x y" u="u" n="n"> <b>&own;<c/></b>&g;<c/></a>`)
	f.Add(fuzzDTD, `<!ENTITY % k "IGNORE"><!ELEMENT a ANY>`, `<a e=" y "><![CDATA[]]></a>`)
	f.Fuzz(func(t *testing.T, dtd, subset, body string) {
		doc, resolver := `<!DOCTYPE a SYSTEM "a.dtd" [`+subset+"]>"+body, files("a.dtd", dtd, "m", fuzzModule)
		opts := append(optionsFrom(0), resolver, sax.Validate())
		const kinds = xmltest.Content | handler.KindInvalid | handler.KindIgnorableWhitespace
		want := xmltest.Parse(doc, kinds, opts...)
		loaded, err := sax.LoadDTD(strings.NewReader(dtd), xmltest.NewLog(xmltest.All), append(opts, sax.SystemID("a.dtd"))...)
		if err != nil || isLimit(want.Err) {
			return
		}
		got := xmltest.Parse(doc, kinds, append(opts, sax.UseDTD(loaded))...)
		if difference := xmltest.Diff(append(got.Brief, string(got.Fault().Code)), append(want.Brief, string(want.Fault().Code))); difference != "" && !isLimit(got.Err) {
			t.Fatal(difference)
		}
	})
}

func TestCutsChangeNothingInValidation(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 6))
	parts := []string{"\n ", "\r\n ", "text", "<b></b>", "<b> </b>", "<b><c/></b>", "<c/>", "<c> </c>", "<d></d>", "<d>\n<c/>\n</d>", "<d>x</d>"}
	for range 100 {
		doc := "<!DOCTYPE a [<!ELEMENT a (b,c?,d*)*><!ELEMENT b (#PCDATA)><!ELEMENT c EMPTY><!ELEMENT d (c)>]><a>"
		for range 40 {
			doc += parts[random.IntN(len(parts))]
		}
		xmltest.ParseInPieces(t, doc+"</a>", []int{1}, handler.Kind(random.Uint64())|xmltest.Content, sax.Validate())
	}
}
