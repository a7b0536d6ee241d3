package input

import (
	"bufio"
	"encoding/binary"
)

// An xzStream finds the end of one xz stream. It checks nothing, since the decoder sees the same bytes.
//
//	stream = header block* index footer
//	block  = header chunk* 0x00 padding check
//	index  = 0x00 count (size size)* padding crc
type xzStream struct {
	partReader
	checkSize    int
	indexNumbers int64 // that are still to come, for the blocks so far
}

const xzHeaderSize, xzFooterSize = 12, 12

func (s *xzStream) init(from *bufio.Reader) {
	*s = xzStream{partReader: partReader{from: from, measure: s.measureHeader}, indexNumbers: 1}
}

func (s *xzStream) measureHeader() (int, error) {
	header, err := s.from.Peek(xzHeaderSize)
	if err != nil {
		return 0, err
	}
	if check := header[len(xzMagic)+1] & 0x0f; check > 0 {
		s.checkSize = 4 << ((check - 1) / 3)
	}
	s.measure = s.measureBlockHeader
	return xzHeaderSize, nil
}

// measureBlockHeader may find the index instead.
func (s *xzStream) measureBlockHeader() (int, error) {
	head, err := s.from.Peek(1)
	if err != nil {
		return 0, err
	}
	if head[0] == 0 {
		s.measure = s.measureIndex
		return 1, nil
	}
	s.indexNumbers += 2
	s.measure = s.measureChunk
	return 4 * (int(head[0]) + 1), nil
}

// measureChunk reads the header of a chunk of LZMA2, which is the last filter of every block.
func (s *xzStream) measureChunk() (int, error) {
	const compressed, withProperties = 0x80, 0xc0
	head, err := s.from.Peek(1)
	if err != nil {
		return 0, err
	}
	control := head[0]
	if control == 0 {
		s.measure = s.measureBlockHeader
		return 1 + paddingAfter(s.offset+1) + s.checkSize, nil
	}
	headerSize := 3
	if control >= compressed {
		headerSize = 5
	}
	head, err = s.from.Peek(headerSize)
	if err != nil {
		return 0, err
	}
	dataSize := int(binary.BigEndian.Uint16(head[headerSize-2:])) + 1
	if control >= withProperties {
		headerSize++
	}
	return headerSize + dataSize, nil
}

// measureIndex takes one byte of a number, or else all that follows the numbers.
func (s *xzStream) measureIndex() (int, error) {
	const crcSize, continues = 4, 0x80
	if s.indexNumbers == 0 {
		s.measure = nil
		return paddingAfter(s.offset) + crcSize + xzFooterSize, nil
	}
	head, err := s.from.Peek(1)
	if err != nil {
		return 0, err
	}
	if head[0] < continues {
		s.indexNumbers--
	}
	return 1, nil
}

// paddingAfter returns how far it is from offset to a multiple of four.
func paddingAfter(offset int64) int { return int(-offset & 3) }
