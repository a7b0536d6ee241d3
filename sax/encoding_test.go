package sax_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/matryer/is"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
	"golang.org/x/text/unicode/norm"

	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/lexer"
	"github.com/saxifrage-xml/saxifrage/sax"
)

var (
	utf16LE = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	utf16BE = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
)

func encode(t *testing.T, e encoding.Encoding, text string) string {
	t.Helper()
	encoded, err := e.NewEncoder().String(text)
	is.New(t).NoErr(err)
	return encoded
}

func declared(name string) string { return `<?xml version="1.0" encoding="` + name + `"?>` }

func TestEncodings(t *testing.T) {
	for _, c := range []struct {
		names, text string
		encoding    encoding.Encoding
	}{
		{"UTF-8 utf8 UTF_8", "é😀\uFFFD", unicode.UTF8},
		{"UTF-16 utf-16le UTF16 ISO-10646-UCS-2 unicode", "é語😀", utf16LE},
		{"UTF-16 UTF-16BE", "é語😀", utf16BE},
		{"UTF-32 UTF-32LE ISO-10646-UCS-4", "é😀", utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)},
		{"UTF-32BE ucs4", "é😀", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
		{"US-ASCII ascii ANSI_X3.4-1968", "plain", charmap.ISO8859_1},
		{"ISO-8859-1 latin1 Latin-1 iso8859_1 ISO_8859-1 l1 cp819", "é\u0080", charmap.ISO8859_1},
		{"ISO-8859-2 latin2", "ž", charmap.ISO8859_2},
		{"ISO-8859-8 ISO-8859-8-I ISO-8859-8-E", "ש", charmap.ISO8859_8},
		{"ISO-8859-11 TIS-620 windows-874", "ก", charmap.Windows874},
		{"ISO-8859-15 latin9 Latin-9", "€", charmap.ISO8859_15},
		{"ISO-8859-16", "ș", charmap.ISO8859_16},
		{"windows-1252 cp1252 CP-1252 Windows1252 x-cp1252", "€é", charmap.Windows1252},
		{"windows-1251 win-1251", "мир", charmap.Windows1251},
		{"KOI8-R koi8r", "мир", charmap.KOI8R},
		{"KOI8-U", "їж", charmap.KOI8U},
		{"IBM866 cp866", "мир", charmap.CodePage866},
		{"macintosh MacRoman x-mac-roman", "é", charmap.Macintosh},
		{"Shift_JIS shift-jis SJIS x-sjis cp932 Windows-31J", "表示ｱ", japanese.ShiftJIS},
		{"EUC-JP eucjp", "表示", japanese.EUCJP},
		{"ISO-2022-JP", "表示x表", japanese.ISO2022JP},
		{"EUC-KR ks_c_5601-1987 cp949", "한글", korean.EUCKR},
		{"GBK GB2312 cp936", "汉字", simplifiedchinese.GBK},
		{"GB18030", "汉😀\uFFFD", simplifiedchinese.GB18030},
		{"Big5 big-5 cp950", "漢字", traditionalchinese.Big5},
		{"IBM037 cp037 ebcdic-cp-us IBM-037", "é[", charmap.CodePage037},
		{"IBM1047 cp1047", "é[", charmap.CodePage1047},
		{"IBM01140 cp1140 ibm-1140", "€", charmap.CodePage1140},
	} {
		for name := range strings.FieldsSeq(c.names) {
			t.Run(name, func(t *testing.T) {
				is := is.New(t)
				text := strings.Repeat(c.text+"\n", 900) // enough for the window to move on
				doc := encode(t, c.encoding, declared(name)+"<a>"+text+"</a>x")
				log := xmltest.ParseInPieces(t, doc, []int{1, 1001}, xmltest.Content)
				is.Equal(log.String(), fmt.Sprintf("<a> %q </a>", text))
				last := len(encode(t, c.encoding, "xx")) - len(encode(t, c.encoding, "x"))
				is.Equal(log.Fault().Position, lexer.Position{Line: 901, Column: 5, Offset: int64(len(doc) - last)})
			})
		}
	}
}

func TestEncodingFaults(t *testing.T) {
	for name, c := range map[string]struct {
		doc  string
		code lexer.Code
	}{
		"unknown":                   {declared("x-moon") + "<a/>", lexer.UnknownEncoding},
		"registered with no table":  {declared("ISO-2022-KR") + "<a/>", lexer.UnknownEncoding},
		"UTF-16 in name only":       {declared("UTF-16") + "<a/>", lexer.EncodingMismatch},
		"EBCDIC in name only":       {declared("IBM037") + "<a/>", lexer.EncodingMismatch},
		"against the mark":          {"\uFEFF" + declared("latin1") + "<a/>", lexer.EncodingMismatch},
		"the other byte order":      {encode(t, utf16LE, declared("UTF-16BE")+"<a/>"), lexer.EncodingMismatch},
		"UTF-16 with nothing to go": {encode(t, utf16LE, "<a/>"), lexer.EncodingMismatch},
		"ASCII is not windows-1252": {declared("US-ASCII") + "<a>\xe9</a>", lexer.InvalidBytes},
		"a gap in a code page":      {declared("ISO-8859-3") + "<a>\xa5</a>", lexer.InvalidBytes},
		"half of Shift_JIS":         {declared("Shift_JIS") + "<a>\x81 </a>", lexer.InvalidBytes},
		"cut-off Shift_JIS":         {declared("Shift_JIS") + "<a/>\x81", lexer.InvalidBytes},
		"a bad escape":              {declared("ISO-2022-JP") + "<a>\x1b(Z</a>", lexer.InvalidBytes},
		"a bad trail byte":          {declared("ISO-2022-JP") + "<a>\x1b$B$\x7f\x1b(B</a>", lexer.InvalidBytes},
		"a lone surrogate":          {"\xff\xfe<\x00a\x00>\x00\x00\xd8<\x00", lexer.InvalidBytes},
		"an odd byte of UTF-16":     {encode(t, utf16LE, "\uFEFF<a/>") + "\n", lexer.InvalidBytes},
	} {
		t.Run(name, func(t *testing.T) { is.New(t).Equal(xmltest.ParseEveryWay(t, c.doc, xmltest.All).Fault().Code, c.code) })
	}
}

func TestEncodingFromOutside(t *testing.T) {
	custom := sax.Decoder(func(name string) encoding.Encoding {
		return map[string]encoding.Encoding{"x-own": charmap.ISO8859_1, "x-wide": japanese.EUCJP}[name]
	})
	for name, c := range map[string]struct {
		doc    string
		option sax.Option
	}{
		"with no declaration":     {"<a>\xe9</a>", sax.Encoding("windows-1252")},
		"over the declaration":    {declared("UTF-16") + "<a>é</a>", sax.Encoding("utf-8")},
		"under the mark":          {"\uFEFF<a>é</a>", sax.Encoding("latin1")},
		"unknown, under the mark": {"\uFEFF<a>é</a>", sax.Encoding("x-moon")},
		"over a garbled name":     {declared("utf 8") + "<a>é</a>", sax.Encoding("utf-8")},
		"an index and the mark": {"\uFEFF" + declared("UTF-8") + "<a>é</a>", sax.Decoder(func(name string) encoding.Encoding {
			e, _ := ianaindex.IANA.Encoding(name)
			return e
		})},
		"with the order seen":  {encode(t, utf16LE, "<a>é</a>"), sax.Encoding("UTF-16")},
		"a table of one's own": {declared("x-own") + "<a>\xe9</a>", custom},
		"a decoder of its own": {encode(t, japanese.EUCJP, declared("x-wide")+"<a>é</a>"), custom},
	} {
		t.Run(name, func(t *testing.T) {
			is.New(t).Equal(xmltest.ParseEveryWay(t, c.doc, xmltest.Content, c.option).String(), `<a> "é" </a>`)
		})
	}
}

func TestRareCharactersAndAliases(t *testing.T) {
	for _, c := range [][3]string{
		{"ISO-2022-JP", "\x1b(J\\~\x1b(B", "¥‾"}, {"windows-31J", "\xf0\x40", "\uE000"}, {"GB18030", "\xaa\xa1", "\uE000"},
		{"csISOLatinCyrillic", "\xb0", "А"}, {"iso-ir-100", "\xe9", "é"}, {"MS_Kanji", "\x95\x5c", "表"}, {"csKOI8R", "\xe1", "А"},
	} {
		is.New(t).Equal(xmltest.ParseEveryWay(t, declared(c[0])+"<a>"+c[1]+"</a>", xmltest.Content).String(), fmt.Sprintf("<a> %q </a>", c[2]))
	}
}

// A transformed encoding decodes through a transformer of the test's.
type transformed struct {
	encoding.Encoding
	transformer transform.Transformer
}

func (e transformed) NewDecoder() *encoding.Decoder {
	return &encoding.Decoder{Transformer: e.transformer}
}

func withDecoder(transformer transform.Transformer) options {
	lookUp := func(string) encoding.Encoding { return transformed{encoding.Nop, transformer} }
	return options{sax.Fragment(), sax.Encoding("x-own"), sax.Decoder(lookUp)}
}

func TestOwnDecoderIsFlushed(t *testing.T) {
	is.New(t).Equal(xmltest.ParseEveryWay(t, "price 100", xmltest.Content, withDecoder(norm.NFC)...).String(), `"price 100"`)
}

func TestOwnDecodersErrorIsReachable(t *testing.T) {
	is.New(t).True(errors.Is(xmltest.Parse("<a>\xff</a>", xmltest.Content, withDecoder(encoding.UTF8Validator)...).Err, encoding.ErrInvalidUTF8))
}

func TestEveryPartOfISO8859HasTheC1Controls(t *testing.T) {
	for _, name := range []string{"ISO-8859-8", "ISO-8859-8-I", "ISO-8859-8-E", "ISO-8859-6-I", "ISO-8859-6-E", "logical"} {
		var text string
		is.New(t).NoErr(sax.Unmarshal([]byte(declared(name)+"<a>\x85</a>"), &text))
		is.New(t).Equal(text, "\u0085")
	}
}
