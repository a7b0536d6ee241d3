package charset

import (
	"encoding/binary"
	"sync"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// A label is one of the two encodings that files in windows-1252 often declare.
type label uint8

const (
	asciiLabel label = iota + 1
	latin1Label
)

func (e Encoding) label() (_ label, relabelled bool) {
	if table, ok := e.Decoder.(*byteTable); ok {
		return table.label, table.relabelled
	}
	return 0, false
}

// IsASCII reports whether e is the built-in US-ASCII.
func (e Encoding) IsASCII() bool {
	l, relabelled := e.label()
	return l == asciiLabel && !relabelled
}

// IsLatin1 reports whether e is the built-in ISO-8859-1.
func (e Encoding) IsLatin1() bool {
	l, relabelled := e.label()
	return l == latin1Label && !relabelled
}

// IsRelabelled reports whether AsWindows1252 has made e.
func (e Encoding) IsRelabelled() bool {
	_, relabelled := e.label()
	return relabelled
}

var relabelledTables = sync.OnceValue(func() *[latin1Label + 1]byteTable {
	tables := new([latin1Label + 1]byteTable)
	table := newByteTable(func(c byte) rune {
		if r := charmap.Windows1252.DecodeByte(c); r != utf8.RuneError {
			return r
		}
		return rune(c) // five bytes have no character, and stay what ISO-8859-1 makes of them
	})
	for l := range tables {
		tables[l] = *table
		tables[l].label, tables[l].relabelled = label(l), true
	}
	return tables
})

// AsWindows1252 returns e, but US-ASCII and ISO-8859-1 are then read as windows-1252.
func (e Encoding) AsWindows1252() Encoding {
	if l, _ := e.label(); l != 0 {
		e.Decoder = &relabelledTables()[l]
	}
	return e
}

// IndexDoubtful returns the index of the first byte that is no printable character in the declared
// encoding, and may be one in windows-1252; or -1.
func (e Encoding) IndexDoubtful(source []byte) int {
	var last byte = 0xFF
	if l, _ := e.label(); l == latin1Label {
		last = 0x9F
	}
	for i := 0; i < len(source); i++ {
		if i+8 <= len(source) && binary.LittleEndian.Uint64(source[i:])&highBits == 0 {
			i += 7
		} else if utf8.RuneSelf <= source[i] && source[i] <= last {
			return i
		}
	}
	return -1
}
