package main

import (
	"embed"
	"runtime"
	"runtime/debug"
	"strings"
)

//go:embed help
var helpPages embed.FS

// helpFor returns the page of the verb that words start with, or else the general one.
func helpFor(words []string) (string, error) {
	page := "all"
	if len(words) > 0 {
		page = words[0]
		if err := checkVerb(page); err != nil {
			return "", err
		}
	}
	text, err := helpPages.ReadFile("help/" + page + ".txt")
	return string(text), err
}

func version() string {
	number := "(unknown version)"
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		number = info.Main.Version
	}
	return "saxifrage " + number + " " + runtime.Version() + "\n"
}

// suggestion returns a question about the one of known that word is nearest to, if any is near.
func suggestion(word string, known []string) string {
	best, least := "", len(strings.TrimLeft(word, "-"))/3+2
	for _, candidate := range known {
		d := distance(strings.ToLower(word), candidate)
		if len(word) > len("--x") && strings.HasPrefix(candidate, word) {
			d = min(d, 2)
		}
		if d < least {
			best, least = candidate, d
		}
	}
	if best == "" {
		return ""
	}
	return "; did you mean " + best + "?"
}

// distance counts the bytes that must be added, removed or changed to make b of a.
func distance(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0] = i + 1
		for j := range len(b) {
			changed := diagonal
			if a[i] != b[j] {
				changed++
			}
			diagonal = row[j+1]
			row[j+1] = min(changed, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
