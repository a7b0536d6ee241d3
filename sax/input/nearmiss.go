package input

import (
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"
)

// archiveSuffixes tell an inner archive by its name, since its content is not read.
var archiveSuffixes = []string{
	".zip", ".jar", ".war", ".kmz", ".epub", ".docx", ".xlsx", ".pptx", ".odt", ".ods", ".odp", ".7z", ".rar",
	".tar", ".tar.gz", ".tgz", ".tar.bz2", ".tbz", ".tbz2", ".tar.xz", ".txz", ".tar.zst", ".tzst",
}

// nearMisses collects the members that match no glob, but that the caller may have meant.
type nearMisses struct {
	lowerCase           matcher // the globs in lower case
	archives, otherCase nameCount
}

func newNearMisses(m matcher) *nearMisses {
	n := new(nearMisses)
	for _, g := range m {
		n.lowerCase = append(n.lowerCase, newGlob(strings.ToLower(g.text)))
	}
	return n
}

// add takes the name of a member that has not matched.
func (n *nearMisses) add(name string) {
	lower := strings.ToLower(name)
	hasSuffix := func(suffix string) bool { return strings.HasSuffix(lower, suffix) }
	switch {
	case n.lowerCase.match(lower):
		n.otherCase.add(name)
	case slices.ContainsFunc(archiveSuffixes, hasSuffix) && n.searchesAt(lower):
		n.archives.add(name)
	}
}

// searchesAt reports whether a glob with wildcards picks from the archive's folder, or would pick from
// the archive if that were a folder.
func (n *nearMisses) searchesAt(archive string) bool {
	folder := path.Dir(archive)
	return slices.ContainsFunc(n.lowerCase, func(g *glob) bool {
		last := len(g.parts) - 1
		switch {
		case slices.Contains(g.follow(archive)[:len(g.parts)], true):
			return true
		case !strings.ContainsAny(g.text, "*?["):
			return false
		case folder == ".":
			return last == 0
		}
		return g.follow(folder)[last]
	})
}

// warnings returns one for each kind of near miss. Some may be nil.
func (n *nearMisses) warnings() []error {
	return []error{
		n.archives.warning("it is passed over, since a glob does not look into an inner archive"),
		n.otherCase.warning("it is passed over, since it matches only in another letter case"),
	}
}

// A nameCount counts names, and keeps the first.
type nameCount struct {
	first string
	count int
}

func (c *nameCount) add(name string) {
	if c.count == 0 {
		c.first = name
	}
	c.count++
}

func (c *nameCount) warning(message string) error {
	if c.count == 0 {
		return nil
	}
	if c.count > 1 {
		message += fmt.Sprintf("; the same goes for %d more", c.count-1)
	}
	return memberError(c.first, errors.New(message))
}
