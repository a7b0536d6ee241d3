//go:build !(amd64 || arm64) || purego

package classify

var kernels = []kernelFunc{portable}
