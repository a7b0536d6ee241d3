package pattern

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
)

// The grammar is that of Part 2, appendix F.

const (
	maxNesting = 200
	maxSize    = 200_000 // steps, once the repetitions are written out
	unbounded  = -1
)

// A node is a set of characters, a sequence, a choice or a repetition.
type node struct {
	kind        nodeKind
	set         charSet
	children    []*node
	least, most int
	size        int // of its program, or maxSize+1
}

type nodeKind uint8

const (
	setNode nodeKind = iota
	sequenceNode
	choiceNode
	repeatNode
)

// A parser has no text left after its first problem.
type parser struct {
	rest    string
	nesting int
	ranges  int // of the sets that it has made
	err     error
}

func (p *parser) refuse(why string) {
	if p.err == nil {
		p.err = fmt.Errorf("%s, before %s", why, quote.Text(p.rest))
	}
	p.rest = ""
}

func (p *parser) take(text string) (found bool) {
	p.rest, found = strings.CutPrefix(p.rest, text)
	return found
}

func (p *parser) next() rune {
	c, size := utf8.DecodeRuneInString(p.rest)
	if size == 0 {
		p.refuse("it ends too early")
	}
	p.rest = p.rest[size:]
	return c
}

func (p *parser) enter() {
	p.nesting++
	if p.nesting > maxNesting {
		p.refuse(fmt.Sprintf("its brackets are past the limit of %d inside each other", maxNesting))
	}
}

func (n *node) add(child *node) {
	n.children = append(n.children, child)
	n.size = min(n.size+child.size+1, maxSize+1)
}

// regExp ::= branch ('|' branch)*
func (p *parser) regExp() *node {
	choice := &node{kind: choiceNode}
	for more := true; more; more = p.take("|") {
		branch := &node{kind: sequenceNode}
		for p.rest != "" && p.rest[0] != '|' && p.rest[0] != ')' {
			branch.add(p.piece())
		}
		choice.add(branch)
	}
	return choice
}

// piece ::= atom ([?*+] | '{' quantity '}')?
func (p *parser) piece() *node {
	atom := p.atom()
	n := &node{kind: repeatNode, children: []*node{atom}, most: unbounded}
	switch {
	case p.take("?"):
		n.most = 1
	case p.take("*"):
	case p.take("+"):
		n.least = 1
	case p.take("{"):
		n.least, n.most = p.quantity()
	default:
		return atom
	}
	n.size = int(min(int64(max(n.least, n.most)+1)*int64(atom.size+1), maxSize+1))
	return n
}

// quantity ::= number (',' number?)?
func (p *parser) quantity() (least, most int) {
	least = p.number()
	switch {
	case !p.take(","):
		most = least
	case strings.HasPrefix(p.rest, "}"):
		most = unbounded
	default:
		most = p.number()
		if most < least {
			p.refuse("the least number of repetitions is more than the most")
		}
	}
	if !p.take("}") {
		p.refuse(`expected "}"`)
	}
	return least, most
}

func (p *parser) number() int {
	rest := strings.TrimLeft(p.rest, "0123456789")
	if len(rest) == len(p.rest) {
		p.refuse("expected a number")
		return 0
	}
	n, _ := strconv.ParseInt(p.rest[:len(p.rest)-len(rest)], 10, 32) // one that is too large becomes the largest
	p.rest = rest
	return int(min(n, maxSize))
}

// atom ::= Char | charClass | '(' regExp ')'
func (p *parser) atom() *node {
	var set charSet
	switch c := p.next(); c {
	case '(':
		p.enter()
		inner := p.regExp()
		p.nesting--
		if !p.take(")") {
			p.refuse(`expected ")"`)
		}
		return inner
	case '[':
		set = p.charGroup()
	case '\\':
		set, _ = p.escape()
	case '.':
		set = anyInLine
	case '?', '*', '+', '{', '}', ']':
		p.refuse(fmt.Sprintf("%q needs a backslash here", c))
	default:
		set = charSet{{c, c}}
	}
	p.count(set)
	return &node{set: set, size: 1}
}

func (p *parser) count(set charSet) {
	const maxRanges = 2 << 20
	p.ranges += len(set)
	if p.ranges > maxRanges {
		p.refuse(fmt.Sprintf("its classes are past the limit of %d ranges of characters", maxRanges))
	}
}

// charGroup ::= '^'? (charRange | charClassEsc)+ ('-' '[' charGroup)? ']'
func (p *parser) charGroup() charSet {
	p.enter()
	defer func() { p.nesting-- }()
	isNegated := p.take("^")
	var ranges []charRange
	for isFirst := true; isFirst || p.rest != "" && p.rest[0] != ']' && !strings.HasPrefix(p.rest, "-["); isFirst = false {
		part := p.charRange(isFirst)
		p.count(part)
		ranges = append(ranges, part...)
	}
	set := setOf(ranges)
	if isNegated {
		set = set.complement()
	}
	if p.take("-[") {
		set = set.without(p.charGroup())
	}
	if !p.take("]") {
		p.refuse(`expected "]"`)
	}
	return set
}

func (p *parser) isAtGroupEnd() bool {
	return strings.HasPrefix(p.rest, "]") || strings.HasPrefix(p.rest, "-[")
}

// charRange reads a character, a range or an escape. A bare "-" may stand only first or last in its group.
func (p *parser) charRange(isFirst bool) charSet {
	if p.take("-") {
		if !isFirst && !p.isAtGroupEnd() || strings.HasPrefix(p.rest, "[") {
			p.refuse(`"-" needs a backslash here`)
		}
		return charSet{{'-', '-'}}
	}
	first, isSingle := p.charOrEscape()
	before := p.rest
	if !isSingle || p.isAtGroupEnd() || !p.take("-") || p.isAtGroupEnd() {
		p.rest = before
		return first
	}
	isDash := strings.HasPrefix(p.rest, "-")
	last, isSingle := p.charOrEscape()
	if !isSingle || isDash || last[0].first < first[0].first {
		p.refuse("a range needs two characters, the lower one first")
		return nil
	}
	return charSet{{first[0].first, last[0].first}}
}

func (p *parser) charOrEscape() (set charSet, isSingle bool) {
	switch c := p.next(); c {
	case '\\':
		return p.escape()
	case '[', ']':
		p.refuse(fmt.Sprintf("%q needs a backslash here", c))
		return nil, false
	default:
		return charSet{{c, c}}, true
	}
}

// escape follows a backslash.
func (p *parser) escape() (set charSet, isSingle bool) {
	c := p.next()
	if i := strings.IndexRune("nrt", c); i >= 0 {
		c = rune("\n\r\t"[i])
		return charSet{{c, c}}, true
	}
	if strings.ContainsRune(`\|.?*+(){}-[]^`, c) {
		return charSet{{c, c}}, true
	}
	switch c {
	case 's', 'S':
		set = spaces
	case 'i', 'I':
		set = nameStarts()
	case 'c', 'C':
		set = nameChars()
	case 'd', 'D':
		set = category("Nd")
	case 'w', 'W':
		set = wordChars()
	case 'p', 'P':
		name, rest, isClosed := strings.Cut(p.rest, "}")
		if name, isOpened := strings.CutPrefix(name, "{"); isOpened && isClosed {
			set = property(name)
		}
		if set == nil {
			p.refuse("expected a category or a block of Unicode, such as {Lu} or {IsGreek}")
			return nil, false
		}
		p.rest = rest
	default:
		p.refuse(fmt.Sprintf("XML Schema has no escape of %q", c))
	}
	if unicode.IsUpper(c) {
		set = set.complement()
	}
	return set, false
}
