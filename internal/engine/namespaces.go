package engine

import (
	"iter"
	"slices"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/text/config"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/internal/text/symbols"
	"github.com/saxifrage-xml/saxifrage/internal/text/token"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

type expandedName struct {
	uri   *symbols.URI
	local string
}

// applyNamespaces binds the tag's declarations, takes them out of its attributes, and gives the
// rest their namespaces.
func (e *Engine) applyNamespaces() {
	written, attrs := e.lex.Attrs, e.event.Attrs
	for i := range written {
		if written[i].Name.Declares != nil && !e.over {
			e.bind(&written[i], &attrs[i])
		}
	}
	kept, prefixed := 0, 0
	for i := range written {
		name := written[i].Name
		if name.Declares != nil {
			continue
		}
		if !name.Plain {
			prefixed++
			if name.Prefix.Unbound() && !e.repairPrefix(name, written[i].At) {
				e.unboundPrefix(name, written[i].At)
			}
			attrs[i].Name.Space, attrs[i].Name.Prefix = name.Prefix.Space, name.Prefix.Name
		}
		if kept < i {
			attrs[kept] = attrs[i]
		}
		kept++
	}
	e.event.Attrs = attrs[:kept:kept]
	if prefixed > 1 {
		e.checkUnique(prefixed)
	}
}

func (e *Engine) bind(written *token.Attr, a *handler.Attr) {
	prefix := written.Name.Declares
	refuse := func(code lexer.Code, why string) {
		e.fail(e.lex.Errorf(written.At, code, "%s=%s: %s", quote.Name(written.Name.Qualified), quote.Text(a.Value), why))
	}
	switch {
	case !symbols.MayBind(prefix.Name, a.Value):
		refuse(lexer.ReservedPrefixes, "xml and its namespace may be bound only to each other, and xmlns and its namespace not at all")
	case len(a.Value) == 0 && prefix.Name != "" && !e.env.XML11:
		refuse(lexer.NoPrefixUndeclaring, "only XML 1.1 can undeclare a prefix; give it a namespace, or remove the attribute")
	default:
		e.declareNamespace(prefix, a.Value, e.depth, a.Defaulted)
	}
}

// declareNamespace binds prefix for the element in e.event, which stands at depth.
func (e *Engine) declareNamespace(prefix *symbols.Prefix, uri []byte, depth int, defaulted bool) {
	e.env.Names.Bind(prefix, uri, depth, defaulted)
	e.watchDepth = max(e.watchDepth, depth)
	ns := handler.Namespace{Prefix: prefix.Name, URI: prefix.Space, Defaulted: defaulted}
	e.tag.namespaces = append(e.tag.namespaces[:len(e.event.Namespaces)], ns)
	e.event.Namespaces = slices.Clip(e.tag.namespaces)
}

func (e *Engine) unboundPrefix(name *symbols.Symbol, at int) {
	if e.over {
		return
	}
	err := e.unboundError(name, at)
	err.Option = "sax.NoNamespaces"
	if e.mayRepair(name.Prefix) {
		err.Option = config.UnboundPrefix.Option() + " or " + err.Option
		if unread := e.stack.UnreadDTD(); unread != "" { // JATS, for one, declares prefixes by default values
			err.Message += ", or read " + unread + ", which may supply one"
			err.Option = "sax.Resolver or " + err.Option
		}
	}
	e.fail(err)
}

func (e *Engine) unboundError(name *symbols.Symbol, at int) *lexer.Error {
	if name.Prefix.Name == "xmlns" {
		return e.lex.Errorf(at, lexer.ReservedPrefixes, "%s: an element may not have the prefix xmlns", quote.Tag(name.Qualified))
	}
	return e.lex.Errorf(at, lexer.PrefixDeclared, "the prefix of %s is not declared; add an xmlns:%s attribute", quote.Text(name.Qualified), quote.Name(name.Prefix.Name))
}

// mayRepair is false for a prefix that cannot be declared, or that this very tag undeclares.
func (e *Engine) mayRepair(prefix *symbols.Prefix) bool {
	return prefix.Name != "xmlns" && e.env.Names.DepthOf(prefix) != e.depth
}

// checkUnique looks for two attributes whose different prefixes stand for one namespace.
func (e *Engine) checkUnique(prefixed int) {
	const maxForScan = 8
	var few [maxForScan]expandedName
	var many map[expandedName]bool
	if prefixed > maxForScan {
		many = make(map[expandedName]bool, prefixed)
	}
	seen := few[:0]
	var repeats []int // indexes of the lexer's
	for i := range e.lex.Attrs {
		a := &e.lex.Attrs[i]
		if a.Name.Plain || a.Name.Declares != nil {
			continue
		}
		name := expandedName{a.Name.Prefix.URI, a.Name.Local}
		if many[name] || slices.Contains(seen, name) {
			if !e.repairRepeat(a, name) {
				return
			}
			repeats = append(repeats, i)
		} else if many != nil {
			many[name] = true
		} else {
			seen = append(seen, name)
		}
	}
	if repeats != nil {
		e.dropAttrs(repeats)
	}
}

func (e *Engine) repairRepeat(a *token.Attr, name expandedName) (repaired bool) {
	err := e.lex.Errorf(a.At, lexer.AttributesUnique, "attribute %s repeats an earlier one of %s: both are %s in the namespace %s",
		quote.Text(a.Name.Qualified), quote.Tag(e.lex.Name.Qualified), quote.Text(name.local), quote.Text(a.Name.Prefix.Space))
	if !e.env.Repairing(config.RepeatedAttributes) {
		err.Option = config.RepeatedAttributes.Option()
		e.fail(err)
		return false
	}
	err.Message += "; the first is kept"
	(*sink)(e).Warn(err)
	return !e.over
}

// dropAttrs takes out of the event the attributes that have the given indexes among the lexer's.
func (e *Engine) dropAttrs(dropped []int) {
	attrs, next := e.event.Attrs[:0], 0
	for i, a := range e.lex.Attrs {
		if a.Name.Declares != nil {
			continue
		}
		if len(dropped) > 0 && dropped[0] == i {
			dropped = dropped[1:]
		} else {
			attrs = append(attrs, e.event.Attrs[next])
			e.tag.written = append(e.tag.written, i)
		}
		next++
	}
	e.event.Attrs = slices.Clip(attrs)
}

// DefaultNamespaces returns the prefixes, and their namespaces, that the DTD declares by default on
// an element with the given name.
func (e *Engine) DefaultNamespaces(element string) iter.Seq2[string, string] {
	return func(yield func(prefix, uri string) bool) {
		if e.grammar == nil || e.env.NoNamespaces || e.grammar.ElementCalled(element) == nil {
			return
		}
		for _, a := range e.grammar.ElementCalled(element).Defaults {
			if prefix, declares := symbols.DeclaredPrefix(a.Attribute.Name); declares && !yield(prefix, a.Default) {
				return
			}
		}
	}
}

// emitEndPrefixes follows an end tag's own event.
func (e *Engine) emitEndPrefixes() {
	if !e.scopeEnded || e.env.NoNamespaces || e.wanted&handler.KindEndPrefix == 0 {
		return
	}
	for _, b := range slices.Backward(e.env.Names.DeclaredFrom(e.depth + 1)) {
		e.emit(handler.KindEndPrefix).Namespace = namespaceOf(b)
	}
}

func namespaceOf(b symbols.Binding) handler.Namespace {
	return handler.Namespace{Prefix: b.Prefix.Name, URI: b.Space(), Defaulted: b.Defaulted}
}

// noteAttrDeclarations serves LookUp while namespaces are off. It reports whether the tag has any.
func (e *Engine) noteAttrDeclarations() (found bool) {
	if !e.env.NoNamespaces || !e.env.TracksTags {
		return false
	}
	for _, a := range e.event.Attrs {
		if prefix, declares := symbols.DeclaredPrefix(a.Name.Local); declares {
			e.env.Names.Bind(e.env.Names.AttrPrefix(prefix), a.Value, e.depth, false)
			e.chooseWatchDepth()
			found = true
		}
	}
	return found
}

// repairPrefix binds name's prefix to itself, if that repair is on.
func (e *Engine) repairPrefix(name *symbols.Symbol, at int) (repaired bool) {
	if !e.env.Repairing(config.UnboundPrefix) || !e.mayRepair(name.Prefix) {
		return false
	}
	if e.env.WantsWarnings {
		warning := e.unboundError(name, at)
		warning.Message += "; bound to its own name"
		(*sink)(e).Warn(warning)
	}
	e.declareNamespace(name.Prefix, []byte(name.Prefix.Name), e.depth, true)
	return true
}
