package main

import "slices"

// A printer prints lines. Those that follow each other in a page go out together, with no copy.
type printer struct {
	out output

	run   []byte // not yet printed; the output limit lets it grow to its capacity
	page  *page
	lines int32
}

// extend adds l to the run, if l has no remark and starts in memory where the run ends.
func (p *printer) extend(l line) (added bool) {
	if p.page == nil || l.extras != &p.page.extras {
		return false
	}
	after := p.run[len(p.run):cap(p.run)]
	if len(after) < len(l.tail) || &after[0] != &l.tail[0] {
		return false
	}
	p.run = p.run[:len(p.run)+len(l.tail)]
	p.lines++
	return true
}

func (p *printer) print(l line) error {
	if err := p.out.admit(len(p.run) + l.Len()); err != nil {
		return err
	}
	if err := p.flush(); err != nil {
		return err
	}
	if l.page != nil && l.first == nil {
		p.startRun(l)
		return nil
	}
	for s := l.first; s != nil; s = s.next {
		_, _ = p.out.Write(s.bytes) // the next write has its error
	}
	_, err := p.out.Write(l.tail)
	l.page.release(1)
	return err
}

func (p *printer) startRun(l line) {
	p.run = l.tail
	p.page = l.page
	p.lines = 1
	if p.out.admit(cap(p.run)) != nil { // so near the limit, each line is weighed
		p.run = slices.Clip(p.run)
	}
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
