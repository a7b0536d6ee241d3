package beamio

import (
	"slices"

	"github.com/saxifrage-xml/saxifrage/internal/bzip2"
	"github.com/saxifrage-xml/saxifrage/internal/ranges"
)

// Where a bzip2 block starts in the document is known only once all those before it are decoded. To
// spare a reading of the file, a share is probed as if it started at assumedOffset, and moved later.
const (
	assumedOffset = 1 << 56
	unknownSize   = 2 * assumedOffset
)

// bzip2RangeSize returns how many bytes of bzip2 data give about a range, for typical XML.
func (s *settings) bzip2RangeSize() int64 { return max(s.RangeSize/8, 4<<10) }

// probeBzip2 finds the blocks that start in s, and checks what they hold.
func (s *share) probeBzip2(f *file) (err error) {
	s.Parts, err = bzip2.Survey(f.stored, s.From, s.To)
	first, found := s.firstBlock()
	if err != nil || !found {
		return err
	}
	var from, size int64
	if s.From > 0 {
		from = assumedOffset
		f.Source = bzip2.NewReaderAt(f.stored, append(slices.Clip(s.Document.Blocks), bzip2.Entry{Bit: first, Offset: from}))
	}
	for _, part := range s.Parts {
		size += part.Size
	}
	s.Probe = f.Probe(s.Hint, from, from+size)
	return nil
}

func (s *share) firstBlock() (bit int64, found bool) {
	for _, part := range s.Parts {
		if part.IsBlock {
			return part.Start, true
		}
	}
	return 0, false
}

// joinBzip2 returns the document that the shares' blocks make up, and the probes at their true offsets.
// There are none if the file is not sound bzip2 data from end to end.
func joinBzip2(shares []share) (d document, probes []ranges.Probe) {
	var parts []bzip2.Part
	for _, s := range shares {
		parts = append(parts, s.Parts...)
	}
	index, size := bzip2.Join(parts)
	for _, s := range shares {
		first, found := s.firstBlock()
		offset, isTrueBlock := index.OffsetOf(first)
		if found && isTrueBlock {
			s.Probe.Move(offset)
			probes = append(probes, s.Probe)
		}
	}
	return document{Object: shares[0].Document.Object, Size: size, Blocks: index}, probes
}

// needsTooManyBlocks reports whether the start tags that are open at p's guess lie in so many bzip2
// blocks that each share would decompress much of the file.
func (d document) needsTooManyBlocks(p ranges.Probe) bool {
	const maxBlocks = 32
	return len(d.between(0, 0, p.Guess).Blocks) > maxBlocks
}
