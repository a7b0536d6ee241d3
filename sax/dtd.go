package sax

import (
	"io"

	"github.com/saxifrage-xml/saxifrage/entities"
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/grammar"
)

// A DTD is a loaded DTD, for [UseDTD]. Any number of parses and goroutines may share it, and none
// of them opens its files again.
type DTD struct {
	grammar  *grammar.Grammar
	entities *entities.Table
	rules    dtdRules

	invalid, incomplete bool
}

// dtdRules is what, besides its text, decides how a DTD reads.
type dtdRules struct{ xml11, noNamespaces, legacyNames bool }

func (e *engine) dtdRules() dtdRules {
	return dtdRules{e.env.XML11, e.env.NoNamespaces, e.env.LegacyNames}
}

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
		e := &p.engine
		p.begin(e.options.systemID)
		e.env.DTDAlone = true
		e.env.BeginDocument(false, false)
		e.beginDeclarations()
		e.fail(e.stack.PushReader(r, e.options.systemID))
		e.lex = e.stack.Lexer()
		err := p.deliver()
		if err == nil && !p.stopped {
			loaded = &DTD{e.grammar, e.stack.Table(), e.dtdRules(), e.dtd.invalid, e.dtd.incomplete}
		}
		return err
	})
	return loaded, err
}

// useDTD makes d the external subset, and ends the DTD.
//
// Nearly always d serves as it is. But the internal subset may override what d's reading depended
// on, and d's faults must be reported for each document. Then d is read again, from memory.
func (e *engine) useDTD(d *DTD) {
	fits := d.rules == e.dtdRules() && !d.incomplete && (!d.invalid || !e.env.Validate)
	if fits && e.dtd.builder.CanShare(d.grammar) && e.stack.Share(d.entities) {
		e.dtd.builder.Share(d.grammar)
		e.endDTD()
		return
	}
	doctype := e.dtd.doctype
	e.wanted &= problemKinds | handler.KindSkippedEntity
	e.fail(e.stack.PushStored(d.entities))
	e.lex = e.stack.Lexer()
	for e.dtd.parser != nil && !e.over {
		e.take(e.lex.Next())
	}
	e.wanted = e.listened
	if doctype != nil {
		e.emit(handler.KindEndDTD)
	}
}
