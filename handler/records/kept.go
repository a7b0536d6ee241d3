package records

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/internal/xpath"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// LateContent is the code of the warning that a column has missed something in an ancestor, which
// came only after the record.
const LateContent lexer.Code = "resource/late-content"

// keptContent holds what columns such as "../title" match in the open elements, for the records that follow.
//
// An ORIGIN is what one column takes from the ancestor so many levels up. Each open element has one
// LIST for each origin, which collects the matches inside that element, in case it turns out to be that
// ancestor of a record. The lists of an element go when it ends, so memory follows the open elements.
//
// A match goes to its list once the collector has all of it. A row gets only what is in the lists when its
// record starts. If a later match would have shown in that row, the row marks its list, and that match
// gives a warning when it comes.
//
// A nil keptContent wants nothing, so wants, wantsText and dependentDepth may be called on it.
type keptContent struct {
	collector
	origins  []keptOrigin
	paths    []xpath.Path   // the columns' alternatives that start with ".."
	originOf []int          // for each of paths
	matcher  *xpath.Matcher // of paths; each starts at the elements that may be its ancestor
	warn     func(*lexer.Error)

	levels    []keptLevel // for the document, at depth 0, and each open element
	lists     []keptList  // for each level, one for each origin
	dependent int         // 1 + the least depth at which a list has more than its start tag says, or 0
	noted     []keptMatch
}

type keptLevel struct {
	isUnknown bool           // some of its content was not seen
	start     lexer.Position // if a path matches it
}

// A keptOrigin is what one column takes from the ancestor that is up levels above the record.
type keptOrigin struct {
	column     Column
	first      int // the index of the column's first origin
	up         int
	hasContent bool // it takes more than the ancestor's start tag
}

// A keptList is what an origin has matched in one element.
type keptList struct {
	matchList
	awaitedBefore order // a match before this place is one that a row has had to do without
}

// A keptMatch is a part of the latest start tag, and the list that it goes to.
type keptMatch struct {
	origin, owner int // owner is the depth of the ancestor
	part          int
}

// takesAncestorContent reports whether a column needs more of an ancestor than its start tag.
func takesAncestorContent(alternatives []xpath.Path) bool {
	return slices.ContainsFunc(alternatives, func(p xpath.Path) bool { return p.Up > 0 && p.Steps() > 0 })
}

// newKeptContent returns nil if none of columns needs it.
func newKeptContent(columns []Column, warn func(*lexer.Error)) (*keptContent, error) {
	k := &keptContent{warn: warn}
	for i, column := range columns {
		alternatives, err := xpath.ParseForColumn(column.Path)
		if err != nil {
			return nil, err
		}
		if takesAncestorContent(alternatives) && !slices.Contains(columns[:i], column) {
			k.addColumn(column, alternatives)
		}
	}
	if len(k.paths) == 0 {
		return nil, nil
	}
	k.matcher = xpath.NewMatcher(k.paths)
	k.store = k.addMatch
	return k, nil
}

func (k *keptContent) addColumn(column Column, alternatives []xpath.Path) {
	first := len(k.origins)
	for _, path := range alternatives {
		if path.Up == 0 {
			continue
		}
		origin := slices.IndexFunc(k.origins, func(o keptOrigin) bool { return o.first == first && o.up == path.Up })
		if origin < 0 {
			origin = len(k.origins)
			k.origins = append(k.origins, keptOrigin{column: column, first: first, up: path.Up})
		}
		k.origins[origin].hasContent = k.origins[origin].hasContent || path.Steps() > 0
		k.paths = append(k.paths, path)
		k.originOf = append(k.originOf, origin)
	}
}

// reset goes back to the document, where the matcher of records stands too.
func (k *keptContent) reset(records *xpath.Matcher) {
	k.matcher.Reset()
	clear(k.lists)
	k.levels, k.lists = k.levels[:0], k.lists[:0]
	k.dependent = 0
	k.collector = collector{store: k.store}
	k.addLevel(records)
}

// addLevel starts the paths whose ancestor the innermost element may be, and reports whether one of
// them leads down. Inside a record, records is nil.
func (k *keptContent) addLevel(records *xpath.Matcher) (deeper bool) {
	k.lists = append(k.lists, make([]keptList, len(k.origins))...)
	k.levels = append(k.levels, keptLevel{})
	for i := range k.paths {
		p := &k.paths[i]
		starts := records != nil && records.MayEndBelow(p.Up)
		k.matcher.SetStart(i, starts)
		deeper = deeper || starts && p.Steps() > 0
	}
	return deeper
}

// wants reports whether e, or something in it, may have to be kept.
func (k *keptContent) wants(e *handler.Element) bool {
	return k != nil && (k.gathering > 0 || k.matcher.Awaits(e))
}

func (k *keptContent) wantsText() bool { return k != nil && k.gathering > 0 }

// dependentDepth is as for xpath.Matcher.
func (k *keptContent) dependentDepth() int {
	if k == nil {
		return 0
	}
	return leastDepth(k.dependent, k.matcher.DependentDepth())
}

// noteState says that later records depend on a list of the element at depth.
func (k *keptContent) noteState(depth int) { k.dependent = leastDepth(k.dependent, depth+1) }

// enter follows a start tag, which records has entered. It reports whether it needs the content.
func (k *keptContent) enter(e *handler.Element, records *xpath.Matcher, start func() lexer.Position) (wanted bool) {
	k.collector.enter()
	_, deeper := k.matcher.Enter(e)
	deeper = k.addLevel(records) || deeper
	k.noted = k.noted[:0]
	for i := range k.paths {
		if p := &k.paths[i]; k.matcher.EndsHere(i) {
			eachPart(p, e, func(part int) { k.noted = append(k.noted, keptMatch{k.originOf[i], k.depth - p.Steps(), part}) })
		}
	}
	if len(k.noted) > 0 {
		k.levels[k.depth].start = start()
		k.takeNoted(e)
	}
	return deeper || k.gathering > 0
}

func (k *keptContent) takeNoted(e *handler.Element) {
	// Where two alternatives give one record the same match, the outer ancestor alone keeps it.
	compareUse := func(a, b keptMatch) int {
		s, t := &k.origins[a.origin], &k.origins[b.origin]
		return cmp.Or(s.first-t.first, a.owner+s.up-(b.owner+t.up), cmp.Compare(a.part, b.part))
	}
	slices.SortFunc(k.noted, func(a, b keptMatch) int { return cmp.Or(compareUse(a, b), a.owner-b.owner) })
	for _, m := range slices.CompactFunc(k.noted, func(a, b keptMatch) bool { return compareUse(a, b) == 0 }) {
		if m.owner < k.depth {
			k.noteState(m.owner)
		}
		list := m.owner*len(k.origins) + m.origin
		k.take(list, e, m.part, k.origins[m.origin].column.All || k.lists[list].count == 0)
	}
}

func (k *keptContent) leave() {
	if k.dependent > k.depth {
		k.dependent = 0
	}
	k.collector.leave()
	if k.gathering == 0 { // the values that point into this memory decide how long it lives
		k.text, k.tagParts = k.text[len(k.text):], k.tagParts[len(k.tagParts):]
	}
	k.levels = k.levels[:k.depth+1]
	k.lists = slices.Delete(k.lists, len(k.levels)*len(k.origins), len(k.lists))
	k.matcher.Leave()
}

// addMatch takes a match that is complete. It is a part of the innermost element.
func (k *keptContent) addMatch(index int, m match) {
	list, column := &k.lists[index], k.origins[index%len(k.origins)].column
	list.add(m, column.All)
	if m.compare(list.awaitedBefore) < 0 {
		list.awaitedBefore = order{}
		message := fmt.Sprintf("%s matches here, after a record whose row lacks it; a column gets only what an ancestor has before the record", quote.Text(column.Path))
		k.warn(&lexer.Error{Position: k.levels[k.depth].start, Class: lexer.Resource, Code: LateContent, Message: message})
	}
}

// takeFromRecord follows an event of a record.
func (k *keptContent) takeFromRecord(e *handler.Event, at *lexer.Position) {
	switch e.Kind {
	case handler.KindStartElement:
		k.enter(&e.Element, nil, func() lexer.Position { return *at })
	case handler.KindEndElement:
		k.leave()
	default:
		k.addText(e.Text)
	}
}
