package validate

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"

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
	for _, names := range v.checker.Names {
		for name := range bytes.SplitSeq(names.Text, []byte(" ")) {
			// One value gives one error.
			if problem := v.noteName(names.Form, name, at); problem != "" && v.reported == reportedBefore {
				v.reportAt(at, BadID, "%s", problem)
			}
		}
	}
}

func (v *Validator) noteName(form datatype.Form, name []byte, at lexer.Position) (problem string) {
	first, isID := v.places[string(name)]
	switch {
	case form == datatype.IDREF:
		if _, isAwaited := v.awaited[string(name)]; !isID && !isAwaited {
			v.awaited[string(name)] = at
		}
	case form == datatype.ID && isID:
		return fmt.Sprintf("the ID %s is used already, at %v", quote.Text(name), first)
	case form == datatype.ID:
		v.places[string(name)] = placeOf(at)
		delete(v.awaited, string(name))
	case !v.unparsed[string(name)]:
		return quote.Text(name) + " is no unparsed entity of the DTD"
	}
	return ""
}

// checkReferences follows the end of the root. A fragment may have another root, which starts afresh.
func (v *Validator) checkReferences() {
	if !v.isIncomplete {
		v.reportAwaited()
	}
	v.ids = ids{unparsed: v.unparsed}
	v.isIncomplete = false
}

func (v *Validator) reportAwaited() {
	type dangling struct {
		offset int64
		name   string
	}
	all := make([]dangling, 0, len(v.awaited))
	for name, at := range v.awaited {
		all = append(all, dangling{at.Offset, name})
	}
	slices.SortFunc(all, func(a, b dangling) int {
		return cmp.Or(cmp.Compare(a.offset, b.offset), strings.Compare(a.name, b.name))
	})
	for _, d := range all[:min(len(all), maxFaults+1)] {
		v.reportAt(v.awaited[d.name], BadID, "%s refers to an ID that the document does not have", quote.Text(d.name))
	}
}
