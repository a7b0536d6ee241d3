package bzip2

import (
	"io"
	"slices"
	"sync"
)

// The cache lets a parse go back to a document's head and open tags without decoding them again.
const (
	maxCachedBlocks = 128
	maxCachedSize   = 48 << 20 // more than any one block expands to
)

// A ReaderAt reads decompressed data from any offset. It reaches a block that its index lacks by
// decoding those before it.
type ReaderAt struct {
	mutex  sync.Mutex
	cursor cursor
	index  Index
	cache  []cachedBlock // the one used last comes last
	cached int           // the size of all in cache
}

type cachedBlock struct {
	offset int64
	data   []byte
}

// NewReaderAt takes the index that [Join] gives for src, or a selection of it, which may be empty.
// It does not check what only Join can: the checksums of whole streams, and the bytes after them.
func NewReaderAt(src io.ReaderAt, index Index) *ReaderAt {
	if len(index) == 0 {
		index = Index{{}}
	}
	return &ReaderAt{cursor: cursor{src: src}, index: slices.Clone(index)}
}

// Index returns the one that r was given, with the blocks that it has come to since.
func (r *ReaderAt) Index() Index {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return slices.Clone(r.index)
}

// ReadAt implements io.ReaderAt.
func (r *ReaderAt) ReadAt(p []byte, offset int64) (n int, err error) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	for n < len(p) {
		at := offset + int64(n)
		b, err := r.block(r.index.find(at))
		if err != nil {
			return n, err
		}
		if skipped := at - b.offset; skipped < int64(len(b.data)) {
			n += copy(p[n:], b.data[skipped:])
		}
	}
	return n, nil
}

// block returns that of an entry. Afterwards the index has an entry for what follows it.
func (r *ReaderAt) block(i int) (cachedBlock, error) {
	entry := r.index[i]
	if at := slices.IndexFunc(r.cache, func(b cachedBlock) bool { return b.offset == entry.Offset }); at >= 0 {
		b := r.cache[at]
		r.cache = append(slices.Delete(r.cache, at, at+1), b)
		return b, nil
	}
	data, end, err := r.decodeFrom(entry.Bit)
	if err != nil {
		return cachedBlock{}, err
	}
	next := Entry{end, entry.Offset + int64(len(data))}
	if i+1 == len(r.index) || r.index[i+1].Offset > next.Offset {
		r.index = slices.Insert(r.index, i+1, next)
	}
	r.cached += len(data)
	for len(r.cache) == maxCachedBlocks || r.cached > maxCachedSize {
		r.cached -= len(r.cache[0].data)
		r.cache = slices.Delete(r.cache, 0, 1)
	}
	b := cachedBlock{entry.Offset, data}
	r.cache = append(r.cache, b)
	return b, nil
}

// decodeFrom returns the first block from a bit offset on, and the offset at which it ends.
func (r *ReaderAt) decodeFrom(bit int64) (data []byte, end int64, err error) {
	for {
		part, b, err := r.cursor.readPart(bit)
		if err != nil {
			return nil, 0, err
		}
		if b != nil {
			data = blockReader{b}.bytes()
			b.free()
			return data, part.End, nil
		}
		if part.BlockSize == 0 {
			return nil, 0, io.EOF
		}
		bit = part.End
	}
}
