package bzip2

import (
	"errors"
	"sync"
)

var (
	errHeader     = errors.New("bzip2: invalid stream header")
	errMarker     = errors.New("bzip2: corrupt data: no block where one should start")
	errTables     = errors.New("bzip2: corrupt data: invalid block header")
	errCode       = errors.New("bzip2: corrupt data: invalid Huffman code")
	errBlockSize  = errors.New("bzip2: corrupt data: a block is too long")
	errChecksum   = errors.New("bzip2: invalid checksum")
	errRandomized = errors.New("bzip2: randomized blocks, which were last written by bzip2 0.9.0, are not supported")
)

const (
	minCodes      = 2
	maxCodes      = 6
	selectorsBits = 15
)

// A decoder is the memory that it takes to decode a block.
type decoder struct {
	codes     [maxCodes]huffmanCode
	selectors [1 << selectorsBits]uint8 // which code each group of symbols uses
	mtf       moveToFront
	transform transform
	checksum  checksum
	scratch   [32 << 10]byte
}

var decoderPool = sync.Pool{New: func() any { return new(decoder) }}

// decodeBlock decodes the block whose marker r has just read. The block says at which bit it ended.
// It gives up early on a block larger than maxSize, which must not be more than maxBlockSize.
func decodeBlock(r *bitReader, maxSize uint32) (*block, error) {
	d := decoderPool.Get().(*decoder)
	defer decoderPool.Put(d)

	crc := uint32(r.read(32))
	text, err := d.readText(r, maxSize)
	if err != nil {
		return nil, r.explain(err)
	}
	b := blockPool.Get().(*block)
	b.setText(text)
	b.crc = d.sum(b)
	b.end = r.offset()
	if b.crc != crc {
		b.free()
		return nil, errChecksum
	}
	return b, nil
}

// decodeBlockAt decodes the block whose marker is at a bit offset in the input. data starts at the
// byte offset base, and must hold the block and the marker after it.
func decodeBlockAt(data []byte, base, bit int64, maxSize uint32) (*block, error) {
	var r bitReader
	r.seek(data, base, bit)
	if r.read(markerBits) != blockMarker {
		return nil, r.explain(errMarker)
	}
	return decodeBlock(&r, maxSize)
}

// readText reads what follows a block's checksum, and undoes all stages but the runs of bytes.
func (d *decoder) readText(r *bitReader, maxSize uint32) ([]byte, error) {
	if r.read(1) != 0 {
		return nil, errRandomized
	}
	origin := uint32(r.read(24))
	used := readUsedBytes(r, d.scratch[:0])
	codes := int(r.read(3))
	if len(used) == 0 || codes < minCodes || codes > maxCodes {
		return nil, errTables
	}
	selectors := d.selectors[:r.read(selectorsBits)]
	if err := readSelectors(r, selectors, codes); err != nil {
		return nil, err
	}
	symbols := len(used) + 2
	for i := range codes {
		if err := readCode(r, &d.codes[i], symbols); err != nil {
			return nil, err
		}
	}
	d.mtf.init(used, maxSize)
	d.transform.reset()
	if err := d.readSymbols(r, selectors, uint16(symbols-1)); err != nil {
		return nil, err
	}
	if origin >= d.transform.size {
		return nil, errTables
	}
	return d.transform.invert(origin), nil
}

// readUsedBytes appends the bytes that the block holds. A bitmap says which ranges of 16 have a bitmap.
func readUsedBytes(r *bitReader, used []byte) []byte {
	const top = 1 << 15
	ranges := r.read(16)
	for high := range 16 {
		if ranges<<high&top == 0 {
			continue
		}
		bitmap := r.read(16)
		for low := range 16 {
			if bitmap<<low&top != 0 {
				used = append(used, byte(high<<4|low))
			}
		}
	}
	return used
}

// readSelectors reads move-to-front indexes, in unary.
func readSelectors(r *bitReader, selectors []uint8, codes int) error {
	list := [maxCodes]uint8{0, 1, 2, 3, 4, 5}
	for i := range selectors {
		for index := 1; r.read(1) != 0; index++ {
			if index == codes {
				return errTables
			}
			list[0], list[index] = list[index], list[0]
		}
		if r.err != nil {
			return r.err
		}
		selectors[i] = list[0]
	}
	return nil
}

// readCode reads the length of each symbol's code, as steps up or down from the one before.
func readCode(r *bitReader, code *huffmanCode, symbols int) error {
	var lengths [maxSymbols]uint8
	length := int(r.read(5))
	for symbol := 0; symbol < symbols; {
		if length < 1 || length > maxCodeBits {
			return errTables
		}
		if r.read(1) != 0 {
			length += 1 - 2*int(r.read(1))
			continue
		}
		lengths[symbol] = uint8(length)
		symbol++
	}
	code.init(lengths[:symbols])
	return r.err
}

// readSymbols fills the transform from the symbols that come before last.
func (d *decoder) readSymbols(r *bitReader, selectors []uint8, last uint16) error {
	var group [groupSize]uint16
	for _, selector := range selectors {
		n, err := d.codes[selector].readGroup(r, &group, last)
		if err != nil {
			return err
		}
		if err := d.mtf.decode(group[:n], &d.transform); err != nil {
			return err
		}
		if n < groupSize {
			return d.mtf.flush(&d.transform)
		}
	}
	return errBlockSize
}

// sum returns the checksum of a block that has not been read from.
func (d *decoder) sum(b *block) uint32 {
	d.checksum.reset()
	d.checksum.update(b.unread)
	for pending := b.pending; len(pending) > 0; {
		var expanded []byte
		expanded, pending = expandRuns(d.scratch[:], pending)
		d.checksum.update(expanded)
	}
	return d.checksum.sum()
}
