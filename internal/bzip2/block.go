package bzip2

import "sync"

// A block is the output of one block, whose checksum is right. Its runs can make that 46 MB, so
// what does not fit in the buffer is expanded only as it is read.
type block struct {
	crc  uint32
	size int   // before runs are expanded, which is what a stream's header limits
	end  int64 // the bit offset after it in the input

	unread  []byte // in buffer
	pending []byte // in spill: what follows unread, with its runs not yet expanded
	spill   []byte
	buffer  [2 << 20]byte
}

var blockPool = sync.Pool{New: func() any { return new(block) }}

// setText makes text, with its runs expanded, what the block reads as.
func (b *block) setText(text []byte) {
	b.size = len(text)
	b.unread, text = expandRuns(b.buffer[:], text)
	b.spill = append(b.spill[:0], text...)
	b.pending = b.spill
}

// read returns 0 at the block's end.
func (b *block) read(p []byte) int {
	if len(b.unread) == 0 {
		b.unread, b.pending = expandRuns(b.buffer[:], b.pending)
	}
	n := copy(p, b.unread)
	b.unread = b.unread[n:]
	return n
}

// free returns b, which may be nil, to the pool.
func (b *block) free() {
	if b != nil {
		blockPool.Put(b)
	}
}
