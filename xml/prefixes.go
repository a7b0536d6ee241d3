package xml

import (
	"strconv"
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
)

// attrPrefixes are the prefixes that the encoder has made up for the namespaces of attributes.
type attrPrefixes struct {
	declared []handler.Namespace // those in scope, the outermost first
	bySpace  map[string]string
	isTaken  map[string]bool
	changes  int // how often declared has changed
	number   int // the latest that has told two prefixes apart
}

// appendPrefix appends the prefix for a namespace and a colon, after its declaration if it is new.
func (p *attrPrefixes) appendPrefix(b []byte, space string) []byte {
	prefix := p.bySpace[space]
	switch {
	case space == handler.XMLNamespace:
		prefix = "xml"
	case prefix == "":
		prefix = p.declare(space)
		b = appendValue(append(append(b, "xmlns:"...), prefix...), chars.BytesOf(space))
		b = append(b, ' ')
	}
	return append(append(b, prefix...), ':')
}

func (p *attrPrefixes) declare(space string) (prefix string) {
	if p.bySpace == nil {
		p.bySpace, p.isTaken = map[string]string{}, map[string]bool{}
	}
	base := prefixFor(space)
	for prefix = base; p.isTaken[prefix]; {
		p.number++
		prefix = base + "_" + strconv.Itoa(p.number)
	}
	p.bySpace[space], p.isTaken[prefix] = prefix, true
	p.changes++
	p.declared = append(p.declared, handler.Namespace{Prefix: prefix, URI: space})
	return prefix
}

// prefixFor returns the last part of a namespace's path, made fit to be a prefix.
func prefixFor(space string) string {
	path := strings.TrimRight(space, "/")
	last := path[strings.LastIndexByte(path, '/')+1:]
	switch {
	case !chars.Legacy.IsName(chars.BytesOf(last)) || strings.Contains(last, ":"):
		return "_"
	case len(last) >= len("xml") && strings.EqualFold(last[:len("xml")], "xml"):
		return "_" + last
	}
	return last
}

// truncate ends all declarations but the first n.
func (p *attrPrefixes) truncate(n int) {
	for _, ns := range p.declared[n:] {
		delete(p.bySpace, ns.URI)
		delete(p.isTaken, ns.Prefix)
	}
	p.declared = p.declared[:n]
	p.changes++
}
