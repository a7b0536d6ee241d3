package ranges

import (
	"bytes"
	"errors"

	"github.com/saxifrage-xml/saxifrage/internal/engine"
	"github.com/saxifrage-xml/saxifrage/internal/text/config"
	"github.com/saxifrage-xml/saxifrage/internal/text/window"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// An Assumption is what the guesses assume: the open start tags of a checkpoint, and an element under them.
type Assumption struct {
	Checkpoint string // empty if the file is not to be divided
	Name       string
}

// Assume reads the head of the file. It takes the highest gap in the second half of that, since the
// first may be a header.
func (f *File) Assume() (hint Assumption) {
	if f.Size <= f.Share {
		return hint
	}
	head := min(64<<10, f.Share)
	least, seen, size := 0, 0, int64(0)
	f.scan(nil, max(f.Share, 64<<20), func(g gap) bool { return g.offset >= head/2 }, func(g gap, c *engine.Checkpoint) bool {
		if seen == 0 || g.depth < least {
			hint, least = Assumption{textOf(c), g.name}, g.depth
			size = c.Prolog.Size
			for _, tag := range c.Open {
				size += tag.Size
			}
		}
		seen++
		return g.offset >= head && seen > 1
	})
	// Each share reads the prolog and the open start tags several times.
	if size > max(f.Share/16, 64<<10) {
		return Assumption{}
	}
	return hint
}

// maxTries bounds how often a parse starts again behind an error, since each start reads the prolog.
const maxTries = 64

// guess returns a likely gap in the share that starts at an offset, or nil. Its lines and its budget
// count from the guess, not from the file's start.
//
// It parses from any '<', under the hint's start tags. If that stands deeper, an end tag soon
// fails to match, and it tries again behind that. If it stands in a comment or the like, the parse
// mostly falls into step afterwards; so the gap is taken some way on.
func (f *File) guess(hint *engine.Checkpoint, name string, from int64) *engine.Checkpoint {
	start := max(from, hint.At.Offset)
	fence := from + f.Share
	// How far on a gap is trusted: after an element of the hint's name, and after any other.
	forName := min(16<<10, f.Share/8)
	forAnyName := min(16<<20, f.Share/2)
	// From here on a gap at any depth will do, since the share's elements may be unlike the head's.
	anyDepth := start + forAnyName*3/2
	for range maxTries {
		trial, found := f.nextTag(hint, start, fence)
		if !found {
			return nil
		}
		start = trial.At.Offset
		s := f.tagsOnly().scanUntil(trial, fence, func(g gap) bool {
			switch {
			case g.offset < start+forName:
				return false
			case g.depth == len(hint.Open)+1 && (g.name == name || g.offset >= start+forAnyName):
				return true
			}
			return g.offset >= anyDepth
		})
		fault, failed := faultOffset(s.err)
		if !failed {
			return s.exit
		}
		start = max(start, fault) + 1
	}
	return nil
}

// faultOffset returns where err is, if it is about the document and not about reading it.
func faultOffset(err error) (offset int64, ok bool) {
	fault, ok := errors.AsType[*lexer.Error](err)
	if !ok || fault.Class == lexer.Resource {
		return 0, false
	}
	return fault.Offset, true
}

// nextTag returns a checkpoint, under the hint's start tags, at the first '<' between two offsets.
func (f *File) nextTag(hint *engine.Checkpoint, from, to int64) (c *engine.Checkpoint, found bool) {
	opener := f.opener(hint)
	buffer := make([]byte, 4<<10)
	// A match in the middle of a wide character is rare, and only spoils the guess.
	for ; from < to; from += int64(len(buffer) - len(opener)) {
		n, err := f.Source.ReadAt(buffer, from)
		if i := bytes.Index(buffer[:n], opener); i >= 0 {
			return f.moved(hint, from+int64(i))
		}
		if err != nil {
			break
		}
	}
	return nil, false
}

// opener returns '<' in the file's encoding, as the root's start tag has it.
func (f *File) opener(hint *engine.Checkpoint) []byte {
	var b [4]byte
	if len(hint.Open) == 0 {
		return []byte("<")
	}
	_, _ = f.Source.ReadAt(b[:], hint.Open[0].Offset) // a wrong answer only spoils the guess
	switch {
	case bytes.Count(b[:], []byte{0}) == 3:
		return b[:]
	case b[0] == 0 || b[1] == 0:
		return b[:2]
	}
	return b[:1]
}

func (f *File) moved(hint *engine.Checkpoint, offset int64) (c *engine.Checkpoint, ok bool) {
	c = new(*hint)
	c.At, c.Recent = window.Place{Line: 1, Column: 1, Offset: offset}, 0
	c.Spending = config.Spending{}
	digest, err := c.DigestIn(f.Source)
	c.Digest = digest
	return c, err == nil
}
