package xpath

import (
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler"
)

// A Name is a name as a path writes it: name, p:name or *, perhaps after {uri}.
type Name struct {
	HasSpace bool
	Space    string
	Written  string // what follows the namespace

	Prefix, Local string // the parts of Written
}

// NameOf takes text apart.
func NameOf(text string) Name {
	n := Name{Written: text}
	if rest, ok := strings.CutPrefix(text, "{"); ok {
		if space, written, closed := strings.Cut(rest, "}"); closed {
			n = Name{HasSpace: true, Space: space, Written: written}
		}
	}
	n.Local = n.Written
	if prefix, local, ok := strings.Cut(n.Written, ":"); ok && prefix != "" && local != "" {
		n.Prefix, n.Local = prefix, local
	}
	return n
}

// IsBare reports whether n has neither a namespace nor a prefix.
func (n *Name) IsBare() bool { return !n.HasSpace && n.Prefix == "" }

// Matches reports whether n picks name.
func (n *Name) Matches(name *handler.Name) bool {
	sameName := n.Written == name.Local || n.Written == "*" || n.Prefix != "" && n.Local == name.Local && n.Prefix == name.Prefix
	return sameName && (!n.HasSpace || n.Space == name.Space)
}

// Pick calls take for each of attrs that n picks, until that returns false. A bare name picks the
// attribute with no prefix, or if there is none, those with any.
func (n *Name) Pick(attrs []handler.Attr, take func(index int) bool) {
	if i := n.Unprefixed(attrs, 0); i >= 0 {
		take(i)
		return
	}
	for i := range attrs {
		if n.Matches(&attrs[i].Name) && !take(i) {
			return
		}
	}
}

// Unprefixed returns the index of the attribute with no prefix that a bare n picks, or -1.
// It looks first at the likely index.
func (n *Name) Unprefixed(attrs []handler.Attr, likely int) int {
	if !n.IsBare() {
		return -1
	}
	if likely < len(attrs) && attrs[likely].Name.Is("", n.Written) {
		return likely
	}
	for i := range attrs {
		if attrs[i].Name.Is("", n.Written) {
			return i
		}
	}
	return -1
}
