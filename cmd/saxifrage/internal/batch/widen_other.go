//go:build !linux

package batch

import "io"

func widenPipe(io.Reader) {}
