package lexer

import (
	"bytes"
	"strings"
)

// otherFormats lists how files start that are often taken for XML.
var otherFormats = []struct{ start, name string }{
	{"{", "JSON"},
	{"[", "JSON"},
	{"PK\x03", "a zip archive (as .docx, .xlsx and .epub files are)" + useInput},
	{"PK\x07", "a zip archive" + useInput},
	{"PK00PK\x03", "a zip archive" + useInput},
	{"PK\x05", "an empty zip archive"},
	{"\x1F", "gzip data" + useInput},
	{"BZh", "bzip2 data" + useInput},
	{"\xFD", "xz data" + useInput},
	{"(\xB5", "Zstandard data" + useInput},
	{"%PDF", "a PDF file"},
	{"\x89", "a PNG image"},
	{"bpli", "a binary property list"},
	{"7z\xBC", "a 7z archive; read it through a pipe from `7z e -so FILE`"},

	// The mark has been read as UTF-8 or Latin-1, or made ASCII, or replaced with UTF-8's.
	{"\uFFFD\uFFFD<\x00", mangledUTF16}, {"\uFFFD\uFFFD\x00", mangledUTF16},
	{"ÿþ<\x00", mangledUTF16}, {"þÿ\x00", mangledUTF16},
	{"??<\x00", mangledUTF16}, {"??\x00", mangledUTF16},
	{"<\x00", mangledUTF16},
}

const (
	useInput           = "; unpack it first, in Go by wrapping the reader in input.NewReader"
	mangledUTF16       = "UTF-16 whose byte order mark has been mangled by a program that took it for another encoding; get the original file"
	longestFormatStart = 8
)

// mayBecomeOtherFormat reports whether more input could make text the start of one of those.
func mayBecomeOtherFormat(text []byte) bool {
	for _, format := range otherFormats {
		if len(text) < len(format.start) && format.start[:len(text)] == string(text) {
			return true
		}
	}
	return false
}

// otherFormat fails if the input, from the current token on, looks like no XML at all.
func (l *Lexer) otherFormat() bool {
	if l.state > inProlog || l.sawMarkup || !l.isDocument {
		return false
	}
	head := l.In.Text[l.Start:]
	start := string(head[:min(len(head), longestFormatStart)])
	if f := l.In.Fault; f != nil && f.Bytes != "" {
		start += f.Bytes
	} else if f != nil {
		start += string(f.Char)
	}
	for _, format := range otherFormats {
		if strings.HasPrefix(start, format.start) {
			l.fail(l.Start, NotXML, "this is not XML: it looks like %s", format.name)
			return true
		}
	}
	return false
}

// binaryFormats lists more formats, whose signatures stand further in or run past the first byte
// that is no text. They are looked for only in the bytes in hand, so they change the hint, not the code.
var binaryFormats = []struct {
	offset          int
	signature, name string
}{
	{257, "ustar", "a tar archive" + useInput},
	{0, "Rar!\x1A\x07", "a RAR archive"},
	{0, "!<arch>\n", "an ar archive"},
	{0, "070701", "a cpio archive"},
	{0, "MSCF\x00", "a cabinet archive"},
	{0, "\x04\x22\x4D\x18", "LZ4 data"},
	{0, "LZIP\x01", "lzip data"},
	{0, "\x5D\x00\x00", "LZMA data"},
	{1, "\x2A\x4D\x18", "Zstandard data" + useInput},
	{0, "\xD0\xCF\x11\xE0", "an old Office file, such as .doc or .xls"},
	{0, "SQLite format 3", "an SQLite database"},
	{0, "PAR1", "a Parquet file"},
	{6, "OSMHeader", "OpenStreetMap's PBF format"},
	{0, "\x03\x00\x08\x00", "Android's binary XML"},
	{0, "\x7FELF", "a program"},
	{0, "MZ\x90\x00", "a Windows program, such as a self-extracting archive"},
	{0, "\xFF\xD8\xFF", "a JPEG image"},
	{0, "GIF8", "a GIF image"},
}

// binaryFormat names the one of those that the input starts as, if any. Many hold XML among their
// bytes, so a repair would seem to work, and lose the rest.
func (l *Lexer) binaryFormat() string {
	if l.state > inProlog || l.sawMarkup || !l.isDocument {
		return ""
	}
	source := l.In.SourceFrom(l.Start)
	for _, format := range binaryFormats {
		if len(source) > format.offset && bytes.HasPrefix(source[format.offset:], []byte(format.signature)) {
			return format.name
		}
	}
	return ""
}
