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

	"github.com/saxifrage-xml/saxifrage/internal/text/config"
	"github.com/saxifrage-xml/saxifrage/internal/text/uri"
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
		c.first = append(c.first, catalogLocation(file))
	}
	return c
}

// catalogLocation reads file as a URI reference if it is no file's name, as libxml2 does.
func catalogLocation(file string) string {
	if uri.Scheme(file) != "" || !strings.Contains(file, "%") {
		return uri.Location(file)
	}
	if _, err := os.Stat(file); err == nil {
		return file
	}
	return uri.FromPath(uri.Unescape(file))
}

type catalogs struct {
	first []string
	read  sync.Map // location to func() ([]catalogEntry, error)
}

var errCatalogNesting = errors.New("catalogs nest too deeply")

// A query is the identifiers still being looked for. Delegation drops one of them.
type query struct{ public, system, uri string }

// A visit is one catalog that a look-up has yet to consult.
type visit struct {
	file  string
	depth int
}

func (c *catalogs) Resolve(r Request) (*Resource, error) {
	var reasons error = errNoMatch
	for _, q := range queriesFor(r) {
		entry, found, err := c.lookUp(&q, cmp.Or(r.nesting, config.Defaults.Nesting))
		if found {
			return entry.open(q)
		}
		if errors.Is(err, errCatalogNesting) {
			return nil, err
		}
		if reasons == errNoMatch { //nolint:errorlint // only the bare one says nothing
			reasons = err
		}
	}
	return nil, reasons
}

// queriesFor lists the ways to look r up. Entries for URIs are not meant for identifiers, but
// catalogs that were written for libxml2 rely on them as a last resort.
func queriesFor(r Request) []query {
	ids := []string{r.SystemID}
	if withoutFragment, _, ok := strings.Cut(r.SystemID, "#"); ok {
		ids = append(ids, withoutFragment)
	}
	if location := r.Location(); !slices.Contains(ids, location) && uri.Scheme(location) != "" {
		ids = append(ids, location)
	}
	queries := []query{newQuery(r.PublicID, r.SystemID)}
	for _, id := range ids[1:] {
		queries = append(queries, newQuery("", id))
	}
	for _, id := range ids {
		queries = append(queries, query{uri: normalizeSystem(id)})
	}
	return queries
}

// lookUp follows sections 7.1.2 and 7.2.2 of the specification. It narrows q as it delegates.
func (c *catalogs) lookUp(q *query, maxDepth int) (entry catalogEntry, found bool, reasons error) {
	reasons = errNoMatch
	pending := pushVisits(nil, c.first, 1)
	seen := map[string]bool{}
	for len(pending) > 0 {
		next := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		file := absolute(next.file)
		if seen[file] {
			continue
		}
		seen[file] = true
		if next.depth > maxDepth {
			return entry, false, errCatalogNesting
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
		case delegateSystem, delegatePublic, delegateURI:
			pending = nil
			if narrowed := q.delegatedBy(best.kind); narrowed != *q {
				*q = narrowed
				clear(seen)
			}
		case nextCatalog:
		default:
			return best, true, nil
		}
		var files []string
		for _, match := range matches {
			files = append(files, match.target)
		}
		pending = pushVisits(pending, files, next.depth+1)
	}
	return entry, false, reasons
}

func (q query) delegatedBy(kind entryKind) query {
	if kind == delegatePublic {
		return query{public: q.public}
	}
	return query{system: q.system, uri: q.uri}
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
	case exactURI:
		return q.uri != "" && q.uri == e.match
	case rewriteURI, delegateURI:
		return q.uri != "" && strings.HasPrefix(q.uri, e.match)
	case uriSuffix:
		return q.uri != "" && strings.HasSuffix(q.uri, e.match)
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
	case e.kind == rewriteSystem || e.kind == rewriteURI:
		rest, _, _ := strings.Cut(cmp.Or(q.system, q.uri)[len(e.match):], "#")
		resource, err = openRewritten(e.target, uri.Unescape(rest))
	default:
		resource, err = openRegular(e.target, e.target, os.Stat, os.Open)
	}
	if err == nil {
		resource.beside = neighbourhood{folder: uri.FromPath(path.Dir(resource.SystemID)), trusted: true}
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
	unwrapped := strings.NewReplacer("+", " ", ":", "//", ";", "::").Replace(id[len(prefix):])
	return normalizePublic(uri.Unescape(unwrapped)), true
}
