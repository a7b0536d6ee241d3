package validate

import (
	"cmp"
	"maps"
	"slices"

	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/lexer"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/datatype"
)

// ids is the state for the rule Validation Root Valid (ID/IDREF), and for the type ENTITY.
type ids struct {
	places   map[string]place          // of the IDs so far
	awaited  map[string]lexer.Position // the first reference to each ID that has not come yet
	unparsed map[string]bool           // the DTD's unparsed entities
}

// DeclareUnparsed takes the name of an unparsed entity from the DTD.
func (v *Validator) DeclareUnparsed(name string) {
	if v.unparsed == nil {
		v.unparsed = map[string]bool{}
	}
	v.unparsed[name] = true
}

// noteNames follows the check of a value, whose element starts at the given place.
func (v *Validator) noteNames(at lexer.Position) {
	if v.places == nil {
		v.places = map[string]place{}
		v.awaited = map[string]lexer.Position{}
	}
	reportedBefore := v.reported
	for _, name := range v.checker.Names {
		first, isID := v.places[string(name.Text)]
		switch {
		case name.Form == datatype.IDREF:
			if _, isAwaited := v.awaited[string(name.Text)]; !isID && !isAwaited {
				v.awaited[string(name.Text)] = at
			}
		case name.Form == datatype.ID && !isID:
			v.places[string(name.Text)] = placeOf(at)
			delete(v.awaited, string(name.Text))
		case v.reported > reportedBefore: // one value gives one error
		case name.Form == datatype.ID:
			v.reportAt(at, BadID, "the ID %s is used already, at %v", quote.Text(name.Text), first)
		case !v.unparsed[string(name.Text)]:
			v.reportAt(at, BadID, "%s is no unparsed entity of the DTD", quote.Text(name.Text))
		}
	}
}

// checkReferences follows the end of the root. A fragment may have another root, which starts afresh.
func (v *Validator) checkReferences() {
	if len(v.awaited) > 0 && !v.isIncomplete {
		inDocumentOrder := func(a, b string) int {
			return cmp.Or(cmp.Compare(v.awaited[a].Offset, v.awaited[b].Offset), cmp.Compare(a, b))
		}
		for _, name := range slices.SortedFunc(maps.Keys(v.awaited), inDocumentOrder) {
			v.reportAt(v.awaited[name], BadID, "%s refers to an ID that the document does not have", quote.Text(name))
		}
	}
	v.ids = ids{unparsed: v.unparsed}
	v.isIncomplete = false
}
