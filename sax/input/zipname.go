package input

import (
	"archive/zip"
	"encoding/binary"
	"hash/crc32"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// zipName returns a member's name in UTF-8 and with slashes. A name that is valid UTF-8 is taken as
// that even without the flag for it, which many programs do not set.
func zipName(header *zip.FileHeader) string {
	name := header.Name
	if unicode, ok := unicodePath(header); ok {
		name = unicode
	} else if !utf8.ValidString(name) {
		name, _ = charmap.CodePage437.NewDecoder().String(name) // every byte has a character
	}
	return strings.ReplaceAll(name, `\`, "/")
}

// unicodePath returns the name in Info-ZIP's Unicode Path field. The field holds a checksum of the
// plain name, so that it is ignored once a program that does not know it has renamed the member.
func unicodePath(header *zip.FileHeader) (name string, ok bool) {
	const (
		sizeAt, dataAt             = 2, 4 // in each extra field
		id, version, crcAt, nameAt = 0x7075, 1, 1, 5
	)
	for extra := header.Extra; len(extra) >= dataAt; {
		end := dataAt + int(binary.LittleEndian.Uint16(extra[sizeAt:]))
		if end > len(extra) {
			break
		}
		data := extra[dataAt:end]
		if binary.LittleEndian.Uint16(extra) == id && len(data) > nameAt && data[0] == version {
			isCurrent := binary.LittleEndian.Uint32(data[crcAt:]) == crc32.ChecksumIEEE([]byte(header.Name))
			return string(data[nameAt:]), isCurrent && utf8.Valid(data[nameAt:])
		}
		extra = extra[end:]
	}
	return "", false
}
