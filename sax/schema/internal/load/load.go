// Package load reads schema documents, checks them, and makes the components of a schema.
//
// It goes in three phases. First it reads all documents into trees, and notes their global definitions by
// name. Then it makes each component; what a component refers to is made on demand, but for the types of
// elements, which wait in a queue, since those may lead back. Last come the checks that need whole types.
package load

import (
	"fmt"

	"github.com/saxifrage-xml/saxifrage/entities"
	"github.com/saxifrage-xml/saxifrage/lexer"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/component"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/datatype"
)

// The codes of the errors.
const (
	BadSchema      lexer.Code = "validity/bad-schema"
	SchemaTooLarge lexer.Code = "limit/schema-size"
	SchemaUnread   lexer.Code = "resource/schema-unread"
)

// The limits on a schema.
const (
	maxDocuments = 5000
	maxBytes     = 256 << 20
	maxNesting   = 500
	maxParticles = 100_000
	maxCounted   = 12
	maxWork      = 30_000_000
)

// What some things count against maxWork. Each is about its cost in memory and time, beside one step of a check.
const (
	workOfEntry    = 10 // an attribute of a type, a namespace of a wildcard, or a substitute in a model
	workOfParticle = 20
	workOfLocation = 100 // each may read a file
	workOfStep     = 4   // of a pattern
)

// A loader ends at the first fault, by a panic with a *lexer.Error, which Load recovers.
type loader struct {
	resolver entities.Resolver
	reader   *reader
	schema   *component.Schema

	documents  map[documentKey]*document
	given      map[string]bool           // the namespaces of the documents that the caller has named
	imports    []*node                   // that wait to be read
	importing  *document                 // the imported document that is being added, or nil
	unread     map[string]unreadDocument // by namespace
	passedOver map[string]string         // by namespace, the location of an import that a named document has replaced
	bytes      int64

	definitions map[definitionKey]*definition
	inOrder     []*definition
	heads       []*definition // the elements that have a substitution group
	constraints map[component.Name]*component.Constraint

	later   []func() // they give elements their types
	checks  []func() // they need whole types
	checker datatype.Checker

	nesting, work int // count against maxNesting and maxWork
}

// Load returns the schema of the named documents.
func Load(r entities.Resolver, names []string) (schema *component.Schema, err error) {
	l := &loader{
		resolver: r, reader: newReader(), schema: builtInSchema(),
		documents: map[documentKey]*document{}, given: map[string]bool{}, unread: map[string]unreadDocument{},
		passedOver:  map[string]string{},
		definitions: map[definitionKey]*definition{}, constraints: map[component.Name]*component.Constraint{},
	}
	defer func() {
		switch caught := recover().(type) {
		case nil:
		case *lexer.Error:
			schema, err = nil, caught
		default:
			panic(caught)
		}
	}()
	l.readAll(names)
	for _, d := range l.inOrder {
		l.make(d, d.node)
	}
	for i := 0; i < len(l.later); i++ {
		l.later[i]()
	}
	l.formSubstitutionGroups()
	for _, check := range l.checks {
		check()
	}
	return l.schema, nil
}

// fail ends the loading with a fault at n.
func (n *node) fail(format string, args ...any) {
	panic(&lexer.Error{Position: n.position(), Class: lexer.Validity, Code: BadSchema, Message: fmt.Sprintf(format, args...)})
}

func (n *node) failIf(err error) {
	if err != nil {
		n.fail("%v", err)
	}
}

// exceed ends the loading with a limit that is met at n.
func (n *node) exceed(limit int, what string) {
	message := fmt.Sprintf("the schema is past the limit of %d %s", limit, what)
	panic(&lexer.Error{Position: n.position(), Class: lexer.Limit, Code: SchemaTooLarge, Message: message})
}

// spend counts work that the size of the documents does not bound.
func (l *loader) spend(n *node, work int) {
	l.work += work
	if l.work > maxWork {
		n.exceed(maxWork, "steps to check its content models, patterns and derivations")
	}
}

func (l *loader) spender(n *node) func(int) { return func(work int) { l.spend(n, work) } }

// enter bounds the recursion. A call of leave follows it.
func (l *loader) enter(n *node) {
	l.nesting++
	if l.nesting > maxNesting {
		n.exceed(maxNesting, "definitions or documents that lead to each other")
	}
}

func (l *loader) leave() { l.nesting-- }
