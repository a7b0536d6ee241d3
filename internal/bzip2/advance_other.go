//go:build !amd64 || purego

package bzip2

// advance steps all lanes until one comes to a start row. They write backwards from at, and it
// returns how far.
func advance(t *transform, rows *[lanes]uint32, at int) int {
	for {
		at--
		var arrived uint32 // in the top bit
		for lane := range lanes {
			b, row := t.step(rows[lane])
			t.laneText[lane][at] = b
			rows[lane] = row
			arrived |= row%startSpacing - 1
		}
		if arrived>>31 != 0 {
			return at
		}
	}
}
