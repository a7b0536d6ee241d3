//go:build !purego

package classify

// Every arm64 processor has NEON.
var kernels = []kernelFunc{portable, vector}
