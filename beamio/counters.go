package beamio

import "github.com/apache/beam/sdks/v2/go/pkg/beam"

const counterNamespace = "saxifrage"

var (
	rangeCount        = beam.NewCounter(counterNamespace, "ranges")
	wholeFileCount    = beam.NewCounter(counterNamespace, "files-in-one-piece")
	probedAgainCount  = beam.NewCounter(counterNamespace, "shares-probed-again")
	checkedAgainCount = beam.NewCounter(counterNamespace, "shares-checked-again")
	warningCount      = beam.NewCounter(counterNamespace, "warnings")
)
