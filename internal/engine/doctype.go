package engine

import (
	"cmp"

	"github.com/saxifrage-xml/saxifrage/dtdevents"
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/dtd/grammar"
	"github.com/saxifrage-xml/saxifrage/internal/dtd/validate"
	"github.com/saxifrage-xml/saxifrage/internal/text/config"
	"github.com/saxifrage-xml/saxifrage/internal/text/token"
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

func (e *Engine) takeDTD(kind token.Kind) {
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

func (e *Engine) beginDeclarations() {
	e.dtd.builder = grammar.NewBuilder(&e.env, e.stack)
	e.dtd.parser = dtdevents.NewParser(&e.env, e.stack, e.declare)
}

// useGrammar changes the DTD in force. What the fast path has learnt holds for one DTD only.
func (e *Engine) useGrammar(g *grammar.Grammar) {
	if g != e.grammar {
		e.fast.known.forget()
	}
	e.grammar = g
}

func (e *Engine) forgetDTD() {
	e.useGrammar(nil)
	e.validator = nil
	e.dtd = dtdState{}
}

func (e *Engine) declare(d dtdevents.Declaration, entityBinds bool) {
	if e.dtd.builder.Add(d, entityBinds) {
		e.emitDeclaration(d)
	}
}

func (e *Engine) emitDeclaration(d dtdevents.Declaration) {
	event := e.emit(handler.DeclarationKind(d))
	event.Declaration, event.start = d, d.Where().Position
}

func (e *Engine) startDoctype() {
	e.beginDeclarations()
	doctype, hasSubset, err := e.dtd.parser.Doctype()
	e.fail(err)
	if err != nil {
		return
	}
	e.emitDeclaration(doctype)
	e.stack.BeginSubset(doctype.HasSystem || e.Options.DTD != nil)
	e.dtd.doctype, e.dtd.inSubset = doctype, true
	if e.env.Repairing(config.SkipDTD) {
		e.queue.hold()
	}
	if !hasSubset {
		e.endSubset()
	}
}

func (e *Engine) endSubset() {
	if err := e.stack.EndSubset(); err != nil && !e.discardSubset(err) {
		e.fail(err)
	}
	e.dtd.inSubset, e.queue.holding = false, false
	switch {
	case e.over:
	case e.Options.DTD != nil:
		e.useDTD(e.Options.DTD)
	default:
		if id := e.dtd.doctype.ExternalID; id.HasSystem {
			e.fail(e.stack.PushSubset(id.PublicID, id.SystemID))
		}
		if e.stack.Depth() == 0 {
			e.endDTD()
		}
	}
}

func (e *Engine) endDTD() {
	if e.over {
		return
	}
	e.useGrammar(e.dtd.builder.Finish())
	e.dtd.parser = nil
	e.dtd.builder = nil
	e.dtd.settled = true
	root := ""
	if e.dtd.doctype != nil {
		root = e.dtd.doctype.Name
		e.emit(handler.KindEndDTD)
	}
	if e.env.DTDAlone {
		e.end()
	} else if e.env.Validate {
		e.validator = validate.New(&e.env, e.stack, root)
	}
}

// doWithoutDoctype settles the DTD of a document whose content has begun.
func (e *Engine) doWithoutDoctype() {
	e.dtd.settled = true
	if e.Options.DTD != nil {
		e.beginDeclarations()
		e.useDTD(e.Options.DTD)
	} else if e.env.Validate {
		err := e.lex.Errorf(e.lex.Start, lexer.NoDTD, "there is no DTD to validate against: the document has no DOCTYPE")
		err.Option = "sax.UseDTD"
		(*sink)(e).Invalid(err)
	}
}

// failUnlessRepaired is fail for an error that may stand in the internal subset.
func (e *Engine) failUnlessRepaired(err *lexer.Error) {
	if err != nil && e.discardSubset(err) {
		e.stack.Lexer().SkipSubset(e.dtd.doctype.Name)
	} else {
		e.fail(err)
	}
}

// discardSubset drops the internal subset if err is a fault of its syntax and SkipDTD is on.
func (e *Engine) discardSubset(err *lexer.Error) bool {
	// Faults that have a repair of their own, and those of other files, are not this one's to hide.
	hasOwnRepair := err.Option != "" && err.Option != config.UnknownEntities.Option()
	broken := err.Class == lexer.Syntax && !hasOwnRepair || err.Class == lexer.Namespace
	if !broken || !e.dtd.inSubset || e.dtd.discarded || e.stack.InExternalEntity() {
		return false
	}
	if !e.queue.holding {
		if err.Code != lexer.UnexpectedEnd && !e.lex.FailedAtFault() {
			err.Option = cmp.Or(err.Option, config.SkipDTD.Option())
		}
		return false
	}
	e.dtd.discarded = true
	err.Message, err.Option = err.Message+"; the internal subset is passed over", ""
	(*sink)(e).Warn(err)
	e.stack.DiscardSubset()
	e.dtd.parser.Discard()
	e.beginDeclarations()
	e.queue.dropHeld()
	return true
}
