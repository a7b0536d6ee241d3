package beamio

import (
	"errors"
	"io"
	"io/fs"
	"slices"
	"sync"
)

const (
	minBlockSize = 4 << 10
	maxCacheSize = 48 << 20 // more than a guess reads, and by default more than a share of bzip2 data
)

// A cache turns the parser's many small reads into few large ones. It keeps the blocks that were
// used last, since a guess reads the same bytes as the check after it.
type cache struct {
	mutex        sync.Mutex   // a decompressor reads on a goroutine of its own
	from         objectReader // is never asked for bytes past size
	size         int64
	maxBlockSize int64
	blocks       []cachedBlock // the one used last comes last
	cachedSize   int           // of all the blocks
	err          error         // the first of from
}

type cachedBlock struct {
	offset int64
	data   []byte
}

func (b *cachedBlock) end() int64 { return b.offset + int64(len(b.data)) }

// newCache keeps blocks so small that little is read past a range.
func newCache(from objectReader, size, rangeSize int64) *cache {
	return &cache{from: from, size: size, maxBlockSize: min(max(rangeSize/32, minBlockSize), 2<<20)}
}

func (c *cache) ReadAt(b []byte, offset int64) (n int, err error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	for n < len(b) {
		at := offset + int64(n)
		if at >= c.size {
			return n, io.EOF
		}
		block, err := c.blockAt(at, len(b)-n)
		if err != nil {
			return n, err
		}
		n += copy(b[n:], block.data[at-block.offset:])
	}
	return n, nil
}

// blockAt returns one that holds an offset. Blocks double in size as long as each follows the one
// before, so that a look at one start tag reads little, and a range takes few requests.
func (c *cache) blockAt(offset int64, wanted int) (cachedBlock, error) {
	size := int64(max(wanted, minBlockSize))
	room := c.size - offset
	for i, b := range slices.Backward(c.blocks) {
		switch {
		case offset < b.offset:
			room = min(room, b.offset-offset)
		case offset < b.end():
			c.blocks = append(slices.Delete(c.blocks, i, i+1), b)
			return b, nil
		case offset == b.end():
			size = max(size, min(2*int64(len(b.data)), c.maxBlockSize))
		}
	}
	return c.read(offset, min(size, room))
}

func (c *cache) read(offset, size int64) (cachedBlock, error) {
	if c.err != nil {
		return cachedBlock{}, c.err
	}
	b := cachedBlock{offset, make([]byte, size)}
	if n, err := c.from.ReadAt(b.data, offset); n < len(b.data) {
		c.err = err
		if err == io.EOF { //nolint:errorlint // a wrapped EOF is a failure already
			c.err = io.ErrUnexpectedEOF
		}
		return cachedBlock{}, c.err
	}
	c.blocks = append(c.blocks, b)
	c.cachedSize += len(b.data)
	for c.cachedSize > maxCacheSize {
		c.cachedSize -= len(c.blocks[0].data)
		c.blocks = slices.Delete(c.blocks, 0, 1)
	}
	return b, nil
}

// Close also returns the error of any read that has failed.
func (c *cache) Close() error {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	err := errors.Join(c.err, c.from.Close())
	c.err = fs.ErrClosed
	return err
}
