package handler

import "github.com/saxifrage-xml/saxifrage/internal/text/symbols"

// Prefixes follows the namespace declarations in scope. Embed it in a handler, which is then a
// [PrefixHandler], to resolve the prefixes in values and text, as in type="t:Dog". Its zero value
// is ready, and is what to assign to it after a parse that has failed or been stopped.
type Prefixes struct{ scope symbols.Scope }

// StartPrefix adds ns.
func (p *Prefixes) StartPrefix(ns Namespace) error {
	p.scope.Declare(symbols.Declaration(ns))
	return nil
}

// EndPrefix takes away the latest declaration.
func (p *Prefixes) EndPrefix(Namespace) error {
	p.scope.Truncate(max(p.scope.Len()-1, 0))
	return nil
}

// LookupPrefix returns the namespace that prefix stands for. The empty prefix gives the default namespace.
func (p *Prefixes) LookupPrefix(prefix string) (uri string, ok bool) {
	uri = p.scope.LookUp(prefix)
	return uri, uri != ""
}
