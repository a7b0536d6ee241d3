package bzip2

const (
	maxSymbols  = 258 // two for runs, 255 move-to-front indexes, and the end of the block
	maxCodeBits = 20
	lookupBits  = 10
	groupSize   = 50 // symbols in a row that use one code
)

// A codeEntry is a symbol and, in its low bits, the length of its code. Zero is no symbol.
type codeEntry uint16

const entryLengthBits = 6

func (e codeEntry) symbol() uint16 { return uint16(e >> entryLengthBits) }
func (e codeEntry) length() uint   { return uint(e & (1<<entryLengthBits - 1)) }

// A huffmanCode decodes one canonical Huffman code.
type huffmanCode struct {
	lookup [1 << lookupBits]codeEntry // by the next bits of input; zero if the code is longer
	sorted [maxSymbols]codeEntry      // in the order of their codes

	// By length: the first value of maxCodeBits bits that is past all codes of that length, and the
	// index in sorted that is past their symbols.
	limit [maxCodeBits + 1]uint32
	end   [maxCodeBits + 1]uint32
}

// init builds the code from each symbol's length. If the lengths are too short for so many symbols,
// the code decodes nothing: a block may hold such a code as long as it does not use it.
func (c *huffmanCode) init(lengths []uint8) {
	var counts, next [maxCodeBits + 1]uint32
	for _, length := range lengths {
		counts[length]++
	}
	for length := 1; length <= maxCodeBits; length++ {
		next[length] = c.end[length-1]
		c.end[length] = c.end[length-1] + counts[length]
		c.limit[length] = c.limit[length-1] + counts[length]<<(maxCodeBits-length)
	}
	if c.limit[maxCodeBits] > 1<<maxCodeBits {
		*c = huffmanCode{}
		return
	}
	for symbol, length := range lengths {
		c.sorted[next[length]] = codeEntry(symbol)<<entryLengthBits | codeEntry(length)
		next[length]++
	}
	free := c.lookup[:]
	for _, entry := range c.sorted[:c.end[lookupBits]] {
		span := 1 << (lookupBits - entry.length())
		for i := range free[:span] {
			free[i] = entry
		}
		free = free[span:]
	}
	clear(free)
}

// findLong returns the entry for a code of more than lookupBits at the top of word.
func (c *huffmanCode) findLong(word uint64) codeEntry {
	value := uint32(word >> (64 - maxCodeBits))
	for length := lookupBits + 1; length <= maxCodeBits; length++ {
		if value < c.limit[length] {
			following := (c.limit[length] - 1 - value) >> (maxCodeBits - length)
			return c.sorted[c.end[length]-1-following]
		}
	}
	return 0
}

// readGroup fills group with symbols, and returns how many. They are fewer than groupSize if it has
// read the symbol last, which is not among them.
func (c *huffmanCode) readGroup(r *bitReader, group *[groupSize]uint16, last uint16) (int, error) {
	word, count := r.word, r.count // kept in registers
	n := 0
	for ; n < groupSize; n++ {
		if count < maxCodeBits {
			r.word, r.count = word, count
			r.fill(maxCodeBits)
			word, count = r.word, r.count
		}
		entry := c.lookup[word>>(64-lookupBits)]
		if entry == 0 {
			entry = c.findLong(word)
			if entry == 0 {
				return 0, errCode
			}
		}
		word <<= entry.length()
		count -= entry.length()
		if entry.symbol() == last {
			break
		}
		group[n] = entry.symbol()
	}
	r.word, r.count = word, count
	return n, r.err
}
