package writer

import (
	"slices"

	"github.com/saxifrage-xml/saxifrage/handler"
)

// Prefix declares prefix for the namespace uri on the root element, and has names in that namespace
// written with it. The empty prefix is the default namespace. Declarations come in the order of the options.
//
// A document's own declarations stay, since its text may use them. If its root needs the prefix for
// another namespace, or for none, the root wins.
func Prefix(prefix, uri string) Option {
	chosen := handler.Namespace{Prefix: prefix, URI: uri}
	return func(w *Writer) {
		if !slices.Contains(w.chosen, chosen) {
			w.chosen = append(w.chosen, chosen)
		}
	}
}

// declareChosen binds the prefixes of the options on a root that has the given declarations.
func (w *Writer) declareChosen(own []handler.Namespace, isInNoSpace bool) {
	for _, chosen := range w.chosen {
		isRival := func(ns handler.Namespace) bool { return ns.Prefix == chosen.Prefix && ns.URI != chosen.URI }
		if !slices.ContainsFunc(own, isRival) && (chosen.Prefix != "" || !isInNoSpace) {
			w.declareOnce(chosen, 0)
		}
	}
}

// chosenPrefix returns a prefix from the options that still stands for the namespace of name: the
// name's own, or else the first.
func (w *Writer) chosenPrefix(name *handler.Name, mayBeEmpty bool) (prefix string, ok bool) {
	for _, chosen := range w.chosen {
		fits := chosen.URI == name.Space && (mayBeEmpty || chosen.Prefix != "") && w.scope.standsFor(chosen.Prefix, chosen.URI)
		if fits && (!ok || chosen.Prefix == name.Prefix) {
			prefix, ok = chosen.Prefix, true
		}
	}
	return prefix, ok
}

// prefixInScope returns a prefix, not the empty one, that stands for uri.
func (w *Writer) prefixInScope(uri string) (prefix string, ok bool) {
	const maxRecent = 8
	for i := range w.scope.recent {
		if ns := &w.scope.recent[i]; ns.URI == uri {
			ns.URI = uri // the caller's own string, which is quick to compare next time
			return ns.Prefix, true
		}
	}
	prefix, ok = w.chosenPrefix(&handler.Name{Space: uri}, false)
	if !ok {
		prefix, ok = w.scope.prefixFor(uri)
	}
	if ok && len(w.scope.recent) < maxRecent {
		w.scope.recent = append(w.scope.recent, handler.Namespace{Prefix: prefix, URI: uri})
	}
	return prefix, ok
}

// anyPrefix is prefixInScope, but it declares a prefix if there is none.
func (w *Writer) anyPrefix(uri string) string {
	prefix, ok := w.prefixInScope(uri)
	if !ok {
		prefix = w.scope.freePrefix()
		w.declare(prefix, uri)
	}
	return prefix
}
