package encode

// A pieceStore holds texts that are written in one order, and put together in another. Joining two
// copies nothing, so a deep record takes linear time.
type pieceStore struct {
	text   []byte
	pieces []piece // the first is not used
}

type piece struct{ from, to, next int }

// A pieceList is a text in a store, by the numbers of its pieces. The zero value is empty.
type pieceList struct{ first, last int }

func (s *pieceStore) reset() {
	s.text = s.text[:0]
	s.pieces = append(s.pieces[:0], piece{})
}

// extend adds to l what has been appended to the store's text from an index on.
func (s *pieceStore) extend(l *pieceList, from int) {
	if last := &s.pieces[l.last]; l.last != 0 && last.to == from {
		last.to = len(s.text)
		s.text = withRoom(s.text)
		return
	}
	s.text = withRoom(s.text)
	s.pieces = append(withRoom(s.pieces), piece{from: from, to: len(s.text)})
	s.join(l, pieceList{len(s.pieces) - 1, len(s.pieces) - 1})
}

// withRoom doubles a slice that is nearly full. Append grows a long one by a quarter, and leaves far more garbage.
func withRoom[E any](s []E) []E {
	if cap(s)-len(s) < len(s)/16 {
		return append(make([]E, 0, 2*len(s)), s...)
	}
	return s
}

func (s *pieceStore) add(l *pieceList, text string) {
	from := len(s.text)
	s.text = append(s.text, text...)
	s.extend(l, from)
}

// join moves other, which is not empty, to the end of l.
func (s *pieceStore) join(l *pieceList, other pieceList) {
	if l.first == 0 {
		l.first = other.first
	} else {
		s.pieces[l.last].next = other.first
	}
	l.last = other.last
}

func (s *pieceStore) appendList(b []byte, l pieceList) []byte {
	for i := l.first; i != 0; i = s.pieces[i].next {
		b = append(b, s.text[s.pieces[i].from:s.pieces[i].to]...)
	}
	return b
}
