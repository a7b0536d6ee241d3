package bzip2

import (
	"cmp"
	"slices"
	"sort"
)

// An Entry says where a block starts.
type Entry struct {
	Bit    int64 // in the compressed data
	Offset int64 // in the decompressed data
}

// An Index has the entries of some blocks, in order. The first block is always among them.
type Index []Entry

// Join returns the index of all blocks, and the decompressed size. A part counts only if the one before
// it has ended at that very bit. The index is nil unless the parts are whole, sound streams up to the
// end of the data; a [Reader] then tells what is wrong.
func Join(parts []Part) (index Index, size int64) {
	slices.SortFunc(parts, func(a, b Part) int { return cmp.Compare(a.Start, b.Start) })
	var (
		bit       int64
		crc       uint32
		blockSize int
	)
	for _, p := range parts {
		switch {
		case p.Start < bit:
			continue
		case p.Start > bit, isTooDense(size+p.Size, p.End/8):
			return nil, 0
		case p.IsBlock && p.BlockSize <= blockSize:
			index = append(index, Entry{p.Start, size})
			size += p.Size
			crc = addCRC(crc, uint32(p.CRC))
		case p.IsBlock, uint32(p.CRC) != crc:
			return nil, 0
		case p.BlockSize == 0:
			return index, size
		default:
			crc, blockSize = 0, p.BlockSize
		}
		bit = p.End
	}
	return nil, 0
}

// OffsetOf returns that of the block which starts at a bit offset, if x has one there.
func (x Index) OffsetOf(bit int64) (offset int64, found bool) {
	i, found := slices.BinarySearchFunc(x, bit, func(e Entry, bit int64) int { return cmp.Compare(e.Bit, bit) })
	if !found {
		return 0, false
	}
	return x[i].Offset, true
}

// find returns the position of the last entry at or before an offset.
func (x Index) find(offset int64) int {
	return sort.Search(len(x), func(i int) bool { return x[i].Offset > offset }) - 1
}

// Select returns the part of x that is needed to read between two offsets, and from some others on.
func (x Index) Select(from, to int64, others []int64) Index {
	if len(x) == 0 {
		return nil
	}
	selected := append(Index{x[0]}, x[x.find(from):x.find(to)+1]...)
	for _, offset := range others {
		selected = append(selected, x[x.find(offset)])
	}
	return Sorted(selected)
}

// Sorted makes an index of entries that are in any order, and may be repeated.
func Sorted(entries []Entry) Index {
	slices.SortFunc(entries, func(a, b Entry) int { return cmp.Compare(a.Bit, b.Bit) })
	return slices.Compact(entries)
}
