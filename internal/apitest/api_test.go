package apitest

import (
	"slices"
	"strings"
	"testing"
)

// beamio has a test of its own, so that this module need not download Beam.
func TestExportedAPI(t *testing.T) {
	public := slices.DeleteFunc(list(t, "{{.ImportPath}}", module+"..."), func(name string) bool {
		return strings.Contains(name, "/internal/") || layerOf(name[len(module):]) >= layerOf("docs")
	})
	CheckAPI(t, public, func(line string) bool { return !strings.HasPrefix(line, "beamio.") })
}
