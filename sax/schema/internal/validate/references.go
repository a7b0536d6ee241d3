package validate

import (
	"cmp"
	"maps"
	"slices"

	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/lexer"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/datatype"
)

// references is the state for the rule Validation Root Valid (ID/IDREF), and for the type ENTITY.
type references struct {
	ids      map[string]place
	open     map[string]lexer.Position // the first reference to each ID that has not come yet
	unparsed map[string]bool

	// isIncomplete says that a part of the document has not been checked, after a fault. The ID or key
	// that a reference lacks may be in that part.
	isIncomplete bool
	searches     int // see reportUndeclared
}

// A place is where an ID or a key stands. A document may have millions, so it is small.
type place struct{ line, column uint32 }

func placeOf(p lexer.Position) place { return place{uint32(p.Line), uint32(p.Column)} }

// DeclareUnparsed takes the name of an unparsed entity from the DTD.
func (v *Validator) DeclareUnparsed(name string) {
	if v.unparsed == nil {
		v.unparsed = map[string]bool{}
	}
	v.unparsed[name] = true
}

// noteNames follows the check of a value, whose element starts at the given place.
func (v *Validator) noteNames(at lexer.Position) {
	if v.ids == nil {
		v.ids, v.open = map[string]place{}, map[string]lexer.Position{}
	}
	hasReported := false // one value gives one error
	for _, name := range v.checker.Names {
		first, isID := v.ids[string(name.Text)]
		switch _, isOpen := v.open[string(name.Text)]; {
		case name.Form == datatype.IDREF && !isID && !isOpen:
			v.open[string(name.Text)] = at
		case name.Form == datatype.ID && !isID:
			v.ids[string(name.Text)] = placeOf(at)
			delete(v.open, string(name.Text))
		case hasReported:
		case name.Form == datatype.ID:
			hasReported = true
			v.reportAt(at, BadID, "the ID %s is used already, at %d:%d", quote.Text(name.Text), first.line, first.column)
		case name.Form == datatype.Entity && !v.unparsed[string(name.Text)]:
			hasReported = true
			v.reportAt(at, BadID, "%s is no unparsed entity of the DTD", quote.Text(name.Text))
		}
	}
}

// checkReferences follows the end of the root.
func (v *Validator) checkReferences() {
	if len(v.open) > 0 && !v.isIncomplete {
		inOrder := func(a, b string) int {
			return cmp.Or(cmp.Compare(v.open[a].Offset, v.open[b].Offset), cmp.Compare(a, b))
		}
		for _, name := range slices.SortedFunc(maps.Keys(v.open), inOrder) {
			v.reportAt(v.open[name], BadID, "%s refers to an ID that the document does not have", quote.Text(name))
		}
	}
	v.references = references{unparsed: v.unparsed, searches: v.searches}
}
