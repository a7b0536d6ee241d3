package main

import (
	"cmp"
	"fmt"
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
}

func newResolvers(s *settings) (resolvers, error) {
	for _, file := range s.catalogs {
		if _, err := os.Stat(file); err != nil && !strings.HasPrefix(file, "file:") {
			return resolvers{}, fmt.Errorf("--catalog: %w", err)
		}
	}
	if info, err := os.Stat(cmp.Or(s.root, ".")); s.root != "" && (err != nil || !info.IsDir()) {
		return resolvers{}, fmt.Errorf("--root: %s is not a folder", s.root)
	}
	files := slices.Clone(s.catalogs)
	if list, set := os.LookupEnv("XML_CATALOG_FILES"); set {
		files = append(files, strings.Fields(list)...)
	} else if _, err := os.Stat(systemCatalog); err == nil {
		files = append(files, systemCatalog)
	}
	return resolvers{entities.Catalog(files...), s.root, entities.Dir(filepath.Dir(s.dtd)), map[string]bool{}}, nil
}

// forFile returns the resolver for a document. That of standard input has the current folder.
// The caller's DTD may also read the files beside it; the document may not.
func (r resolvers) forFile(file string) entities.Resolver {
	common := entities.Chain(r.catalog, entities.Dir(cmp.Or(r.root, filepath.Dir(file))))
	return entities.ResolverFunc(func(request entities.Request) (*entities.Resource, error) {
		if !r.ofDTD[request.Base] {
			return common.Resolve(request)
		}
		resource, err := entities.Chain(common, r.dtdFolder).Resolve(request)
		if err == nil {
			r.ofDTD[resource.SystemID] = true
		}
		return resource, err
	})
}

func (r resolvers) forDTD(file string) entities.Resolver {
	r.ofDTD[file] = true
	return r.forFile(file)
}
