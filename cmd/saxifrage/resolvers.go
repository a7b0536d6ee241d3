package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/saxifrage-xml/saxifrage/entities"
)

const systemCatalog = "/etc/xml/catalog"

// resolvers says where external DTDs and entities may come from.
type resolvers struct {
	catalog entities.Resolver
	root    string

	dtdFolder entities.Resolver
	ofDTD     map[string]bool // the caller's DTD, and the files that it has led to

	meter   *meter
	counted map[string]bool // the files that have counted as input
}

func newResolvers(s *settings, m *meter) (*resolvers, error) {
	for _, file := range s.catalogs {
		if _, err := os.Stat(file); err != nil && !strings.HasPrefix(file, "file:") {
			return nil, fmt.Errorf("--catalog: %w", err)
		}
	}
	if info, err := os.Stat(cmp.Or(s.root, ".")); s.root != "" && (err != nil || !info.IsDir()) {
		return nil, fmt.Errorf("--root: %s is not a folder", s.root)
	}
	files := slices.Clone(s.catalogs)
	if list, set := os.LookupEnv("XML_CATALOG_FILES"); set {
		files = append(files, strings.Fields(list)...)
	} else if _, err := os.Stat(systemCatalog); err == nil {
		files = append(files, systemCatalog)
	}
	return &resolvers{
		catalog: entities.Catalog(files...), root: s.root, dtdFolder: entities.Dir(filepath.Dir(s.dtd)),
		ofDTD: map[string]bool{}, meter: m, counted: map[string]bool{},
	}, nil
}

// forInput returns the resolver for a document. That of standard input has the current folder, and
// a member has its archive. The caller's DTD may also read the files beside it; the document may not.
func (r *resolvers) forInput(in *input) entities.Resolver {
	common := entities.Chain(r.catalog, r.near(in))
	return entities.ResolverFunc(func(request entities.Request) (*entities.Resource, error) {
		resolver, byDTD := common, r.ofDTD[request.Base]
		if byDTD {
			resolver = entities.Chain(common, r.dtdFolder)
		}
		resource, err := resolver.Resolve(request)
		if err != nil {
			return nil, err
		}
		if byDTD {
			r.ofDTD[resource.SystemID] = true
		}
		r.countAsInput(resource)
		return resource, nil
	})
}

func (r *resolvers) near(in *input) entities.Resolver {
	folder := entities.Dir(cmp.Or(r.root, filepath.Dir(in.source.systemID)))
	if in.archive == nil {
		return folder
	}
	prefix := cmp.Or(in.source.systemID, stdinName) + memberMark
	return entities.ResolverFunc(func(request entities.Request) (*entities.Resource, error) {
		member, isMember := strings.CutPrefix(request.Base, prefix)
		if !isMember {
			return folder.Resolve(request)
		}
		request.Base = member
		resource, err := entities.FS(in.archive).Resolve(request)
		if err == nil {
			resource.SystemID = prefix + resource.SystemID
		} else if r.root != "" {
			request.Base = ""
			return folder.Resolve(request)
		}
		return resource, err
	})
}

// countAsInput lets a file's first reading raise the output limit.
func (r *resolvers) countAsInput(resource *entities.Resource) {
	name, _ := filepath.Abs(resource.SystemID) // if it fails, all files have one name
	if r.counted[name] {
		return
	}
	r.counted[name] = true
	resource.Body = struct {
		io.Reader
		io.Closer
	}{&countingReader{resource.Body, &r.meter.input}, resource.Body}
}

func (r *resolvers) forDTD(in *input) entities.Resolver {
	r.ofDTD[in.systemID] = true
	return r.forInput(in)
}
