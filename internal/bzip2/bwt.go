package bzip2

const (
	maxBlockSize = 9 * blockSizeUnit
	rowMask      = 1<<20 - 1 // covers every row, and saves bounds checks

	// Following the permutation waits on one cache miss for each byte. So it is cut into chains, one
	// from each row that is a multiple of startSpacing, and several are followed at once.
	startSpacing = 1024
	lanes        = 16
	laneSize     = maxBlockSize / lanes
)

// A transform undoes the Burrows-Wheeler transform of one block. It works from the text's end to its
// start, because the links for that direction can be written as the bytes are decoded.
type transform struct {
	size uint32

	// rows holds each row's last byte, and above it how many earlier rows end in the same byte.
	rows [rowMask + 1]uint32
	// next holds, by byte, what the next row that ends in it gets in rows.
	next [256]uint32
	// first holds, by byte, the first row that starts with it.
	first [256]uint32

	chains   [maxBlockSize/startSpacing + 1]chain // by start row
	laneText [lanes][laneSize]byte
	text     [maxBlockSize]byte
}

// A chain is a stretch of the text. It is empty if it has not been followed.
type chain struct {
	text []byte
	next uint32 // the row that ends in the byte before it
}

func (t *transform) reset() {
	t.size = 0
	for b := range t.next {
		t.next[b] = uint32(b)
	}
}

// putRun sets count rows that end in b. It may write past them, which saves short runs a branch.
func (t *transform) putRun(row uint32, b byte, count uint32) {
	const one = 1 << 8
	value := t.next[b]
	t.next[b] = value + count*one
	for end := row + count; ; value += 4 * one {
		rows := (*[4]uint32)(t.rows[row:])
		rows[0], rows[1], rows[2], rows[3] = value, value+one, value+2*one, value+3*one
		row += 4
		if row >= end {
			return
		}
	}
}

// step returns a row's last byte, and the row that ends in the byte before that one.
func (t *transform) step(row uint32) (byte, uint32) {
	value := t.rows[row&rowMask]
	return byte(value), t.first[byte(value)] + value>>8
}

// invert returns the text, which is the row origin. It is valid until the next call.
func (t *transform) invert(origin uint32) []byte {
	var total uint32
	for b, value := range t.next {
		t.first[b] = total
		total += value >> 8
	}
	chains := t.chains[:(t.size+startSpacing-1)/startSpacing]
	clear(chains)
	if len(chains) >= lanes {
		t.followChains(chains)
	}
	return t.join(origin)
}

// followChains keeps each lane on one chain after another, and stops when a lane finds none left.
// No row is visited twice, so the lanes cannot overflow.
func (t *transform) followChains(chains []chain) {
	var rows [lanes]uint32
	var current, end [lanes]int // each lane's chain, and where its text ends
	for lane := range lanes {
		rows[lane] = uint32(lane) * startSpacing
		current[lane] = lane
		end[lane] = laneSize
	}
	at := laneSize
	for next := lanes; next <= len(chains); {
		at = advance(t, &rows, at)
		for lane, row := range rows {
			chains[current[lane]] = chain{t.laneText[lane][at:end[lane]], row}
			if row%startSpacing == 0 {
				rows[lane] = uint32(next) * startSpacing
				current[lane] = next
				end[lane] = at
				next++
			}
		}
	}
}

// join puts the chains in order, and steps through the gaps between them. Periodic text makes it
// go round the same rows several times.
func (t *transform) join(row uint32) []byte {
	text := t.text[:t.size]
	for end := len(text); end > 0; {
		if c := &t.chains[row/startSpacing]; row%startSpacing == 0 && len(c.text) > 0 {
			n := min(end, len(c.text))
			end -= n
			copy(text[end:], c.text[len(c.text)-n:])
			row = c.next
			continue
		}
		end--
		text[end], row = t.step(row)
	}
	return text
}
