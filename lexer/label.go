package lexer

import (
	"unicode/utf8"

	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/internal/text/window"
)

// warnOfLabel reports the first byte that speaks against the declared encoding.
func (l *Lexer) warnOfLabel(f *window.Fault) {
	l.In.LabelReported = true
	likely := "windows-1252"
	if isPartOfUTF8(l.In.Text, f.At) {
		likely = "UTF-8"
	}
	warning := l.Errorf(f.At, DoubtfulEncoding, "byte %#x is a control character in %s, which the declaration names; the file is probably in %s",
		f.Bytes, quote.Name(l.In.EncodingName()), likely)
	warning.Option = "sax.Encoding"
	l.warn(warning)
}

// isPartOfUTF8 reports whether the bytes behind text, which was read as ISO-8859-1, form a
// character of UTF-8 around index at.
func isPartOfUTF8(text []byte, at int) bool {
	start := at
	for range utf8.UTFMax - 1 {
		before, size := utf8.DecodeLastRune(text[:start])
		start -= size
		if utf8.RuneStart(byte(before)) {
			break
		}
	}
	var source []byte
	for _, r := range string(text[start:min(len(text), start+2*utf8.UTFMax)]) {
		source = append(source, byte(r))
	}
	_, size := utf8.DecodeRune(source)
	return size > utf8.RuneCount(text[start:at]) && size > 1
}
