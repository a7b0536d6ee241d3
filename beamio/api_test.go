package beamio_test

import (
	"strings"
	"testing"

	"github.com/saxifrage-xml/saxifrage/internal/apitest"
)

func TestExportedAPI(t *testing.T) {
	apitest.CheckAPI(t, []string{"github.com/saxifrage-xml/saxifrage/beamio"}, func(line string) bool { return strings.HasPrefix(line, "beamio.") })
}
