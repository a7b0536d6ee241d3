package beamio

import (
	"errors"
	"net/url"
	"regexp"
	"strings"
)

// splitBucket does not parse path as a URL, which would end the name at a "?" or "#".
func splitBucket(path string) (bucket, name string) {
	_, path, _ = strings.Cut(path, "://")
	bucket, name, _ = strings.Cut(path, "/")
	return bucket, name
}

// unescapeGlob decodes escapes such as "%20", as Beam's file systems do.
func unescapeGlob(glob string) string {
	if unescaped, err := url.PathUnescape(glob); err == nil {
		return unescaped
	}
	return glob
}

// An objectGlob matches the names of objects in a bucket.
type objectGlob struct {
	prefix string // that every match starts with
	*regexp.Regexp
}

// A globSyntax finds the pieces of a glob that do not stand for themselves. A lone "[" is a fault.
type globSyntax struct {
	special  *regexp.Regexp
	negation string // starts a class that is negated, as "[^" always does
}

// These differ as Beam's file systems do: only S3 has escapes, and only GCS has "[!".
var (
	gcsGlobs = globSyntax{regexp.MustCompile(`\*\*/?|[*?]|\[!?\]?[^\]]*\]|\[`), "[!"}
	s3Globs  = globSyntax{regexp.MustCompile(`\*\*/?|[*?]|\[(?:\\.|[^\]])*\]|\[|\\.`), "[^"}
)

var wildcards = map[string]string{"**/": "(?:.*/)?", "**": ".*", "*": "[^/]*", "?": "[^/]"}

func (s globSyntax) compile(glob string) (objectGlob, error) {
	prefix, pattern, end := glob, "", 0
	for _, at := range s.special.FindAllStringIndex(glob, -1) {
		if end == 0 {
			prefix = glob[:at[0]]
		}
		piece := glob[at[0]:at[1]]
		if piece == "[" {
			return objectGlob{}, errors.New("the glob has a [ that is not closed")
		}
		pattern += regexp.QuoteMeta(glob[end:at[0]]) + s.translate(piece)
		end = at[1]
	}
	compiled, err := regexp.Compile("(?s)^" + pattern + regexp.QuoteMeta(glob[end:]) + "$")
	return objectGlob{prefix, compiled}, err
}

// translate returns the regular expression for a wildcard, an escape or a class.
func (s globSyntax) translate(piece string) string {
	if pattern, ok := wildcards[piece]; ok {
		return pattern
	}
	if literal, ok := strings.CutPrefix(piece, `\`); ok {
		return regexp.QuoteMeta(literal)
	}
	if rest, ok := strings.CutPrefix(piece, s.negation); ok {
		return "[^" + rest
	}
	return piece
}
