// Package uri resolves system identifiers. A location is either an absolute URI or a plain path,
// with nothing escaped; file URIs become paths.
package uri

import (
	"net/url"
	"path"
	"path/filepath"
	"strings"
)

// Scheme returns the lower-case scheme of s, if it has one. A single letter is a Windows drive.
func Scheme(s string) string {
	for i, c := range []byte(s) {
		switch isLetter := 'a' <= c|0x20 && c|0x20 <= 'z'; {
		case c == ':' && i > 1:
			return strings.ToLower(s[:i])
		case !isLetter && (i == 0 || strings.IndexByte("0123456789+-.", c) < 0):
			return ""
		}
	}
	return ""
}

// Location returns the path that s names if it is a local file URI, and otherwise s.
func Location(s string) string {
	if Scheme(s) != "file" {
		return s
	}
	name := s[len("file:"):]
	if rest, ok := strings.CutPrefix(name, "//"); ok {
		host, _, _ := strings.Cut(rest, "/")
		name = rest[len(host):]
		if host != "" && !strings.EqualFold(host, "localhost") || strings.HasPrefix(name, "//") {
			return s // file:////host/x is how Windows names another machine
		}
	}
	name = Unescape(name)
	if len(name) > 1 && filepath.VolumeName(name[1:]) != "" {
		return name[1:]
	}
	return FromPath(name)
}

// Unescape decodes the %HH in s. If one is malformed, s was never escaped, and stays as it is.
func Unescape(s string) string {
	if plain, err := url.PathUnescape(s); err == nil {
		return plain
	}
	return s
}

// Resolve returns the location of the URI reference ref, seen from the location base.
func Resolve(base, ref string) string {
	ref, _, _ = strings.Cut(ref, "#")
	base = Location(base)
	if Scheme(ref) == "file" && !strings.HasPrefix(ref[len("file:"):], "/") {
		ref = FromPath(ref[len("file:"):]) // old documents write relative references so
	}
	switch {
	case Scheme(ref) != "":
		return Location(ref)
	case ref == "":
		return base
	case Scheme(base) != "":
		return resolveInURI(base, ref)
	case strings.HasPrefix(ref, "//"):
		return Location("file:" + ref)
	}
	return FromPath(resolveInPath(filepath.ToSlash(base), Unescape(ref)))
}

func resolveInURI(base, ref string) string {
	if u, err := url.Parse(base); err == nil && u.Opaque == "" {
		if resolved, err := u.Parse(ref); err == nil {
			return resolved.String()
		}
	}
	// What net/url calls opaque still has a path. In jar:file:/x.jar!/a/b.dtd, it starts after the "!".
	start := len(Scheme(base)) + len(":")
	if i := strings.LastIndex(base, "!/"); i >= 0 {
		start = i + len("!")
	} else if strings.HasPrefix(base[start:], "//") {
		start += len("//")
	}
	return base[:start] + resolveInPath(base[start:], ref)
}

func resolveInPath(base, name string) string {
	if !IsAbs(name) {
		folder, _ := path.Split(base)
		name = folder + name
	}
	last := name[strings.LastIndexByte(name, '/')+1:]
	name = path.Clean(name)
	if (last == "" || last == "." || last == "..") && name != "/" {
		return name + "/" // a folder must stay one to serve as a base
	}
	return name
}

// FromPath returns the location of a path, which a colon in its first part must not make a URI.
func FromPath(name string) string {
	if Scheme(name) != "" {
		return "./" + name
	}
	return name
}

// IsAbs reports whether name is an absolute path, in a URI's spelling or the system's.
func IsAbs(name string) bool { return path.IsAbs(name) || filepath.IsAbs(name) }
