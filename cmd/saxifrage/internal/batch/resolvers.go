package batch

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/output"
	"github.com/saxifrage-xml/saxifrage/entities"
)

const systemCatalog = "/etc/xml/catalog"

// resolvers says where external DTDs and entities may come from. It is safe for concurrent use.
type resolvers struct {
	catalog entities.Resolver
	root    string

	dtdFolder entities.Resolver
	ofDTD     sync.Map // the names of the caller's DTD, and of the files that it has led to

	limit   *output.Limit
	counted sync.Map // the names of the files that have counted as input
}

func newResolvers(s *Settings, limit *output.Limit) (*resolvers, error) {
	for _, file := range s.Catalogs {
		if _, err := os.Stat(file); err != nil && !strings.HasPrefix(file, "file:") {
			return nil, fmt.Errorf("--catalog: %w", err)
		}
	}
	if info, err := os.Stat(cmp.Or(s.Root, ".")); s.Root != "" && (err != nil || !info.IsDir()) {
		return nil, fmt.Errorf("--root: %s is not a folder", s.Root)
	}
	files := slices.Clone(s.Catalogs)
	if list, set := os.LookupEnv("XML_CATALOG_FILES"); set {
		files = append(files, strings.Fields(list)...)
	} else if _, err := os.Stat(systemCatalog); err == nil {
		files = append(files, systemCatalog)
	}
	return &resolvers{catalog: entities.Catalog(files...), root: s.Root, dtdFolder: entities.Dir(filepath.Dir(s.DTD)), limit: limit}, nil
}

// forDocument returns a document's resolver. That of standard input has the current folder, and
// a member has its archive. The caller's DTD may also read the files beside it; the document may not.
func (r *resolvers) forDocument(d *Document) entities.Resolver {
	common := entities.Chain(r.catalog, r.near(d))
	return entities.ResolverFunc(func(request entities.Request) (*entities.Resource, error) {
		resolver := common
		_, byDTD := r.ofDTD.Load(request.Base)
		if byDTD {
			resolver = entities.Chain(common, r.dtdFolder)
		}
		resource, err := resolver.Resolve(request)
		if err != nil {
			return nil, err
		}
		if byDTD {
			r.ofDTD.Store(resource.SystemID, true)
		}
		r.countAsInput(resource)
		return resource, nil
	})
}

func (r *resolvers) near(d *Document) entities.Resolver {
	if d.inFolder {
		return entities.Dir(cmp.Or(r.root, d.location))
	}
	folder := entities.Dir(cmp.Or(r.root, filepath.Dir(d.location)))
	if !d.content.InArchive {
		return folder
	}
	archive := entities.Resolver(entities.ResolverFunc(refuseInTar))
	if d.content.FS() != nil {
		archive = entities.FS(d.content.FS())
	}
	prefix := d.memberPrefix()
	return entities.ResolverFunc(func(request entities.Request) (*entities.Resource, error) {
		member, isMember := strings.CutPrefix(request.Base, prefix)
		if !isMember {
			return folder.Resolve(request)
		}
		request.Base = member
		resource, err := archive.Resolve(request)
		if err == nil {
			resource.SystemID = prefix + resource.SystemID
		} else if r.root != "" {
			request.Base = ""
			return folder.Resolve(request)
		}
		return resource, err
	})
}

func refuseInTar(entities.Request) (*entities.Resource, error) {
	return nil, errors.New("a tar archive has no index to find it by; give its folder with --root, or use --catalog or --dtd")
}

// countAsInput lets a file's first reading raise the output limit.
func (r *resolvers) countAsInput(resource *entities.Resource) {
	name, _ := filepath.Abs(resource.SystemID) // if it fails, all files have one name
	if _, counted := r.counted.LoadOrStore(name, true); !counted {
		resource.Body = countedBody{resource.Body, r.limit}
	}
}

type countedBody struct {
	io.ReadCloser
	limit *output.Limit
}

func (c countedBody) Read(b []byte) (int, error) {
	n, err := c.ReadCloser.Read(b)
	c.limit.AddSharedInput(n)
	return n, err
}

func (r *resolvers) forDTD(d *Document) entities.Resolver {
	r.ofDTD.Store(d.SystemID, true)
	return r.forDocument(d)
}
