package main

// A printer prints lines. Those that follow each other in a page go out together, with no copy.
type printer struct {
	out output

	run   []byte // not yet printed
	page  *page
	lines int32
}

func (p *printer) print(l line) error {
	if err := p.out.admit(len(p.run) + l.Len()); err != nil {
		return err
	}
	if p.isNext(l) {
		p.run = p.run[:len(p.run)+len(l.tail)]
		p.lines++
		return nil
	}
	if err := p.flush(); err != nil {
		return err
	}
	if l.page != nil && l.first == nil {
		p.run = l.tail
		p.page = l.page
		p.lines = 1
		return nil
	}
	for s := l.first; s != nil; s = s.next {
		_, _ = p.out.Write(s.bytes) // the next write has its error
	}
	_, err := p.out.Write(l.tail)
	l.page.release(1)
	return err
}

// isNext reports whether l starts in memory where the run ends.
func (p *printer) isNext(l line) bool {
	after := p.run[len(p.run):cap(p.run)]
	return l.page == p.page && l.first == nil && len(after) >= len(l.tail) && &after[0] == &l.tail[0]
}

// flush must come before anything else is printed.
func (p *printer) flush() (err error) {
	if p.page == nil {
		return nil
	}
	err = p.out.writeThrough(p.run)
	p.page.release(p.lines)
	*p = printer{out: p.out}
	return err
}
