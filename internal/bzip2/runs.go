package bzip2

import (
	"encoding/binary"
	"math/bits"
)

// In a block's text, four equal bytes are followed by a count of further ones.
const (
	runPrefix = 4
	maxRun    = runPrefix + 255
)

const (
	lowBits  = 0x0101010101010101
	highBits = 0x8080808080808080
)

// expandRuns copies src to dst with its runs written out, until src is empty or dst is nearly full.
// It returns what it has written and what is left of src.
func expandRuns(dst, src []byte) (written, rest []byte) {
	const (
		readAhead  = 8 + runPrefix  // a run's count, if it starts at a word's last byte
		writeAhead = 8 + maxRun + 8 // likewise, and runs are written in whole words
	)
	in, out := 0, 0
	for in+readAhead <= len(src) && out+writeAhead <= len(dst) {
		window := (*[readAhead]byte)(src[in:])
		word := binary.LittleEndian.Uint64(window[:])
		binary.LittleEndian.PutUint64(dst[out:], word)

		// A byte of differs is zero where a run starts.
		differs := word ^ binary.LittleEndian.Uint64(window[1:])
		differs |= word ^ binary.LittleEndian.Uint64(window[2:])
		differs |= word ^ binary.LittleEndian.Uint64(window[3:])
		starts := (differs - lowBits) &^ differs & highBits
		if starts == 0 {
			in += 8
			out += 8
			continue
		}
		start := bits.TrailingZeros64(starts) / 8
		length := runPrefix + int(window[start+runPrefix])
		fillWords(dst[out+start:], window[start], length)
		in += start + runPrefix + 1
		out += start + length
	}
	for in < len(src) && out+writeAhead <= len(dst) {
		b, length := src[in], 1
		in++
		if next := src[in:]; len(next) >= runPrefix && next[0] == b && next[1] == b && next[2] == b {
			length = runPrefix + int(next[3])
			in += runPrefix
		}
		fillWords(dst[out:], b, length)
		out += length
	}
	return dst[:out], src[in:]
}

// fillWords sets the first n bytes of dst to b, and up to seven more.
func fillWords(dst []byte, b byte, n int) {
	word := uint64(b) * lowBits
	for i := 0; i < n; i += 8 {
		binary.LittleEndian.PutUint64(dst[i:], word)
	}
}
