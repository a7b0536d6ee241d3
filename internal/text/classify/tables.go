//go:build (amd64 || arm64) && !purego

package classify

// A row is a 16-entry look-up table, twice over for AVX2's two lanes.
type row [32]byte

// vectorTables is what the assembly kernels load. They rely on the order of the fields.
type vectorTables struct {
	text, value, name row // by low nibble, the stop that has it

	// UTF-8 is checked by the method of Keiser and Lemire: three nibbles of each pair of
	// bytes look up a set of faults, and the pair is wrong if the sets meet.
	firstHigh, firstLow, secondHigh row
}

// pairFaults lists, in hexadecimal, the nibbles that make each fault. The last, two continuation
// bytes, has the top bit: a kernel cancels it where a three- or four-byte character wants them.
var pairFaults = [8]struct{ firstHigh, firstLow, secondHigh string }{
	{"CDEF", everyNibble, "01234567CDEF"}, // a lead byte with no continuation
	{"01234567", everyNibble, "89AB"},     // a continuation with no lead byte
	{"C", "01", "89AB"},                   // two bytes where one would do
	{"E", "0", "89"},                      // three where two would do
	{"E", "D", "AB"},                      // a surrogate
	{"F", "056789ABCDEF", "8"},            // four where three would do, or above U+10FFFF
	{"F", "456789ABCDEF", "9AB"},          // above U+10FFFF
	{"89AB", everyNibble, "89AB"},
}

const everyNibble = "0123456789ABCDEF"

var tables = func() (t vectorTables) {
	t.text = stopRow(textStops)
	t.value = stopRow(valueStops)
	t.name = stopRow(nameStops)
	for bit, fault := range pairFaults {
		t.firstHigh.set(fault.firstHigh, bit)
		t.firstLow.set(fault.firstLow, bit)
		t.secondHigh.set(fault.secondHigh, bit)
	}
	return t
}()

func stopRow(stops string) (r row) {
	for i := range r {
		r[i] = ^byte(i) // no byte with this low nibble equals it
	}
	for _, c := range []byte(stops) {
		r[c&15], r[16+c&15] = c, c
	}
	return r
}

func (r *row) set(nibbles string, bit int) {
	for i := range r {
		for _, digit := range []byte(nibbles) {
			if digit == everyNibble[i%16] {
				r[i] |= 1 << bit
			}
		}
	}
}

func vector(text []byte, before uint32, m *Masks, at int) (legal, loneCR bool) {
	return markBlocks(&tables, &text[0], len(text), before, &m.Text[at], &m.Value[at], &m.Name[at])
}

//go:noescape
func markBlocks(t *vectorTables, text *byte, size int, before uint32, textMask, valueMask, nameMask *byte) (legal, loneCR bool)
