package entities

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/internal/text/token"
	"github.com/saxifrage-xml/saxifrage/internal/text/uri"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// resolverHint returns the option that can read systemID. A document's own folder will not do for all.
func resolverHint(systemID string) string {
	location := uri.Resolve("", systemID[:min(len(systemID), freeNameSize)])
	switch {
	case uri.Scheme(location) != "":
		return catalogOption
	case !filepath.IsLocal(location):
		return "sax.Resolver(entities.Dir(root))"
	}
	return "sax.Resolver"
}

const catalogOption = "sax.Resolver(entities.Catalog(file))"

// open returns the resource of the external entity e, or nil if nothing may be read.
func (s *Stack) open(e *entity, at int) (*Resource, *lexer.Error) {
	key, l := fileKey{e.PublicID, e.SystemID, e.base}, s.Lexer()
	if s.resolver != nil || s.stored != nil {
		if err := s.ChargeLongName(at, len(e.PublicID)+len(e.SystemID)+len(e.base), "resolving a long identifier"); err != nil {
			return nil, err
		}
	}
	if s.stored != nil && s.stored.files[key] != nil {
		return s.stored.files[key].open(), nil
	}
	if s.resolver == nil && s.env.Validate {
		err := l.Errorf(at, lexer.Unresolved, "validation needs %v, %s, and nothing external may be read", e, quoteID(e.SystemID))
		err.Option = resolverHint(e.SystemID)
		return nil, err
	}
	if s.resolver == nil {
		return nil, nil
	}
	resource, err := s.resolve(e)
	switch {
	case errors.Is(err, errCatalogNesting):
		return nil, l.Exceeded(at, lexer.NestingLimit, "a chain of catalogs")
	case err != nil:
		return nil, l.Wrap(at, lexer.Unresolved, err, fmt.Sprintf("cannot load %v, %s", e, quoteID(e.SystemID)))
	}
	return s.store(key, resource), nil
}

func quoteID(systemID string) string { return `"` + quote.Path(systemID) + `"` }

func (s *Stack) resolve(e *entity) (*Resource, error) {
	resolver := s.resolver
	if e.beside.folder != "" {
		resolver = Chain(resolver, e.beside)
	}
	request := Request{PublicID: e.PublicID, SystemID: e.SystemID, Base: e.base, nesting: s.env.Limits.Nesting}
	found, err := resolver.Resolve(request)
	if err != nil {
		return nil, err
	}
	if found == nil || found.Body == nil {
		return nil, errors.New("the resolver gave neither a resource nor an error")
	}
	resource := *found
	if resource.SystemID == "" {
		resource.SystemID = request.Location()
	}
	if resource.beside.folder == "" {
		resource.beside = e.beside
	}
	return &resource, nil
}

// store keeps a copy of what a DTD read by itself is made of, in case a document must read it again.
func (s *Stack) store(key fileKey, resource *Resource) *Resource {
	if !s.env.DTDAlone || s.own.files[key] != nil {
		return resource
	}
	if s.own.files == nil {
		s.own.files = map[fileKey]*storedFile{}
	}
	file := &storedFile{systemID: resource.SystemID, beside: resource.beside}
	s.own.files[key] = file
	resource.Body = &copyingBody{resource.Body, file, s}
	return resource
}

type copyingBody struct {
	io.ReadCloser
	file  *storedFile
	stack *Stack
}

func (c *copyingBody) Read(b []byte) (int, error) {
	n, err := c.ReadCloser.Read(b)
	if n > 0 && n <= len(b) {
		c.file.content.Write(b[:n])
		if err := c.stack.Retain(n); err != nil {
			return 0, err
		}
	}
	return n, err
}

func (f *storedFile) open() *Resource {
	return &Resource{Body: io.NopCloser(bytes.NewReader(f.content.Bytes())), SystemID: f.systemID, beside: f.beside}
}

func (s *Stack) subsetEntity(publicID, systemID string) *entity {
	s.incomplete = true
	return &entity{
		EntityDefinition: token.EntityDefinition{Name: token.ExternalSubset, Parameter: true, External: true, PublicID: publicID, SystemID: systemID},
		origin:           s.frames[0].origin, number: -1,
	}
}

// PushSubset enters the external subset that a DOCTYPE names, if it may be read.
func (s *Stack) PushSubset(publicID, systemID string) *lexer.Error {
	e := s.subsetEntity(publicID, systemID)
	resource, err := s.open(e, s.Lexer().Start)
	if resource == nil {
		s.noteUnread("the DTD "+quoteID(systemID), resolverHint(systemID))
		return err
	}
	return s.push(e, resource, true)
}

// PushReader enters a DTD that is read by itself.
func (s *Stack) PushReader(r io.Reader, systemID string) *lexer.Error {
	return s.push(s.subsetEntity("", systemID), s.store(fileKey{}, &Resource{Body: io.NopCloser(r), SystemID: systemID}), true)
}

// PushStored enters, as the external subset, the DTD that t was read from.
func (s *Stack) PushStored(t *Table) *lexer.Error {
	s.stored = t
	return s.push(s.subsetEntity("", t.files[fileKey{}].systemID), t.files[fileKey{}].open(), true)
}
