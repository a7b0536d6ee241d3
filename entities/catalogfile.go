package entities

import (
	"fmt"
	"os"

	"github.com/saxifrage-xml/saxifrage/internal/text/config"
	"github.com/saxifrage-xml/saxifrage/internal/text/token"
	"github.com/saxifrage-xml/saxifrage/internal/text/uri"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

const catalogSpace = "urn:oasis:names:tc:entity:xmlns:xml:catalog"

// The kinds of entry, in the order in which a look-up tries them.
type entryKind uint8

const (
	system entryKind = iota
	rewriteSystem
	systemSuffix
	delegateSystem
	public
	delegatePublic
	exactURI
	rewriteURI
	uriSuffix
	delegateURI
	nextCatalog
)

// entryElements gives each entry's element the attributes that hold its match and its target.
var entryElements = map[string]struct {
	kind          entryKind
	match, target string
}{
	"system":         {system, "systemId", "uri"},
	"rewriteSystem":  {rewriteSystem, "systemIdStartString", "rewritePrefix"},
	"systemSuffix":   {systemSuffix, "systemIdSuffix", "uri"},
	"delegateSystem": {delegateSystem, "systemIdStartString", "catalog"},
	"public":         {public, "publicId", "uri"},
	"delegatePublic": {delegatePublic, "publicIdStartString", "catalog"},
	"uri":            {exactURI, "name", "uri"},
	"rewriteURI":     {rewriteURI, "uriStartString", "rewritePrefix"},
	"uriSuffix":      {uriSuffix, "uriSuffix", "uri"},
	"delegateURI":    {delegateURI, "uriStartString", "catalog"},
	"nextCatalog":    {nextCatalog, "", "catalog"},
}

type catalogEntry struct {
	kind          entryKind
	match, target string
	preferPublic  bool
}

// A catalogScope is what an element passes on to its children.
type catalogScope struct {
	base         string
	preferPublic bool
	foreign      bool // in another namespace, where all is ignored
}

// A catalogReader takes a catalog straight from the lexer, as the parser stands above this package.
type catalogReader struct {
	env     config.Env
	stack   *Stack
	scopes  []catalogScope
	entries []catalogEntry
}

// noReports is the sink of a catalog. With no DTD and no repairs, only Failure is ever called.
type noReports struct{ sink }

func (noReports) Failure() *lexer.Error { return nil }

func readCatalog(file string) ([]catalogEntry, error) {
	if uri.Scheme(file) != "" {
		return nil, fmt.Errorf("%s is no local file", file)
	}
	resource, err := openRegular(file, file, os.Stat, os.Open)
	if err != nil {
		return nil, err
	}
	defer resource.Body.Close() //nolint:errcheck // only read
	c := catalogReader{scopes: []catalogScope{{base: file, preferPublic: true}}}
	c.env.Limits = config.Defaults
	c.stack = NewStack(&c.env, noReports{})
	c.stack.OpenDocument(file, nil).Attach(resource.Body)
	if err := c.read(); err != nil {
		err.Option = "" // the options of a parse do not reach its catalogs
		return nil, err
	}
	return c.entries, nil
}

func (c *catalogReader) read() *lexer.Error {
	l := c.stack.Lexer()
	for {
		var err *lexer.Error
		switch l.Next() {
		case token.Doctype:
			err = skipDoctype(l)
		case token.StartTag:
			err = c.startElement(l)
		case token.EndTag:
			c.scopes = c.scopes[:len(c.scopes)-1]
			c.env.Names.UnbindFrom(len(c.scopes))
		case token.Failed:
			return l.Err
		case token.End:
			return nil
		}
		if err != nil {
			return err
		}
	}
}

func skipDoctype(l *lexer.Lexer) *lexer.Error {
	for {
		switch kind := l.NextInDeclaration(); {
		case kind == token.Failed:
			return l.Err
		case kind != token.Punctuation:
		case l.Data[0] == '[':
			l.SkipSubset("catalog")
			return nil
		case l.Data[0] == '>':
			return nil
		}
	}
}

func (c *catalogReader) startElement(l *lexer.Lexer) *lexer.Error {
	depth, attrs := len(c.scopes), map[string]string{}
	if depth > c.env.Limits.Depth {
		return l.Exceeded(l.Start, lexer.DepthLimit, "an element")
	}
	for _, a := range l.Attrs {
		value, err := c.stack.AppendAttributeValue(nil, l.Literal(a.From, a.To), a.Name.Qualified)
		if err != nil {
			return err
		}
		attrs[a.Name.Qualified] = string(value)
		if a.Name.Declares != nil {
			c.env.Names.Bind(a.Name.Declares, value, depth, false)
		}
	}
	scope := c.scopes[depth-1]
	scope.foreign = scope.foreign || l.Name.Prefix.Space != catalogSpace
	if depth == 1 && (scope.foreign || l.Name.Local != "catalog") {
		return l.Errorf(l.Start, lexer.Malformed, "the root is not <catalog> in the namespace %s", catalogSpace)
	}
	if base, ok := attrs["xml:base"]; ok {
		scope.base = uri.Resolve(scope.base, base)
	}
	if prefer, ok := attrs["prefer"]; ok {
		scope.preferPublic = prefer != "system"
	}
	c.scopes = append(c.scopes, scope)
	if !scope.foreign {
		c.addEntry(l.Name.Local, attrs, scope)
	}
	return nil
}

func (c *catalogReader) addEntry(name string, attrs map[string]string, scope catalogScope) {
	element, isEntry := entryElements[name]
	match, hasMatch := attrs[element.match]
	target, hasTarget := attrs[element.target]
	if !isEntry || !hasTarget || !hasMatch && element.kind != nextCatalog {
		return
	}
	if element.kind == public || element.kind == delegatePublic {
		match = normalizePublic(match)
	} else {
		match = normalizeSystem(match)
	}
	c.entries = append(c.entries, catalogEntry{element.kind, match, uri.Resolve(scope.base, target), scope.preferPublic})
}
