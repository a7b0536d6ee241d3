package charset

import (
	"encoding/binary"
	"slices"
	"unicode/utf16"
	"unicode/utf8"
)

// AppendRune appends r in e, if e can write it so that it is read back alike. Of an encoding with
// shift states it writes only ASCII, as for the initial state.
func (e Encoding) AppendRune(dst []byte, r rune) (_ []byte, ok bool) {
	switch d := e.Decoder.(type) {
	case utf8Decoder:
		return utf8.AppendRune(dst, r), true
	case utf16Decoder:
		var order binary.AppendByteOrder = binary.LittleEndian
		if d.bigEndian {
			order = binary.BigEndian
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			dst = order.AppendUint16(dst, unit)
		}
		return dst, true
	case utf32Decoder:
		return d.appendRune(dst, r), true
	case *byteTable:
		if c := slices.Index(d.spellings[:], spell(r)); c >= 0 && spell(r) != 0 && (!d.relabelled || r < utf8.RuneSelf) {
			return append(dst, byte(c)), true
		}
	case *multiByte:
		return d.appendRune(dst, r)
	}
	return dst, false
}

func (d utf32Decoder) appendRune(dst []byte, r rune) []byte {
	var unit [4]byte
	for significance, place := range d {
		unit[place] = byte(r >> (24 - 8*significance))
	}
	return append(dst, unit[:]...)
}

func (d *multiByte) appendRune(dst []byte, r rune) (_ []byte, ok bool) {
	if r < utf8.RuneSelf && d.pairs != nil {
		return append(dst, byte(r)), true
	}
	encoder := d.encoding.NewEncoder()
	if encoder == nil || encoder.Transformer == nil || d.pairs == nil && r >= utf8.RuneSelf {
		return dst, false
	}
	encoded, err := encoder.Bytes([]byte(string(r)))
	if text, _ := (Encoding{Decoder: d}).DecodeAll(encoded); err != nil || string(text) != string(r) {
		return dst, false
	}
	return append(dst, encoded...), true
}

// DecodeAll returns the text of src, and for each index of it, the one after its end too, the index
// in src where that character starts. Bad bytes become U+FFFD.
func (e Encoding) DecodeAll(src []byte) (text []byte, starts []int) {
	decoder := e.Clone().Decoder
	measurer, measures := decoder.(Measurer)
	add := func(character []byte, start int) {
		text = append(text, character...)
		for len(starts) < len(text) {
			starts = append(starts, start)
		}
	}
	var out Output
	for start := 0; start < len(src); {
		out.Clear()
		used, bad := decoder.Decode(&out, src[start:min(start+4*longestSequence, len(src))])
		end := start + used
		for i, r := range string(out.Text) {
			character := out.Text[i : i+utf8.RuneLen(r)]
			add(character, start)
			if measures {
				start += measurer.SourceLen(character)
			} else {
				start += int(out.Widths[i])
			}
		}
		start = end
		if bad > 0 || used == 0 {
			add([]byte("\uFFFD"), start)
			start += max(bad, 1)
		}
	}
	return text, append(starts, len(src))
}
