package bzip2

import (
	"bytes"
	"math/bits"
	"slices"
)

// An encoder writes valid streams, with none of a real one's care for size or speed.
type encoder struct {
	blockSize    int  // bytes of input for each block
	longCodes    bool // of up to maxCodeBits
	falseMarkers int  // in each block, spelled by selectors that are not used
	idleSteps    int  // in each code's lengths: one up and one down, to make the block large

	out  []byte
	bits int
}

func (e *encoder) write(value uint64, n int) {
	for n--; n >= 0; n-- {
		if e.bits%8 == 0 {
			e.out = append(e.out, 0)
		}
		e.out[e.bits/8] |= byte(value>>n&1) << (7 - e.bits%8)
		e.bits++
	}
}

func (e encoder) encode(data []byte) []byte {
	for _, b := range []byte(Magic + "9") {
		e.write(uint64(b), 8)
	}
	var total uint32
	for part := range slices.Chunk(data, e.blockSize) {
		crc := bitwiseCRC(part)
		total = bits.RotateLeft32(total, 1) ^ crc
		e.write(blockMarker, markerBits)
		e.write(uint64(crc), 32)
		e.writeText(shortenRuns(part))
	}
	e.write(endMarker, markerBits)
	e.write(uint64(total), 32)
	return e.out
}

func (e *encoder) writeText(text []byte) {
	column, origin := sortRotations(text)
	e.write(uint64(origin), 1+24)
	e.write(0xffff, 16)
	var used []byte
	for b := range 256 {
		count := min(1, bytes.Count(text, []byte{byte(b)}))
		used = append(used, bytes.Repeat([]byte{byte(b)}, count)...)
		e.write(uint64(count), 1)
	}
	symbols := toSymbols(column, used)
	e.writeSelectors((len(symbols) + groupSize - 1) / groupSize)

	lengths := e.codeLengths(len(used) + 2)
	for range maxCodes {
		e.writeLengths(lengths)
	}
	codes := make([]uint64, len(lengths))
	var next uint64
	for symbol, length := range lengths {
		codes[symbol] = next >> (maxCodeBits - length)
		next += 1 << (maxCodeBits - length)
	}
	for _, symbol := range symbols {
		e.write(codes[symbol], lengths[symbol])
	}
}

func (e *encoder) writeSelectors(groups int) {
	markers := []uint64{blockMarker, blockMarker, endMarker}
	count := groups
	for i := range e.falseMarkers {
		count += markerBits + 1 - bits.OnesCount64(markers[i%len(markers)]) // each zero ends a selector
	}
	e.write(maxCodes, 3)
	e.write(uint64(count), selectorsBits)
	for range groups {
		e.write(0b110, 3)
	}
	for i := range e.falseMarkers {
		e.write(markers[i%len(markers)]<<1, markerBits+1)
	}
}

// codeLengths returns a complete code, in rising order.
func (e *encoder) codeLengths(symbols int) []int {
	lengths := []int{1, 1}
	for len(lengths) < symbols {
		split := 0
		if e.longCodes {
			lengths = append(lengths, maxCodeBits)
			split = slices.Index(lengths, maxCodeBits) - 1
			lengths = lengths[:len(lengths)-1]
		}
		lengths[split]++
		lengths = append(lengths, lengths[split])
		slices.Sort(lengths)
	}
	return lengths
}

func (e *encoder) writeLengths(lengths []int) {
	current := lengths[0]
	e.write(uint64(current), 5)
	for range e.idleSteps {
		e.write(0b10_11, 4)
	}
	for _, length := range lengths {
		for ; current < length; current++ {
			e.write(0b10, 2)
		}
		e.write(0, 1)
	}
}

func bitwiseCRC(data []byte) uint32 {
	crc := ^uint32(0)
	for _, b := range data {
		crc ^= uint32(b) << 24
		for range 8 {
			crc = crc<<1 ^ crc>>31*0x04c11db7
		}
	}
	return ^crc
}

func shortenRuns(data []byte) (text []byte) {
	for len(data) > 0 {
		n := 1
		for n < min(len(data), maxRun) && data[n] == data[0] {
			n++
		}
		text = append(text, data[:min(n, runPrefix)]...)
		if n >= runPrefix {
			text = append(text, byte(n-runPrefix))
		}
		data = data[n:]
	}
	return text
}

func sortRotations(text []byte) (lastColumn []byte, origin int) {
	n := len(text)
	twice := slices.Concat(text, text)
	starts := make([]int, n)
	for i := range starts {
		starts[i] = i
	}
	slices.SortFunc(starts, func(a, b int) int { return bytes.Compare(twice[a:a+n], twice[b:b+n]) })
	for _, start := range starts {
		lastColumn = append(lastColumn, twice[start+n-1])
	}
	return lastColumn, slices.Index(starts, 0)
}

func toSymbols(column, used []byte) (symbols []int) {
	list := slices.Clone(used)
	run := 0
	endRun := func() {
		for ; run > 0; run = (run - 1) / 2 {
			symbols = append(symbols, (run-1)%2)
		}
	}
	for _, b := range column {
		index := bytes.IndexByte(list, b)
		if index == 0 {
			run++
			continue
		}
		endRun()
		symbols = append(symbols, index+1)
		copy(list[1:], list[:index])
		list[0] = b
	}
	endRun()
	return append(symbols, len(used)+1)
}
