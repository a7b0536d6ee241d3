package bzip2

import "encoding/binary"

// Each block starts with a marker, at any bit, and so does the end of a stream.
const (
	blockMarker = 0x314159265359
	endMarker   = 0x177245385090
	markerBits  = 48
)

// Wherever a marker stands, it covers two whole bytes that start at a multiple of sampleBits.
const sampleBits = markerBits - 16

// markerPairs is the set of values that those two bytes can have.
var markerPairs = func() (set [1 << 16 / 8]byte) {
	for _, marker := range []uint64{blockMarker, endMarker} {
		for skipped := range sampleBits {
			pair := uint16(marker >> (sampleBits - skipped))
			set[pair/8] |= 1 << (pair % 8)
		}
	}
	return set
}()

// findMarker returns the first marker that lies wholly in data at or after the bit offset from, and
// its offset. The marker is 0 if there is none. What it finds may be there by chance, inside a block.
func findMarker(data []byte, from int) (marker uint64, offset int) {
	const step = sampleBits / 8
	last := 8*len(data) - markerBits
	for i := (from + sampleBits - 1) / sampleBits * step; i+2 <= len(data); i += step {
		pair := binary.BigEndian.Uint16(data[i:])
		if markerPairs[pair/8]&(1<<(pair%8)) == 0 {
			continue
		}
		for bit := max(from, 8*i-sampleBits+1); bit <= min(last, 8*i); bit++ {
			if found := markerSizedAt(data, bit); found == blockMarker || found == endMarker {
				return found, bit
			}
		}
	}
	return 0, 0
}

// markerSizedAt returns the 48 bits at a bit offset.
func markerSizedAt(data []byte, bit int) uint64 {
	var word [8]byte
	copy(word[:], data[bit/8:])
	return binary.BigEndian.Uint64(word[:]) << (bit % 8) >> (64 - markerBits)
}
