package batch

import (
	"os"
	"path/filepath"
	"strings"
)

// expandWildcards replaces each name that has "*" or "?" with the files that it matches, which the
// shells of Windows leave to the program. A name that matches nothing stays, and fails when it is read.
func expandWildcards(names []string) []string {
	var expanded []string
	for _, name := range names {
		matches := matchesOf(name)
		if len(matches) == 0 {
			matches = []string{name}
		}
		expanded = append(expanded, matches...)
	}
	return expanded
}

func matchesOf(pattern string) []string {
	if _, err := os.Lstat(pattern); err == nil || !strings.ContainsAny(pattern, "*?") {
		return nil
	}
	// On Windows a bracket is an ordinary character, and letter case does not count.
	folder, name := filepath.Split(strings.ReplaceAll(pattern, "[", "[[]"))
	all, _ := filepath.Glob(folder + "*") // with its brackets escaped, no pattern is bad
	var matches []string
	for _, path := range all {
		if ok, _ := filepath.Match(strings.ToLower(name), strings.ToLower(filepath.Base(path))); ok {
			matches = append(matches, path)
		}
	}
	return matches
}
