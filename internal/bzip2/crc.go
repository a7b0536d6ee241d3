package bzip2

import (
	"encoding/binary"
	"hash/crc32"
	"math/bits"
)

// A checksum computes bzip2's CRC. That is the IEEE CRC-32 with the bits of each byte and of the
// result reversed, so hash/crc32 can use the processor's instructions for it.
type checksum struct {
	crc      uint32
	reversed [8 << 10]byte
}

func (c *checksum) reset() { c.crc = 0 }

func (c *checksum) sum() uint32 { return bits.Reverse32(c.crc) }

func (c *checksum) update(data []byte) {
	for len(data) > 0 {
		n := min(len(data), len(c.reversed))
		reverseEach(c.reversed[:n], data[:n])
		c.crc = crc32.Update(c.crc, crc32.IEEETable, c.reversed[:n])
		data = data[n:]
	}
}

// reverseEach copies src to dst with the bits of each byte reversed.
func reverseEach(dst, src []byte) {
	const nibbles, pairs, singles = 0x0f * lowBits, 0x33 * lowBits, 0x55 * lowBits
	i := 0
	for ; i+8 <= len(src); i += 8 {
		word := binary.LittleEndian.Uint64(src[i : i+8])
		word = word&nibbles<<4 | word>>4&nibbles
		word = word&pairs<<2 | word>>2&pairs
		word = word&singles<<1 | word>>1&singles
		binary.LittleEndian.PutUint64(dst[i:i+8], word)
	}
	for ; i < len(src); i++ {
		dst[i] = bits.Reverse8(src[i])
	}
}
