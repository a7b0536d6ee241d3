package bzip2

// Symbols 0 and 1 are the digits of a run's length. From there on, a symbol is an index plus one.
const lastRunSymbol = 1

// A moveToFront undoes the move-to-front coding and the run lengths that go with it.
type moveToFront struct {
	list    [256 / 8]uint64 // the bytes, latest first, from each word's low end
	run     uint32          // how many of the latest byte are still to be written
	weight  uint32          // of the next digit of run
	maxSize uint32          // of the block
}

// init lists the bytes that the block uses.
func (m *moveToFront) init(used []byte, maxSize uint32) {
	*m = moveToFront{weight: 1, maxSize: maxSize}
	for i, b := range used {
		m.list[i/8] |= uint64(b) << (i % 8 * 8)
	}
}

// decode appends to t the bytes that symbols stand for, except for the last run: that may go on.
func (m *moveToFront) decode(symbols []uint16, t *transform) error {
	front, run, weight := m.list[0], m.run, m.weight // kept in registers
	size := t.size
	for _, symbol := range symbols {
		if symbol <= lastRunSymbol {
			run += weight << (symbol & 1)
			weight <<= 1
			if run > maxBlockSize {
				return errBlockSize
			}
			continue
		}
		if size+run > m.maxSize {
			return errBlockSize
		}
		t.putRun(size, byte(front), run)
		size += run
		run, weight = 1, 1

		index := uint(byte(symbol - 1))
		shift := index % 8 * 8
		if index < 8 {
			front = replaceByte(front, shift, front>>shift&0xff)
			continue
		}
		last := index / 8
		carry := front >> 56
		front = front<<8 | m.list[last]>>shift&0xff
		for i := uint(1); i < last; i++ {
			word := m.list[i]
			m.list[i] = word<<8 | carry
			carry = word >> 56
		}
		m.list[last] = replaceByte(m.list[last], shift, carry)
	}
	m.list[0], m.run, m.weight = front, run, weight
	t.size = size
	return nil
}

// flush appends the last run.
func (m *moveToFront) flush(t *transform) error {
	return m.decode([]uint16{lastRunSymbol + 1}, t) // any index ends a run
}

// replaceByte drops the byte at a bit offset of word, moves the lower ones up, and puts low below them.
func replaceByte(word uint64, shift uint, low uint64) uint64 {
	kept := ^uint64(0xff) << shift
	return word&kept | word<<8&^kept | low
}
