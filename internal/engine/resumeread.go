package engine

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"math"
	"slices"
	"sort"
)

// lookAhead is how far past the prolog the lexer may look to read it: 64 Ki characters under
// LeadingJunk, of up to four bytes each.
const lookAhead = 4*64<<10 + 16

// ResumeRead is Resume for a source that is read forward only, from the document's first byte.
func (r *Reader) ResumeRead(src io.Reader, c *Checkpoint) {
	kept := &keptParts{src: src, ctx: r.Options.Context}
	if c != nil && c.At.Line > 0 && !r.Options.Validate {
		kept.read(c)
	}
	r.resume(kept, kept.from, c)
}

// keptParts holds what a resumed parse reads again of a stream, which then stands behind the last part.
type keptParts struct {
	src   io.Reader
	ctx   context.Context // may be nil
	err   error           // of src, io.EOF too
	parts []keptPart      // in order, with gaps between them
}

type keptPart struct {
	offset int64
	bytes  []byte
}

func (k *keptParts) Read(b []byte) (n int, err error) {
	if k.err == nil && k.ctx != nil {
		k.err = k.ctx.Err()
	}
	if k.err == nil {
		n, k.err = k.src.Read(b)
	}
	return n, k.err
}

func (k *keptParts) read(c *Checkpoint) {
	prolog := c.Prolog
	prolog.Size += lookAhead
	extents := append([]Extent{prolog, c.recent()}, c.Open...)
	slices.SortFunc(extents, func(a, b Extent) int { return cmp.Compare(a.Offset, b.Offset) })
	var position int64
	for _, x := range extents {
		if x.Offset > position || len(k.parts) == 0 {
			if _, err := io.CopyN(io.Discard, k, x.Offset-position); err != nil {
				return // ReadAt has it
			}
			position = x.Offset
			k.parts = append(k.parts, keptPart{offset: position})
		}
		last := &k.parts[len(k.parts)-1]
		buffer := bytes.NewBuffer(last.bytes)
		n, _ := io.CopyN(buffer, k, max(x.end()-position, 0)) // likewise
		last.bytes = buffer.Bytes()
		position += n
	}
}

// bytesFrom returns those of a part from an offset on, and whether that is the last part.
func (k *keptParts) bytesFrom(offset int64) (kept []byte, isLast bool) {
	i := sort.Search(len(k.parts), func(i int) bool { return k.parts[i].offset > offset }) - 1
	if i < 0 {
		return nil, false
	}
	part := k.parts[i]
	return part.bytes[min(offset-part.offset, int64(len(part.bytes)), math.MaxInt):], i == len(k.parts)-1
}

// ReadAt reads only what is kept.
func (k *keptParts) ReadAt(b []byte, offset int64) (int, error) {
	kept, _ := k.bytesFrom(offset)
	if n := copy(b, kept); n < len(b) {
		return n, cmp.Or(k.err, io.EOF)
	}
	return len(b), nil
}

func (k *keptParts) from(offset int64) io.Reader {
	kept, isLast := k.bytesFrom(offset)
	if !isLast {
		return bytes.NewReader(kept)
	}
	return io.MultiReader(bytes.NewReader(kept), k)
}
