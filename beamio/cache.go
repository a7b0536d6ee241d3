package beamio

import (
	"errors"
	"io"
	"io/fs"
	"slices"
	"sync"
)

// maxCachedBlocks hold more than a guess reads, and at most 48 MiB.
const maxCachedBlocks = 24

// A cache turns the parser's many small reads into few large ones. It keeps the blocks that were
// used last, since a guess reads the same bytes as the check after it.
type cache struct {
	mutex     sync.Mutex   // a decompressor reads on a goroutine of its own
	from      objectReader // is never asked for bytes past size
	size      int64
	blockSize int64
	blocks    []cachedBlock // the one used last comes last
	err       error         // the first of from
}

type cachedBlock struct {
	offset int64
	data   []byte
}

// newCache picks blocks so small that little is read on either side of a range.
func newCache(from objectReader, size, rangeSize int64) *cache {
	return &cache{from: from, size: size, blockSize: min(max(rangeSize/32, 16<<10), 2<<20)}
}

func (c *cache) ReadAt(b []byte, offset int64) (n int, err error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	for n < len(b) {
		at := offset + int64(n)
		if at >= c.size {
			return n, io.EOF
		}
		skipped := at % c.blockSize
		data, err := c.block(at - skipped)
		if err != nil {
			return n, err
		}
		n += copy(b[n:], data[skipped:])
	}
	return n, nil
}

func (c *cache) block(offset int64) ([]byte, error) {
	if i := slices.IndexFunc(c.blocks, func(b cachedBlock) bool { return b.offset == offset }); i >= 0 {
		b := c.blocks[i]
		c.blocks = append(slices.Delete(c.blocks, i, i+1), b)
		return b.data, nil
	}
	if c.err != nil {
		return nil, c.err
	}
	data := make([]byte, min(c.blockSize, c.size-offset))
	if n, err := c.from.ReadAt(data, offset); n < len(data) {
		c.err = err
		if err == io.EOF { //nolint:errorlint // a wrapped EOF is a failure already
			c.err = io.ErrUnexpectedEOF
		}
		return nil, c.err
	}
	if len(c.blocks) == maxCachedBlocks {
		c.blocks = slices.Delete(c.blocks, 0, 1)
	}
	c.blocks = append(c.blocks, cachedBlock{offset, data})
	return data, nil
}

// Close also returns the error of any read that has failed.
func (c *cache) Close() error {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	err := errors.Join(c.err, c.from.Close())
	c.err = fs.ErrClosed
	return err
}
