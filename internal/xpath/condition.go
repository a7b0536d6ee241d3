package xpath

import "slices"

// An expression is a part of the condition in a test. Its operator says which fields are set.
type expression struct {
	op       operator
	operands []*expression
	paths    []Path  // of a nodeSet
	text     []byte  // of a stringLiteral
	number   float64 // of a numberLiteral; for lastCall, how far before the last

	// For a comparison of a nodeSet with a stringLiteral by = or !=, which is worked out for many
	// elements at once. Its paths are then the nodeSet's.
	comparison
}

type operator uint8

const (
	nodeSet operator = iota
	stringLiteral
	numberLiteral

	or
	and
	equal
	notEqual
	less
	lessOrEqual
	greater
	greaterOrEqual

	notCall
	containsCall
	startsWithCall
	positionCall
	lastCall
	countCall
	stringLengthCall
	normalizeSpaceCall
	nameCall
	localNameCall
)

// A valueKind is one of XPath's four types. Each expression has the same one for all elements.
type valueKind uint8

const (
	nodesKind valueKind = iota
	stringKind
	numberKind
	booleanKind
)

func (e *expression) kind() valueKind {
	switch e.op {
	case nodeSet:
		return nodesKind
	case stringLiteral, normalizeSpaceCall, nameCall, localNameCall:
		return stringKind
	case numberLiteral, positionCall, lastCall, countCall, stringLengthCall:
		return numberKind
	}
	return booleanKind
}

// has reports whether e or an expression in it is accepted. It does not look into the tests of a path.
func (e *expression) has(accepts func(*expression) bool) bool {
	return accepts(e) || slices.ContainsFunc(e.operands, func(o *expression) bool { return o.has(accepts) })
}

func (e *expression) calls(function operator) bool {
	return e.has(func(e *expression) bool { return e.op == function })
}

func (e *expression) hasPath(accepts func(Path) bool) bool {
	return e.has(func(e *expression) bool { return slices.ContainsFunc(e.paths, accepts) })
}

// needsContent reports whether p leads to anything but the element's own attributes.
func needsContent(p Path) bool { return p.Attr == nil || p.Up > 0 || len(p.steps) > 0 }

// isMatch reports whether e only asks if its paths lead to an element or attribute that its comparison accepts.
func (e *expression) isMatch() bool {
	return (e.op == nodeSet || e.compares) && !slices.ContainsFunc(e.paths, func(p Path) bool { return p.Function != NoFunction })
}
