package lexer

import (
	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
	"github.com/saxifrage-xml/saxifrage/internal/text/token"
)

// A subsetSkip looks for the end of a broken internal subset. The grammar cannot be trusted
// there, so it reads loosely: "]>" ends the subset outside comments, instructions and quoted
// values, and inside them too if the root's start tag follows, since one may never have closed.
type subsetSkip struct {
	from          int64  // how much of the entity precedes the subset's latest token
	rootTag       string // as far as the name's end
	closer        string // what ends the comment, instruction or value that is open
	inDeclaration bool
}

// maxSpaceInEnd bounds the look-ahead for "]>" and the root's start tag.
const maxSpaceInEnd = 256

// SkipSubset takes back the latest error, and has Next pass over the internal subset from the
// construct that held it. Root is the name that the DOCTYPE gives.
func (l *Lexer) SkipSubset(root string) {
	l.Pos, l.skip = int(l.skip.from-l.dropped), subsetSkip{rootTag: "<" + root}
	l.state = inBrokenSubset
	l.Err = nil
	l.wait = finder{}
}

func (l *Lexer) brokenSubset() token.Kind {
	buf := l.In.Text
	i := l.Start
	s := &l.skip
	if i == len(buf) {
		return incomplete
	}
	if buf[i] == ']' && (i == 0 || buf[i-1] != ']') {
		switch end, found := l.subsetEndsAt(i); {
		case found == yes:
			l.Pos, l.state = end, inProlog
			return token.SubsetEnd
		case found == undecided && !l.atEnd:
			return incomplete
		}
	}
	size := 1
	if s.closer != "" {
		switch seen := l.sees(i, s.closer); {
		case seen == yes:
			size, s.closer = len(s.closer), ""
		case seen == undecided && !l.atEnd:
			return incomplete
		}
		l.Pos = i + size
		return passed
	}
	switch comment := l.sees(i, "<!--"); {
	case comment == undecided && !l.atEnd:
		return incomplete
	case comment == yes:
		size = len("<!--")
		s.closer = "-->"
		s.inDeclaration = false
	case l.sees(i, "<?") == yes:
		size = len("<?")
		s.closer = "?>"
		s.inDeclaration = false
	case buf[i] == '<' || buf[i] == '>':
		s.inDeclaration = buf[i] == '<'
	case s.inDeclaration && (buf[i] == '"' || buf[i] == '\''):
		s.closer = string(buf[i])
	}
	l.Pos = i + size
	return passed
}

// subsetEndsAt looks at the ']' at index i, and returns the index after its '>'.
func (l *Lexer) subsetEndsAt(i int) (end int, found match) {
	near := l.In.Text[:min(len(l.In.Text), i+maxSpaceInEnd)]
	end = chars.SkipSpace(near, i+1)
	found = l.sees(end, ">")
	if found != yes || l.skip.closer == "" {
		return end + 1, found
	}
	root := max(chars.SkipSpace(near, end+1), end+1)
	found = l.sees(root, l.skip.rootTag)
	if found != yes {
		return 0, found
	}
	switch after := root + len(l.skip.rootTag); {
	case after == len(l.In.Text):
		return 0, undecided
	case chars.MayBeInName[l.In.Text[after]]:
		return 0, no
	}
	return end + 1, yes
}
