package records

import (
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/events"
	"github.com/saxifrage-xml/saxifrage/internal/events/paths"
)

// A recordSearch fills the cells of a row whose columns need more than one pass over the record.
type recordSearch struct {
	record events.Recording
	search paths.Search[int]
	parts  []int
	value  []byte
}

// needsRecordSearch reports whether p is more than a filler can do.
func needsRecordSearch(p paths.Path) bool {
	return p.Up == 0 && (p.NeedsSearch() || p.Function == paths.TextFunction)
}

func (s *recordSearch) fill(cells []cell, stream *events.Stream) error {
	s.record.Reset()
	defer stream.Listen(stream.Listen(handler.ContentKinds))
	if err := stream.Feed(&s.record, &stream.Latest().Element); err != nil {
		return err
	}
	for i := range cells {
		s.fillCell(&cells[i])
	}
	return nil
}

func (s *recordSearch) fillCell(c *cell) {
	var copied copiedText
	for element, matched := range s.search.Find(&s.record, 0, c.inRecord) {
		tag := s.record.Element(element)
		s.parts = s.parts[:0]
		for _, path := range matched {
			eachPart(path, tag, func(part int) { s.parts = append(s.parts, part) })
		}
		for _, part := range inOrderOnce(s.parts) {
			switch part {
			case theElement:
				text, from := s.record.Text(element)
				copied.take(c, text, from)
			case theOwnText:
				s.value = s.record.AppendOwnText(s.value[:0], element)
				c.takeValue(s.value)
			default:
				c.takeTagPart(tag, part)
			}
		}
	}
}

// copiedText is the part of the record's text that a cell has copied last. The elements inside that share it.
type copiedText struct {
	bounds     // in the record's text
	inCell int // where it starts in the cell's
}

func (t *copiedText) take(c *cell, text []byte, from int) {
	if !c.countMatch() {
		return
	}
	if from+len(text) > t.to {
		*t = copiedText{bounds{from, from + len(text)}, len(c.text)}
		c.text = append(c.text, text...)
	}
	start := t.inCell + from - t.from
	c.finish(bounds{start, start + len(text)})
}
