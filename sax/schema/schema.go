// Package schema validates documents against XML Schema 1.0 while they stream.
//
// [Load] reads a schema once, and any number of goroutines may then use it. [Schema.Validate] checks a
// document. [Schema.Filter] and [Schema.Source] check it on its way to a handler, to records or to a tree.
//
// A fault in a document is a validity error, like a DTD's: a [handler.ValidityHandler] hears each and may go
// on; otherwise the first ends the parse. Events pass unchanged, so defaults are not filled in. A document
// cannot choose its schema: xsi:schemaLocation is never followed.
package schema

import (
	"errors"
	"io"
	"sync"

	"github.com/saxifrage-xml/saxifrage/entities"
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/sax"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/component"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/load"
)

// A Schema is what a set of schema documents allows. Any number of goroutines may use one.
type Schema struct {
	components *component.Schema
	idle       sync.Pool // of checkers, so that a small message allocates little
}

// Load reads the named schema documents, and those that they include, import and redefine, through r.
//
// A fault in the schema is a [*sax.Error] with its file and line. An import or include that cannot be
// read is a fault only if something refers to what it would define. A named document takes the place of
// all imports of its namespace.
func Load(r entities.Resolver, names ...string) (*Schema, error) {
	if r == nil || len(names) == 0 {
		return nil, errors.New("schema: Load needs a resolver, and the name of at least one document")
	}
	components, err := load.Load(r, names)
	if err != nil {
		return nil, err
	}
	return &Schema{components: components}, nil
}

// Validate reads the document in r, and returns its first fault as a [*sax.Error].
func (s *Schema) Validate(r io.Reader, opts ...sax.Option) error {
	c, ok := s.idle.Get().(*checker)
	if !ok {
		c = &checker{filter: s.newFilter(handler.Base{})}
	}
	err := c.check(r, opts)
	c.filter.restart(nil)
	s.idle.Put(c)
	return err
}

// A checker is what Validate keeps from one document to the next.
type checker struct {
	filter *filter
	// The parser is for calls with no options. Package sax reuses none whose locator a handler has taken.
	parser *sax.Parser
}

func (c *checker) check(r io.Reader, opts []sax.Option) error {
	if len(opts) > 0 {
		return sax.Parse(r, c.filter, append([]sax.Option{sax.StreamText()}, opts...)...)
	}
	if c.parser == nil {
		c.parser = sax.NewParser(c.filter, sax.StreamText())
	}
	defer c.parser.Reset() //nolint:errcheck // it fails only inside a handler
	return c.parser.Parse(r)
}

var errNoNamespaces = errors.New("schema: XML Schema needs namespaces, and they are off")
