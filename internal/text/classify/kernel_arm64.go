//go:build !purego

package classify

// Every arm64 processor has NEON.
var kernel kernelFunc = vector
