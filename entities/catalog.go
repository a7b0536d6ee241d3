package entities

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path"
	"slices"
	"strings"
	"sync"

	"github.com/saxifrage-xml/saxifrage/internal/config"
	"github.com/saxifrage-xml/saxifrage/internal/uri"
)

// Catalog returns a resolver that looks identifiers up in OASIS XML Catalogs (version 1.1), given
// as paths or file URIs. Each file is read when it is first needed, and its DOCTYPE is ignored.
// One that cannot be read counts as empty, and is named if the look-up then finds nothing.
//
// Catalogs are trusted: an entry may name any local file, and a DTD found that way may read the
// files beside and under it. A rewritten identifier cannot leave its prefix.
func Catalog(files ...string) Resolver {
	c := &catalogs{}
	for _, file := range files {
		c.first = append(c.first, uri.Location(file))
	}
	return c
}

type catalogs struct {
	first []string
	read  sync.Map // location to func() ([]catalogEntry, error)
}

var errCatalogNesting = errors.New("catalogs nest too deeply")

// A query is the identifiers still being looked for. Delegation drops one of them.
type query struct{ public, system string }

// A visit is one catalog that a look-up has yet to consult.
type visit struct {
	file  string
	depth int
}

func (c *catalogs) Resolve(r Request) (*Resource, error) {
	resource, err := c.lookUp(newQuery(r.PublicID, r.SystemID), r)
	if location := r.Location(); err == errNoMatch && location != r.SystemID && uri.Scheme(location) != "" { //nolint:errorlint // only the bare one
		return c.lookUp(newQuery("", location), r)
	}
	return resource, err
}

// lookUp follows section 7.1.2 of the specification.
func (c *catalogs) lookUp(q query, r Request) (*Resource, error) {
	var reasons error = errNoMatch
	pending, seen := pushVisits(nil, c.first, 1), map[string]bool{}
	for len(pending) > 0 {
		next := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if seen[absolute(next.file)] {
			continue
		}
		seen[absolute(next.file)] = true
		if next.depth > cmp.Or(r.nesting, config.Defaults.Nesting) {
			return nil, errCatalogNesting
		}
		entries, err := c.entries(next.file)
		if err != nil {
			reasons = joinReasons(reasons, notFound("a catalog could not be read: "+err.Error()))
		}
		matches := q.matches(entries)
		if len(matches) == 0 {
			continue
		}
		switch best := matches[0]; best.kind {
		case delegateSystem, delegatePublic:
			narrowed := query{system: q.system}
			if best.kind == delegatePublic {
				narrowed = query{public: q.public}
			}
			pending = nil
			if narrowed != q {
				q, seen = narrowed, map[string]bool{}
			}
		case nextCatalog:
		default:
			return best.open(q)
		}
		var files []string
		for _, match := range matches {
			files = append(files, match.target)
		}
		pending = pushVisits(pending, files, next.depth+1)
	}
	return nil, reasons
}

func pushVisits(pending []visit, files []string, depth int) []visit {
	for _, file := range slices.Backward(files) {
		pending = append(pending, visit{file, depth})
	}
	return pending
}

func (c *catalogs) entries(file string) ([]catalogEntry, error) {
	read, _ := c.read.LoadOrStore(file, sync.OnceValues(func() ([]catalogEntry, error) { return readCatalog(file) }))
	return read.(func() ([]catalogEntry, error))()
}

// matches returns the matching entries of the kind that ranks highest, the longest match first.
func (q query) matches(entries []catalogEntry) []catalogEntry {
	var found []catalogEntry
	for _, e := range entries {
		if !e.matches(q) || len(found) > 0 && e.kind > found[0].kind {
			continue
		}
		if len(found) > 0 && e.kind < found[0].kind {
			found = found[:0]
		}
		found = append(found, e)
	}
	slices.SortStableFunc(found, func(a, b catalogEntry) int { return len(b.match) - len(a.match) })
	return found
}

func (e catalogEntry) matches(q query) bool {
	byPublic := q.public != "" && (e.preferPublic || q.system == "")
	switch e.kind {
	case system:
		return q.system != "" && q.system == e.match
	case rewriteSystem, delegateSystem:
		return q.system != "" && strings.HasPrefix(q.system, e.match)
	case systemSuffix:
		return q.system != "" && strings.HasSuffix(q.system, e.match)
	case public:
		return byPublic && q.public == e.match
	case delegatePublic:
		return byPublic && strings.HasPrefix(q.public, e.match)
	default:
		return true
	}
}

func (e catalogEntry) open(q query) (resource *Resource, err error) {
	switch {
	case uri.Scheme(e.target) != "":
		return nil, notFound(fmt.Sprintf("the catalog maps it to %s: %v", e.target, errRemote))
	case e.kind == rewriteSystem:
		resource, err = openRewritten(e.target, uri.Unescape(q.system[len(e.match):]))
	default:
		resource, err = openRegular(e.target, e.target, os.Stat, os.Open)
	}
	if err == nil {
		resource.beside = Dir(path.Dir(resource.SystemID))
	}
	return resource, err
}

func openRewritten(prefix, rest string) (*Resource, error) {
	// A prefix that names no folder may end inside a file's name, or be a folder's without the slash.
	folder, _ := path.Split(prefix)
	if strings.HasPrefix(rest, "/") {
		folder = prefix
	}
	location := uri.FromPath(path.Clean(prefix + rest))
	if clean := path.Clean(prefix); clean != "." && !strings.HasPrefix(path.Clean(location), clean) {
		return nil, notFound(fmt.Sprintf("%s is outside %s, the prefix that the catalog rewrites to", location, prefix))
	}
	return openUnder(cmp.Or(folder, "."), location)
}

func newQuery(publicID, systemID string) query {
	q := query{public: normalizePublic(publicID), system: normalizeSystem(systemID)}
	if unwrapped, ok := unwrapURN(q.public); ok {
		q.public = unwrapped
	}
	if unwrapped, ok := unwrapURN(systemID); ok {
		q = query{public: cmp.Or(q.public, unwrapped)}
	}
	return q
}

func normalizePublic(id string) string { return strings.Join(strings.Fields(id), " ") }

// normalizeSystem escapes what a URI may not hold, so that both spellings compare equal (section 6.3).
func normalizeSystem(id string) string {
	var b strings.Builder
	for _, c := range []byte(id) {
		if c <= ' ' || c >= 0x7F || strings.IndexByte("\"<>\\^`{|}", c) >= 0 {
			fmt.Fprintf(&b, "%%%02X", c)
		} else {
			b.WriteByte(c)
		}
	}
	return b.String()
}

// unwrapURN returns the public identifier that a publicid URN stands for (section 6.4).
func unwrapURN(id string) (string, bool) {
	const prefix = "urn:publicid:"
	if len(id) < len(prefix) || !strings.EqualFold(id[:len(prefix)], prefix) {
		return "", false
	}
	return uri.Unescape(strings.NewReplacer("+", " ", ":", "//", ";", "::").Replace(id[len(prefix):])), true
}
