package engine

import (
	"io"

	"github.com/saxifrage-xml/saxifrage/entities"
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/dtd/grammar"
	"github.com/saxifrage-xml/saxifrage/internal/events"
)

// A DTD is one that was read by itself. It never changes, so parses may share it.
type DTD struct {
	grammar  *grammar.Grammar
	entities *entities.Table
	rules    dtdRules

	invalid, incomplete bool
}

// dtdRules is what, besides its text, decides how a DTD reads.
type dtdRules struct{ xml11, noNamespaces, legacyNames bool }

func (e *Engine) dtdRules() dtdRules {
	return dtdRules{e.env.XML11, e.env.NoNamespaces, e.env.LegacyNames}
}

// BeginDTD makes the parse that has just been opened one of the DTD in r, with no document.
func (e *Engine) BeginDTD(r io.Reader) {
	e.env.DTDAlone = true
	e.env.BeginDocument(false, false)
	e.beginDeclarations()
	e.fail(e.stack.PushReader(r, e.Options.SystemID))
	e.lex = e.stack.Lexer()
}

// LoadedDTD returns the DTD that such a parse has read.
func (e *Engine) LoadedDTD() DTD {
	return DTD{e.grammar, e.stack.Table(), e.dtdRules(), e.dtd.invalid, e.dtd.incomplete}
}

// useDTD makes d the external subset, and ends the DTD.
//
// Nearly always d serves as it is. But the internal subset may override what d's reading depended
// on, and d's faults must be reported for each document. Then d is read again, from memory.
func (e *Engine) useDTD(d *DTD) {
	fits := d.rules == e.dtdRules() && !d.incomplete && (!d.invalid || !e.env.Validate)
	if fits && e.dtd.builder.CanShare(d.grammar) && e.stack.Share(d.entities) {
		e.dtd.builder.Share(d.grammar)
		e.endDTD()
		return
	}
	doctype := e.dtd.doctype
	e.wanted &= events.ProblemKinds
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
