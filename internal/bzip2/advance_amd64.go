//go:build !purego

package bzip2

// advance is that of advance_other.go, but prefetches each lane's next row, which Go cannot express.
// That makes reading a file 5 to 20% faster.
//
//go:noescape
func advance(t *transform, rows *[lanes]uint32, at int) int
