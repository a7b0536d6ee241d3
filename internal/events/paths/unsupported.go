package paths

import "regexp"

// unsupported lists the parts of XPath that paths lack, by how the text goes on where parsing has stopped.
var unsupported = []struct {
	start *regexp.Regexp
	why   string
}{
	{regexp.MustCompile(`^\s*(@?[\pL-]+\s*)?::`), `XPath's axes are not supported; write "a/b" for a child, "a//b" for a descendant and "@k" for an attribute`},
	{regexp.MustCompile(`^\s*([\pL:-]+\s*)?\(`), "XPath's functions, node tests and parentheses are not supported"},
	{regexp.MustCompile(`^[^\s/\[\]|:]+:\*`), `a prefix cannot stand before "*"; write {uri}* for any name in a namespace`},
	{regexp.MustCompile(`^\s*\$`), "XPath's variables are not supported"},
	{regexp.MustCompile(`^\s*((and|or|div|mod|union|intersect|except)\b|[<>+*,-])`), `XPath's operators are not supported; write "[x][y]" for both of two tests, and "a|b" for either of two paths`},
}

// whyUnsupported explains the XPath that rest starts with, if it is of those.
func whyUnsupported(rest string) string {
	for _, u := range unsupported {
		if u.start.MatchString(rest) {
			return u.why
		}
	}
	return ""
}
