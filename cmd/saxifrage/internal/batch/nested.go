package batch

import (
	"errors"
	"slices"
	"strings"
)

var errNestedZip = errors.New("it is a zip archive inside another archive or a compressed file, which is not read when nested like this; unpack the outer layer first")

// zipStarts are a zip archive's first member, alone or after either marker of a split archive.
var zipStarts = []string{"PK\x03\x04", "PK\x07\x08PK\x03\x04", "PK00PK\x03\x04"}

const longestZipStart = 8

// A zipCheck watches the start of a document for a zip archive that package input has not unpacked.
// The parser would refuse the archive, but the repair LeadingJunk skips to the first XML among its
// bytes, and so loses the other members. The check takes bytes as they come, and never waits for more.
type zipCheck struct{ start string }

// findsZip takes the document's next bytes, and reports whether the document starts as a zip archive.
func (c *zipCheck) findsZip(next []byte) bool {
	wanted := min(len(next), longestZipStart-len(c.start))
	c.start += string(next[:wanted])
	return slices.ContainsFunc(zipStarts, func(zipStart string) bool { return strings.HasPrefix(c.start, zipStart) })
}
