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
	return resolvers{entities.Catalog(files...), s.root}, nil
}

// forFile returns the resolver for a document. That of standard input has the current folder.
func (r resolvers) forFile(file string) entities.Resolver {
	return entities.Chain(r.catalog, entities.Dir(cmp.Or(r.root, filepath.Dir(file))))
}

// forDTD returns the resolver for the caller's DTD, which may always read the files beside it.
func (r resolvers) forDTD(file string) entities.Resolver {
	return entities.Chain(r.forFile(file), entities.Dir(filepath.Dir(file)))
}
