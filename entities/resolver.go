package entities

import (
	"errors"
	"fmt"
	"io"
	"io/fs"

	"github.com/saxifrage-xml/saxifrage/internal/text/uri"
)

// A Resolver opens external entities and DTDs. One that serves several parsers at once must be
// safe for concurrent use; those of this package are.
type Resolver interface {
	// Resolve opens what r names. An error that matches [fs.ErrNotExist] lets a [Chain] try its
	// next resolver. An error that reaches the parser ends the parse.
	Resolve(r Request) (*Resource, error)
}

// A Request names an external entity or DTD.
type Request struct {
	PublicID string // with its white space normalised; may be empty
	SystemID string // as written
	Base     string // the system ID of the entity that holds the declaration; may be empty

	nesting int // the parser's limit, for catalogs
}

// Location resolves SystemID against Base as a URI reference. The result is an absolute URI, or a
// path with nothing escaped. A file URI becomes a path.
func (r Request) Location() string { return uri.Resolve(r.Base, r.SystemID) }

// A Resource is an opened entity.
type Resource struct {
	// Body gives the entity's bytes, in its own encoding. The parser closes it.
	Body io.ReadCloser
	// SystemID is the path or URI shown in positions, and the base of the identifiers declared
	// in the entity. If it is empty, the request's location serves.
	SystemID string

	beside neighbourhood // for what it declares, where the parser's resolver finds nothing
}

// A ResolverFunc is a function that serves as a [Resolver].
type ResolverFunc func(r Request) (*Resource, error)

// Resolve calls f.
func (f ResolverFunc) Resolve(r Request) (*Resource, error) { return f(r) }

// Chain returns a resolver that tries each of resolvers in turn, until one gives a resource or an
// error that does not match [fs.ErrNotExist].
func Chain(resolvers ...Resolver) Resolver {
	return ResolverFunc(func(r Request) (*Resource, error) {
		var reasons error
		for _, resolver := range resolvers {
			resource, err := resolver.Resolve(r)
			if !errors.Is(err, fs.ErrNotExist) {
				return resource, err
			}
			reasons = joinReasons(reasons, err)
		}
		return nil, joinReasons(reasons, errNoMatch)
	})
}

// A notFound is a resolver's reason for having nothing to give.
type notFound string

const errNoMatch notFound = "no resolver has it"

func (n notFound) Error() string      { return string(n) }
func (notFound) Is(target error) bool { return target == fs.ErrNotExist }

// joinReasons keeps each reason that says something new.
func joinReasons(reasons, next error) error {
	switch {
	case reasons == nil, reasons == errNoMatch: //nolint:errorlint // only the bare one says nothing
		return next
	case next == errNoMatch, reasons.Error() == next.Error(): //nolint:errorlint // likewise
		return reasons
	}
	return fmt.Errorf("%w; %w", reasons, next)
}
