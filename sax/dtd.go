package sax

import (
	"io"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/engine"
)

// A DTD is a loaded DTD, for [UseDTD]. Any number of parses and goroutines may share it, and none
// of them opens its files again.
type DTD engine.DTD

// LoadDTD parses a DTD by itself, as an external subset, and sends its events to h, which may be
// nil. A DTD made of several files needs [Resolver], and [SystemID] to say where it is.
// With [Validate], the constraints on the DTD itself are checked. If h returns handler.Stop, the
// DTD and the error are both nil.
func LoadDTD(r io.Reader, h handler.Content, opts ...Option) (*DTD, error) {
	if h == nil {
		h = handler.Base{}
	}
	if r == nil {
		return nil, errNilReader
	}
	p := NewParser(h, opts...)
	var loaded *DTD
	err := p.run(func() error {
		p.begin(p.engine.Options.SystemID)
		p.engine.BeginDTD(r)
		err := p.deliver()
		if err == nil && !p.stopped {
			loaded = new(DTD(p.engine.LoadedDTD()))
		}
		return err
	})
	return loaded, err
}
