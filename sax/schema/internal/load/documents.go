package load

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/saxifrage-xml/saxifrage/entities"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/lexer"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/component"
)

// This file puts a schema together from its documents: Part 1, section 4.2.

const derivations = component.Extension | component.Restriction

// A document is a schema document. One with no target namespace is read once for each namespace that includes it.
type document struct {
	systemID       string
	root           *node
	target         string
	takesNamespace bool // its target is that of the document that includes it
	imported       map[string]bool
	block, final   component.Methods // the defaults
	includes       []*document       // those that it redefines too
	isAdded        bool
	importedWith   *document // the imported document that it is, or that has included it; or nil
}

// hasDefaultsOf reports whether d gives its definitions the same defaults as other does.
func (d *document) hasDefaultsOf(other *document) bool {
	return d.block == other.block && d.final == other.final &&
		d.qualifies("elementFormDefault") == other.qualifies("elementFormDefault") &&
		d.qualifies("attributeFormDefault") == other.qualifies("attributeFormDefault")
}

func (d *document) qualifies(formDefault string) bool { return d.root.attr(formDefault) == "qualified" }

type documentKey struct{ systemID, target string }

// An unreadDocument could not be opened. That is a fault only if a reference is then left open.
type unreadDocument struct {
	location string
	err      error
}

// readAll reads the named documents first, since each takes the place of the imports of its namespace.
func (l *loader) readAll(names []string) {
	var named []*document
	for _, name := range names {
		d, err := l.read(entities.Request{SystemID: name}, "", false)
		if err != nil {
			failToRead(name, err)
		}
		named = append(named, d)
		l.given[d.target] = true
	}
	for _, d := range named {
		l.add(d)
	}
	for i := 0; i < len(l.imports); i++ {
		l.readImport(l.imports[i])
	}
	for _, n := range l.parse(strings.NewReader(xmlAttributes), "xml.xsd").root.children {
		if l.definitions[newDefinition(n).definitionKey] == nil {
			l.define(n)
		}
	}
}

// read returns a document that should have the given target. The error says that it cannot be opened.
func (l *loader) read(request entities.Request, target string, isIncluded bool) (*document, error) {
	resource, err := l.resolver.Resolve(request)
	if err == nil && (resource == nil || resource.Body == nil) {
		err = errors.New("the resolver has returned nothing")
	}
	if err != nil {
		return nil, err
	}
	defer resource.Body.Close() //nolint:errcheck // it is only read
	systemID := cmp.Or(resource.SystemID, request.SystemID)
	if d := l.documents[documentKey{systemID, target}]; d != nil && (isIncluded || !d.takesNamespace) {
		return d, nil
	}
	d := l.parse(resource.Body, systemID)
	if isIncluded && d.target == "" {
		d.target, d.takesNamespace = target, target != ""
	}
	key := documentKey{systemID, d.target}
	if l.documents[key] == nil {
		l.documents[key] = d
	}
	if len(l.documents) > maxDocuments {
		d.root.exceed(maxDocuments, "documents")
	}
	return l.documents[key], nil
}

func (l *loader) parse(body io.Reader, systemID string) *document {
	d := &document{systemID: systemID, imported: map[string]bool{}}
	limited := &io.LimitedReader{R: body, N: maxBytes - l.bytes}
	err := l.reader.read(d, limited)
	l.bytes = maxBytes - limited.N
	if limited.N == 0 {
		start := &node{document: d, line: 1, column: 1}
		start.exceed(maxBytes, "bytes")
	}
	if fault, ok := errors.AsType[*lexer.Error](err); ok {
		fault.SystemID = systemID
		panic(fault)
	}
	if err != nil {
		failToRead(systemID, err)
	}

	d.target = d.root.attr("targetNamespace")
	if d.target == "" && d.root.has("targetNamespace") {
		d.root.fail("targetNamespace is empty; for no namespace, leave the attribute out")
	}
	d.root.checkSpaceSize(d.target)
	d.block = d.root.methods("blockDefault", derivations|component.Substitution, 0)
	d.final = d.root.methods("finalDefault", derivations|component.List|component.Union, 0)
	return d
}

// hasDocument reports whether a document of a namespace has been read.
func (l *loader) hasDocument(space string) bool {
	for key := range l.documents {
		if key.target == space {
			return true
		}
	}
	return false
}

func failToRead(systemID string, err error) {
	panic(&lexer.Error{
		Position: lexer.Position{SystemID: systemID, Line: 1, Column: 1}, Class: lexer.Resource, Code: SchemaUnread, Err: err,
		Message: "the schema cannot be read: " + quote.Path(err.Error()),
	})
}

// add notes the definitions of d, and of the documents that it includes.
func (l *loader) add(d *document) {
	if d.isAdded {
		return
	}
	d.isAdded = true
	d.importedWith = l.importing
	l.enter(d.root)
	defer l.leave()
	for _, n := range d.root.children {
		switch n.name {
		case "import":
			l.noteImport(n)
		case "include", "redefine":
			l.include(n)
		default:
			l.define(n)
		}
	}
}

// noteImport is the rule Import Constraints and Semantics, clause 1.
func (l *loader) noteImport(n *node) {
	space := n.attr("namespace")
	n.checkAs("anyURI", "namespace", space)
	if space == n.document.root.attr("targetNamespace") || space == "" && n.has("namespace") {
		n.fail("a schema cannot import its own namespace, or an empty one; use <include> for a document of the same namespace")
	}
	n.document.imported[space] = true
	l.imports = append(l.imports, n)
}

// readImport passes over a namespace whose documents the caller has named.
func (l *loader) readImport(n *node) {
	space := n.attr("namespace")
	switch {
	case space == component.SchemaSpace:
		return
	case l.given[space] && n.has("schemaLocation"):
		l.passedOver[space] = n.attr("schemaLocation")
		return
	case !n.has("schemaLocation"):
		return
	}
	d := l.readLocation(n, space, false)
	if d == nil {
		return
	}
	if d.target != space {
		n.fail("%s has the target namespace %s, and not %s", quote.Path(d.systemID), quote.Text(d.target), quote.Text(space))
	}
	l.importing = d
	l.add(d)
	l.importing = nil
}

// readLocation returns nil for a document that cannot be opened.
func (l *loader) readLocation(n *node, target string, isIncluded bool) *document {
	l.spend(n, workOfLocation)
	location := n.attr("schemaLocation")
	d, err := l.read(entities.Request{SystemID: location, Base: n.document.systemID}, target, isIncluded)
	if err != nil {
		l.unread[target] = unreadDocument{location, err}
	}
	return d
}

// include is the rules Inclusion and Redefinition Constraints and Semantics.
func (l *loader) include(n *node) {
	target := n.document.target
	d := l.readLocation(n, target, true)
	switch {
	case d == nil && len(n.children) > 0:
		l.failUnread(n, "its definitions cannot be redefined", l.unread[target])
	case d == nil:
		return
	case d.target != target:
		n.fail("%s has the target namespace %s, and not %s; use <import> for another namespace",
			quote.Path(d.systemID), quote.Text(d.target), quote.Text(target))
	}
	n.document.includes = append(n.document.includes, d)
	l.add(d)
	if len(n.children) == 0 {
		return
	}
	inside := l.includedBy(d, n)
	for _, child := range n.children {
		l.redefine(child, inside)
	}
}

func (l *loader) failUnread(n *node, consequence string, d unreadDocument) {
	panic(&lexer.Error{
		Position: n.position(), Class: lexer.Resource, Code: SchemaUnread, Option: "entities.Catalog", Err: d.err,
		Message: fmt.Sprintf("%s could not be read (%s), so %s; load a local copy of it with the others",
			quote.Path(d.location), quote.Path(d.err.Error()), consequence),
	})
}
