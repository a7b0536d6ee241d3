package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"sync"
)

// putOffFirstCollection lets the heap reach 16 MB, not Go's 4, before it is first collected. It fills
// with the workers' buffers, which stay in use, so collecting sooner frees little and holds up every core.
var putOffFirstCollection = sync.OnceFunc(func() {
	if os.Getenv("GOGC") != "" {
		return
	}
	usual := debug.SetGCPercent(400)
	garbage := new([32]byte) // a smaller object may share its block with a live one
	runtime.AddCleanup(garbage, func(percent int) { debug.SetGCPercent(percent) }, usual)
})
