package charset

import (
	"errors"
	"fmt"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	xunicode "golang.org/x/text/encoding/unicode"
)

// Custom is the caller's source of encodings. It returns nil for a name it does not know.
type Custom func(name string) encoding.Encoding

// An Encoding is a decoder with the name to show for it.
type Encoding struct {
	Name    string
	Decoder Decoder
}

// UTF8 is the default encoding.
var UTF8 = Encoding{"UTF-8", utf8Decoder{}}

// IsUTF8 reports whether the source needs no transcoding.
func (e Encoding) IsUTF8() bool { return e.Decoder == UTF8.Decoder }

var (
	utf16BE = Encoding{"UTF-16BE", utf16Decoder{bigEndian: true}}
	utf16LE = Encoding{"UTF-16LE", utf16Decoder{}}
	utf32BE = Encoding{"UTF-32BE", utf32Decoder{0, 1, 2, 3}}
	utf32LE = Encoding{"UTF-32LE", utf32Decoder{3, 2, 1, 0}}
)

// spellings maps folded names that the indexes lack, or read in a browser's way, to registered ones.
var spellings = map[string]string{
	"ascii": "US-ASCII", "usascii": "US-ASCII", "646": "US-ASCII",
	"latin0": "ISO-8859-15", "latin9": "ISO-8859-15", "latin7": "ISO-8859-13",
	"shiftjis": "Shift_JIS", "sjis": "Shift_JIS", "cp932": "Shift_JIS", "ms932": "Shift_JIS", "windows31j": "Shift_JIS",
	"eucjp": "EUC-JP", "ujis": "EUC-JP", "iso2022jp": "ISO-2022-JP", "jis": "ISO-2022-JP",
	"euckr": "EUC-KR", "cp949": "EUC-KR", "ms949": "EUC-KR", "uhc": "EUC-KR",
	"gbk": "GBK", "gb2312": "GBK", "euccn": "GBK", "cp936": "GBK", "gb18030": "GB18030",
	"big5": "Big5", "big5hkscs": "Big5", "cp950": "Big5", "ms950": "Big5",
	"koi8r": "KOI8-R", "koi8u": "KOI8-U", "macroman": "macintosh",
	"ebcdic": "IBM037", "ebcdiccpus": "IBM037", "cp37": "IBM037", "cp858": "IBM00858",
	"cp1140": "IBM01140", "cp874": "windows-874", "ms874": "windows-874",
}

// fold lower-cases name and drops its punctuation, and "x-" or a vendor before a code page's number.
func fold(name string) string {
	key := strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return -1
	}, strings.TrimPrefix(strings.ToLower(name), "x-"))
	for _, vendor := range []string{"windows", "win", "ibm"} {
		if number, ok := strings.CutPrefix(key, vendor); ok && strings.Trim(number, "0123456789") == "" {
			return "cp" + number
		}
	}
	return key
}

// respell returns the registered name that the folded key stands for, if it follows a known pattern.
func respell(key string) string {
	if name, ok := spellings[key]; ok {
		return name
	}
	if name, ok := spellings[strings.TrimPrefix(key, "cs")]; ok { // IANA gives each name an alias with "cs"
		return name
	}
	if part, ok := strings.CutPrefix(strings.TrimPrefix(key, "iso"), "8859"); ok {
		return "ISO-8859-" + part
	}
	if number, ok := strings.CutPrefix(key, "cp"); ok {
		if strings.HasPrefix(number, "125") {
			return "windows-" + number
		}
		return "IBM" + number
	}
	return key
}

// lookUp finds the encoding called name. Where the name leaves the byte order open, seen gives it.
func lookUp(name string, seen Encoding, custom Custom) (Encoding, bool) {
	if custom != nil {
		if e := custom(name); e != nil {
			return supplied(name, e), true
		}
	}
	if strings.EqualFold(name, UTF8.Name) {
		return UTF8, true // before fold, which allocates
	}
	key := fold(name)
	if e, ok := unicodeForm(key, seen); ok {
		return e, true
	}
	switch key {
	case "iso885911", "tis620", "cstis620":
		return Encoding{name, thai()}, true
	}
	for _, spelling := range []string{name, respell(key)} {
		// The index knows more names than it has encodings, and returns nil for those.
		if e, _ := ianaindex.IANA.Encoding(spelling); e != nil {
			return registered(name, e, seen)
		}
	}
	if e, err := htmlindex.Get(name); err == nil && e != encoding.Replacement && e != charmap.XUserDefined {
		return registered(name, e, seen)
	}
	return Encoding{}, false
}

// unknownEncoding returns the error for a name that lookUp has not found.
func unknownEncoding(name string) error {
	for _, spelling := range []string{name, respell(fold(name))} {
		if _, err := ianaindex.IANA.Encoding(spelling); err == nil {
			return fmt.Errorf("%w %.40q: %w", ErrUnknown, name, ErrNoDecoder)
		}
	}
	return fmt.Errorf("%w %.40q", ErrUnknown, name)
}

// ErrNoDecoder is wrapped, beside ErrUnknown, by the error for a name that is no mistake.
var ErrNoDecoder = errors.New("it is registered, but no decoder for it is built in; convert the file to UTF-8, with iconv for example")

func supplied(name string, e encoding.Encoding) Encoding {
	if table, ok := e.(*charmap.Charmap); ok {
		return Encoding{name, newByteTable(table.DecodeByte)}
	}
	if e == xunicode.UTF8 {
		return UTF8
	}
	return Encoding{name, schemeOf(e).newDecoder()}
}

func unicodeForm(key string, seen Encoding) (Encoding, bool) {
	switch strings.TrimPrefix(strings.TrimPrefix(key, "cs"), "iso10646") {
	case "utf8", "cp65001", "utf8bom", "utf8sig", "utf8mb4", "unicode11utf8", "unicode20utf8":
		return UTF8, true
	case "utf16be", "ucs2be", "unicodebig", "unicodefffe":
		return utf16BE, true
	case "utf16le", "ucs2le", "unicodelittle", "unicodefeff":
		return utf16LE, true
	case "utf32be", "ucs4be":
		return utf32BE, true
	case "utf32le", "ucs4le":
		return utf32LE, true
	case "utf16", "ucs2", "unicode":
		if _, ok := seen.Decoder.(utf16Decoder); ok {
			return seen, true
		}
		return utf16BE, true
	case "utf32", "ucs4":
		if _, ok := seen.Decoder.(utf32Decoder); ok {
			return seen, true
		}
		return utf32BE, true
	}
	return Encoding{}, false
}

// byteTables holds the *byteTable of each registered name that has been asked for.
var byteTables sync.Map

func registered(name string, e encoding.Encoding, seen Encoding) (Encoding, bool) {
	official, _ := ianaindex.IANA.Name(e) // empty for the few that only browsers know
	if form, ok := unicodeForm(fold(official), seen); ok {
		return form, true
	}
	if table, ok := byteTables.Load(official); ok && official != "" {
		return Encoding{name, table.(*byteTable)}, true
	}
	switch e { // these differ from their base only in how a program shows the text
	case charmap.ISO8859_6E, charmap.ISO8859_6I:
		e = charmap.ISO8859_6
	case charmap.ISO8859_8E, charmap.ISO8859_8I:
		e = charmap.ISO8859_8
	}
	var decode func(byte) rune
	switch table, single := e.(*charmap.Charmap); {
	case official == "US-ASCII":
		decode = func(c byte) rune { return runeIf(c < utf8.RuneSelf, rune(c)) }
	case !single:
		return Encoding{name, schemeOf(e).newDecoder()}, true
	case strings.Contains(official, "8859"):
		decode = withC1(table)
	default:
		decode = table.DecodeByte
	}
	table := newByteTable(decode)
	if official == "US-ASCII" {
		table.label = asciiLabel
	} else if e == charmap.ISO8859_1 {
		table.label = latin1Label
	}
	byteTables.Store(official, table)
	return Encoding{name, table}, true
}

func runeIf(defined bool, r rune) rune {
	if defined {
		return r
	}
	return utf8.RuneError
}

// withC1 gives bytes 80 to 9F their meaning in ISO 8859, which most of x/text's tables leave out.
func withC1(table *charmap.Charmap) func(byte) rune {
	return func(c byte) rune {
		if 0x80 <= c && c <= 0x9F {
			return rune(c)
		}
		return table.DecodeByte(c)
	}
}

var thai = sync.OnceValue(func() *byteTable { return newByteTable(withC1(charmap.Windows874)) })
