package xpath

import "regexp"

const (
	listOfFunctions = "a test may call not(), contains(), starts-with(), normalize-space(), string-length(), count(), position(), last(), name() and local-name(), and a path in it may end with text()"
	onlyFunctions   = `XPath's functions, node tests and parentheses cannot stand here; a column may end with text() or name(); ` + listOfFunctions
)

// unsupported lists the parts of XPath that paths lack, by how the text goes on where parsing has stopped.
var unsupported = []struct {
	start string // a regular expression; it is compiled only for an error
	why   string
}{
	{`^\s*(@?[\pL-]+\s*)?::`, `XPath's axes are not supported; write "a/b" for a child, "a//b" for a descendant, ".." for the parent and "@k" for an attribute`},
	{`^\s*([\pL:-]+\s*)?\(`, onlyFunctions},
	{`^[^\s/\[\]|:]+:\*`, `a prefix cannot stand before "*"; write {uri}* for any name in a namespace`},
	{`^\s*\$`, "XPath's variables are not supported"},
	{`^\s*((and|or|div|mod|union|intersect|except)\b|[<>+*,-])`, `XPath's operators stand only in a test, and arithmetic is not supported, but for [last()-1]; write "a|b" for either of two paths`},
}

// whyUnsupported explains the XPath that rest starts with, if it is of those.
func whyUnsupported(rest string) string {
	for _, u := range unsupported {
		if regexp.MustCompile(u.start).MatchString(rest) {
			return u.why
		}
	}
	return ""
}
