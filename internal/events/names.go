package events

import (
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler"
)

// SplitName finds the prefix in a name from a parse without namespaces, as encoding/xml does: only
// where there is one colon, with something on each side of it.
func SplitName(n handler.Name) handler.Name {
	prefix, local, _ := strings.Cut(n.Local, ":")
	if prefix == "" || local == "" || strings.Contains(local, ":") {
		return n
	}
	return handler.Name{Prefix: prefix, Local: local}
}
