package events

import (
	"slices"
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler"
)

// A TagStore is memory for copies of start tags. The copies last until Reset.
type TagStore struct {
	attrs      []handler.Attr
	namespaces []handler.Namespace
	values     []byte
}

// Reset lets the next copies overwrite the earlier ones.
func (s *TagStore) Reset() {
	s.attrs, s.namespaces, s.values = s.attrs[:0], s.namespaces[:0], s.values[:0]
}

// Copy makes to a copy of from.
func (s *TagStore) Copy(to, from *handler.Element) {
	to.Name, to.SelfClosing = from.Name, from.SelfClosing
	s.namespaces = append(s.namespaces, from.Namespaces...)
	to.Namespaces = slices.Clip(s.namespaces[len(s.namespaces)-len(from.Namespaces):])
	s.attrs = append(s.attrs, from.Attrs...)
	to.Attrs = slices.Clip(s.attrs[len(s.attrs)-len(from.Attrs):])
	for i := range to.Attrs {
		a := &to.Attrs[i]
		if len(a.Value) == 0 {
			a.Value = []byte{}
			continue
		}
		s.values = append(s.values, a.Value...)
		a.Value = slices.Clip(s.values[len(s.values)-len(a.Value):])
	}
}

// SplitName finds the prefix in a name from a parse without namespaces, as encoding/xml does: only
// where there is one colon, with something on each side of it.
func SplitName(n handler.Name) handler.Name {
	prefix, local, _ := strings.Cut(n.Local, ":")
	if prefix == "" || local == "" || strings.Contains(local, ":") {
		return n
	}
	return handler.Name{Prefix: prefix, Local: local}
}
