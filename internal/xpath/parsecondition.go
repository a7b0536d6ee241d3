package xpath

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
)

// maxOperators is how deep operators, parentheses and calls may stand inside each other.
const maxOperators = 64

type function struct {
	op          operator
	least, most int // arguments
}

var functions = map[string]function{
	"not": {notCall, 1, 1}, "contains": {containsCall, 2, 2}, "starts-with": {startsWithCall, 2, 2},
	"position": {positionCall, 0, 0}, "last": {lastCall, 0, 0}, "count": {countCall, 1, 1},
	"string-length": {stringLengthCall, 0, 1}, "normalize-space": {normalizeSpaceCall, 0, 1},
	"name": {nameCall, 0, 1}, "local-name": {localNameCall, 0, 1},
}

// test ::= '[' or ']'
func (p *parser) test() test {
	if p.nesting == maxNesting {
		p.refuse(fmt.Sprintf("expected at most %d tests inside each other", maxNesting))
		return test{condition: new(expression)}
	}
	p.nesting++
	e := p.or()
	p.nesting--
	isWhole := e.number == float64(int64(e.number))
	switch {
	case e.op == numberLiteral && e.number < 1:
		p.refuse("positions count from 1")
	case e.op == numberLiteral && isWhole:
		return test{kind: positionTest, counts: true, position: int64(e.number), condition: e}
	case e.op == lastCall && isWhole:
		return test{kind: lastTest, position: int64(e.number), condition: e}
	case e.kind() == numberKind: // a number stands for a position
		e = &expression{op: equal, operands: []*expression{{op: positionCall}, e}}
	}
	t := test{kind: tagTest, condition: e, counts: e.calls(positionCall)}
	if e.calls(lastCall) {
		t.kind = sizeTest
	} else if e.hasPath(needsContent) {
		t.kind = contentTest
	}
	return t
}

// or ::= and ('or' and)*
func (p *parser) or() *expression { return p.list(or, "or", p.and) }

// and ::= equality ('and' equality)*
func (p *parser) and() *expression { return p.list(and, "and", p.equality) }

func (p *parser) list(op operator, keyword string, operand func() *expression) *expression {
	all := []*expression{operand()}
	for p.skipSpaces(); p.nextWord() == keyword; p.skipSpaces() {
		p.take(keyword)
		all = append(all, operand())
	}
	if len(all) == 1 {
		return all[0]
	}
	return &expression{op: op, operands: all}
}

// nextWord returns the name that the rest starts with, if any.
func (p *parser) nextWord() string {
	const longest = 64 // no keyword or function has a name that long
	head := []byte(p.rest[:min(len(p.rest), longest)])
	if !chars.Fifth.Starts(head) {
		return ""
	}
	return p.rest[:chars.Fifth.TokenLen(head)]
}

type symbol struct {
	text string
	op   operator
}

// equality ::= relation (('=' | '!=') relation)*
func (p *parser) equality() *expression {
	return p.chain([]symbol{{"=", equal}, {"!=", notEqual}}, p.relation)
}

// relation ::= primary (('<=' | '<' | '>=' | '>') primary)*
func (p *parser) relation() *expression {
	return p.chain([]symbol{{"<=", lessOrEqual}, {"<", less}, {">=", greaterOrEqual}, {">", greater}}, p.primary)
}

func (p *parser) chain(symbols []symbol, operand func() *expression) *expression {
	defer func(outer int) { p.operators = outer }(p.operators)
	left := operand()
	for i := 0; i < len(symbols); i++ {
		if p.takeSpaced(symbols[i].text) {
			p.enterOperator()
			left = newComparison(symbols[i].op, left, operand())
			i = -1 // any symbol may come next
		}
	}
	return left
}

func (p *parser) enterOperator() {
	p.operators++
	if p.operators > maxOperators {
		p.refuse(fmt.Sprintf("expected at most %d operators, parentheses and calls inside each other", maxOperators))
	}
}

func newComparison(op operator, left, right *expression) *expression {
	e := &expression{op: op, operands: []*expression{left, right}}
	if left.op == stringLiteral {
		left, right = right, left
	}
	if op <= notEqual && left.op == nodeSet && right.op == stringLiteral {
		e.paths = left.paths
		e.comparison = comparison{compares: true, negated: op == notEqual, value: string(right.text)}
	}
	return e
}

// primary ::= '(' or ')' | quoted | '-'? number | call | paths
func (p *parser) primary() *expression {
	p.skipSpaces()
	word := p.nextWord()
	switch digits := strings.TrimPrefix(strings.TrimPrefix(p.rest, "-"), "."); {
	case p.rest == "":
		p.expected("a path, a string, a number or a function")
		return new(expression)
	case p.take("("):
		p.enterOperator()
		inner := p.or()
		p.closeParenthesis()
		if strings.HasPrefix(p.rest, "[") || strings.HasPrefix(p.rest, "/") {
			p.refuse("no test or step can follow parentheses; put it on the path inside them")
		}
		return inner
	case p.rest[0] == '\'' || p.rest[0] == '"':
		return &expression{op: stringLiteral, text: []byte(p.quoted())}
	case digits != "" && isDigit(rune(digits[0])):
		return &expression{op: numberLiteral, number: p.number()}
	case word != "" && word != "text" && strings.HasPrefix(strings.TrimLeft(p.rest[len(word):], spaces), "("):
		return p.call(word)
	}
	return &expression{op: nodeSet, paths: p.paths()}
}

func (p *parser) closeParenthesis() {
	p.operators--
	if !p.takeSpaced(")") {
		p.expected(`")"`)
	}
}

// call ::= name '(' (or (',' or)*)? ')' | 'last()' '-' number
func (p *parser) call(name string) *expression {
	f, isKnown := functions[name]
	if !isKnown {
		p.refuse(name + "() is not supported; " + listOfFunctions)
		return new(expression)
	}
	e := &expression{op: f.op}
	p.take(name)
	p.takeSpaced("(")
	p.enterOperator()
	p.skipSpaces()
	for more := !strings.HasPrefix(p.rest, ")"); more; more = p.takeSpaced(",") {
		e.operands = append(e.operands, p.or())
	}
	takesNodes := f.op == countCall || f.op == nameCall || f.op == localNameCall
	switch count := len(e.operands); {
	case count < f.least || count > f.most:
		p.refuse(fmt.Sprintf("%s() cannot take %d arguments", name, count))
	case count > 0 && takesNodes && e.operands[0].op != nodeSet:
		p.refuse(name + "() takes a path")
	case count == 0 && (f.op == stringLengthCall || f.op == normalizeSpaceCall):
		e.operands = []*expression{{op: nodeSet, paths: []Path{{text: p.text, Dotted: true}}}}
	}
	p.closeParenthesis()
	if f.op == lastCall && p.takeSpaced("-") {
		e.number = p.number()
	}
	return e
}

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

func (p *parser) number() float64 {
	p.skipSpaces()
	rest := strings.TrimLeftFunc(strings.TrimPrefix(p.rest, "-"), isDigit)
	if fraction, ok := strings.CutPrefix(rest, "."); ok {
		rest = strings.TrimLeftFunc(fraction, isDigit)
	}
	n, err := strconv.ParseFloat(p.rest[:len(p.rest)-len(rest)], 64)
	if err != nil {
		p.expected("a number")
		return 0
	}
	p.rest = rest
	return n
}
