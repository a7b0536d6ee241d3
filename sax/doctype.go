package sax

import (
	"cmp"

	"github.com/saxifrage-xml/saxifrage/dtdevents"
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/config"
	"github.com/saxifrage-xml/saxifrage/internal/grammar"
	"github.com/saxifrage-xml/saxifrage/internal/token"
	"github.com/saxifrage-xml/saxifrage/internal/validate"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// dtdState is how far a document's DTD has come.
type dtdState struct {
	doctype *dtdevents.Doctype
	parser  *dtdevents.Parser // nil outside the DTD
	builder *grammar.Builder

	inSubset  bool // the internal one
	discarded bool // the internal subset, by SkipDTD
	settled   bool // it is known what DTD the document has, if any

	// What was reported, or would have been to a handler that listens. LoadDTD keeps it.
	invalid, incomplete bool
}

func (e *engine) takeDTD(kind token.Kind) {
	switch kind {
	case token.Doctype:
		e.startDoctype()
	case token.SubsetEnd:
		e.endSubset()
	default:
		e.failUnlessRepaired(e.dtd.parser.Take(kind))
		if kind == token.End && e.stack.Depth() == 0 && !e.dtd.inSubset {
			e.endDTD()
		}
	}
}

func (e *engine) beginDeclarations() {
	e.dtd.builder = grammar.NewBuilder(&e.env, (*sink)(e))
	e.dtd.parser = dtdevents.NewParser(&e.env, e.stack, (*sink)(e), e.declare)
}

func (e *engine) declare(d dtdevents.Declaration, entityBinds bool) {
	if e.dtd.builder.Add(d, entityBinds) {
		e.emitDeclaration(d)
	}
}

func (e *engine) emitDeclaration(d dtdevents.Declaration) {
	event := e.emit(handler.DeclarationKind(d))
	event.Declaration, event.start = d, d.Where().Position
}

func (e *engine) startDoctype() {
	e.beginDeclarations()
	doctype, hasSubset, err := e.dtd.parser.Doctype()
	e.fail(err)
	if err != nil {
		return
	}
	e.emitDeclaration(doctype)
	e.stack.BeginSubset(doctype.HasSystem || e.options.dtd != nil)
	e.dtd.doctype, e.dtd.inSubset = doctype, true
	if e.env.Repairing(config.SkipDTD) {
		e.queue.hold()
	}
	if !hasSubset {
		e.endSubset()
	}
}

func (e *engine) endSubset() {
	if err := e.stack.EndSubset(); err != nil && !e.discardSubset(err) {
		e.fail(err)
	}
	e.dtd.inSubset, e.queue.holding = false, false
	switch {
	case e.over:
	case e.options.dtd != nil:
		e.useDTD(e.options.dtd)
	default:
		if id := e.dtd.doctype.ExternalID; id.HasSystem {
			e.fail(e.stack.PushSubset(id.PublicID, id.SystemID))
		}
		if e.stack.Depth() == 0 {
			e.endDTD()
		}
	}
}

func (e *engine) endDTD() {
	if e.over {
		return
	}
	e.grammar = e.dtd.builder.Finish()
	e.dtd.parser = nil
	e.dtd.builder = nil
	e.dtd.settled = true
	root := ""
	if e.dtd.doctype != nil {
		root = e.dtd.doctype.Name
		e.emit(handler.KindEndDTD)
	}
	if e.env.DTDAlone {
		e.busy, e.over = true, true
	} else if e.env.Validate {
		e.validator = validate.New(&e.env, e.stack, (*sink)(e), root)
	}
}

// doWithoutDoctype settles the DTD of a document whose content has begun.
func (e *engine) doWithoutDoctype() {
	e.dtd.settled = true
	if e.options.dtd != nil {
		e.beginDeclarations()
		e.useDTD(e.options.dtd)
	} else if e.env.Validate {
		err := e.lex.Errorf(e.lex.Start, lexer.NoDTD, "there is no DTD to validate against: the document has no DOCTYPE")
		err.Option = "sax.UseDTD"
		(*sink)(e).Invalid(err)
	}
}

// failUnlessRepaired is fail for an error that may stand in the internal subset.
func (e *engine) failUnlessRepaired(err *Error) {
	if err != nil && e.discardSubset(err) {
		e.stack.Lexer().SkipSubset(e.dtd.doctype.Name)
	} else {
		e.fail(err)
	}
}

// discardSubset drops the internal subset if err is a fault of its syntax and SkipDTD is on.
func (e *engine) discardSubset(err *Error) bool {
	// Faults that have a repair of their own, and those of other files, are not this one's to hide.
	broken := err.Class == lexer.Syntax && err.Option == "" || err.Class == lexer.Namespace
	if !broken || !e.dtd.inSubset || e.dtd.discarded || e.stack.InExternalEntity() {
		return false
	}
	if !e.queue.holding {
		if err.Code != lexer.UnexpectedEnd {
			err.Option = cmp.Or(err.Option, config.SkipDTD.Option())
		}
		return false
	}
	e.dtd.discarded = true
	err.Message, err.Option = err.Message+"; the internal subset is passed over", ""
	(*sink)(e).Warn(err)
	e.stack.DiscardSubset()
	e.beginDeclarations()
	e.queue.dropHeld()
	return true
}
