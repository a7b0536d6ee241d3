//go:build !purego

package classify

import "golang.org/x/sys/cpu"

var kernel = func() kernelFunc {
	if cpu.X86.HasAVX2 {
		return vector
	}
	return portable
}()
