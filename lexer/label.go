package lexer

import (
	"errors"
	"strings"
	"unicode/utf8"

	"github.com/saxifrage-xml/saxifrage/internal/text/charset"
	"github.com/saxifrage-xml/saxifrage/internal/text/config"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/internal/text/window"
)

// repairLabel answers for a declared encoding that is unknown, or that the first bytes contradict.
func (l *Lexer) repairLabel(at int, cause error) (repaired bool) {
	err := l.encodingError(at, cause)
	switch {
	case errors.Is(cause, charset.ErrUnknown):
	case l.env.Repairing(config.WrongLabel):
		l.encoding = l.In.Reading().Encoding
		err.Option = ""
		return l.repair(config.WrongLabel, at, err, "read as "+l.encoding.Name)
	default:
		err.Option = strings.TrimSuffix(config.WrongLabel.Option()+" or "+err.Option, " or ")
	}
	l.Err = err
	return false
}

// warnOfLabel reports the first byte that speaks against the declared encoding.
func (l *Lexer) warnOfLabel(f *window.Fault) {
	l.In.LabelReported = true
	warning := l.Errorf(f.At, DoubtfulEncoding, "byte %#x is no printable character in %s, which the declaration names", f.Bytes, quote.Name(l.In.EncodingName()))
	switch isUTF8, repaired := l.isPartOfUTF8(f.At), l.env.Repairing(config.WrongLabel); {
	case isUTF8 && repaired:
		warning.Message += "; read as windows-1252, but the file is probably in UTF-8"
		warning.Option = "sax.Encoding"
	case isUTF8:
		warning.Message += "; the file is probably in UTF-8"
		warning.Option = "sax.Encoding"
	case repaired:
		warning.Message += "; read as windows-1252"
	default:
		warning.Message += "; the file is probably in windows-1252"
		warning.Option = "sax.Encoding or " + config.WrongLabel.Option()
	}
	l.warn(warning)
}

// isPartOfUTF8 reports whether the source byte behind a window index belongs to a character of UTF-8.
func (l *Lexer) isPartOfUTF8(at int) bool {
	for before := range utf8.UTFMax {
		source := l.In.SourceFrom(at)
		if utf8.RuneStart(source[0]) || at == 0 {
			_, size := utf8.DecodeRune(source)
			return size > max(before, 1)
		}
		_, size := utf8.DecodeLastRune(l.In.Text[:at])
		at -= size
	}
	return false
}
