package input

import (
	"fmt"
	"math"
	"runtime"
)

const (
	defaultMaxRatio  = 10_000
	defaultMaxWindow = 256 << 20

	// maxWorkers bounds memory on large machines. So many already outrun the parser.
	maxWorkers = 32
)

// An Option changes how input is read. A nil Option changes nothing.
type Option func(*options)

type options struct {
	workers   int
	maxRatio  int64
	maxWindow int64
	globs     []string
	onWarning func(error)
	err       error
}

func newOptions(opts []Option) (*options, error) {
	o := &options{maxRatio: defaultMaxRatio, maxWindow: defaultMaxWindow}
	for _, apply := range opts {
		if apply != nil {
			apply(o)
		}
	}
	if o.workers == 0 {
		o.workers = runtime.GOMAXPROCS(0)
	}
	o.workers = min(o.workers, maxWorkers)
	o.maxWindow = min(o.maxWindow, math.MaxInt/2) // or it could not be allocated
	return o, o.err
}

func (o *options) warn(warnings ...error) {
	for _, warning := range warnings {
		if warning != nil && o.onWarning != nil {
			o.onWarning(warning)
		}
	}
}

// Workers sets how many blocks of bzip2 data are decoded at once, up to 32. Each takes about 8 MiB.
// The default, and the meaning of 0, is GOMAXPROCS. The other formats use one goroutine.
func Workers(n int) Option {
	return func(o *options) {
		o.workers = n
		if n < 0 {
			o.err = fmt.Errorf("input: Workers(%d): the number cannot be negative", n)
		}
	}
}

// MaxRatio limits decompressed data to n times the bytes read from the file, once it is past 256 MiB.
// All layers of compression, all members of an archive and the holes of sparse members count
// together. Each file in a folder counts by itself. The default is 10,000.
//
// Compressed data that gives no output is limited too, once it is past 16 MiB: to n/1000 times the bytes
// read from the file, but at least 4 times. Only members that overlap, or layers, can hold so much.
func MaxRatio(n int64) Option {
	return func(o *options) { o.maxRatio = o.checkLimit("MaxRatio", n) }
}

// MaxWindow limits the bytes of a zstd window or an xz dictionary, which is the memory that the data
// asks for. The default is 256 MiB.
func MaxWindow(n int64) Option {
	return func(o *options) { o.maxWindow = o.checkLimit("MaxWindow", n) }
}

func (o *options) checkLimit(name string, n int64) int64 {
	if n < 1 {
		o.err = fmt.Errorf("input: %s(%d): a limit must be at least 1", name, n)
	}
	return n
}

// Warnings has report called for what is passed over: bytes other than zeros after complete compressed
// data or an archive, bytes before a zip archive, and links and special files that match a glob. At the
// end of a loop it also hears, once each, of the inner archives that a glob has not looked into, and of
// the names that would match in another letter case.
// It is called on the goroutine that opens the input, reads it, or ranges over its members.
func Warnings(report func(warning error)) Option {
	return func(o *options) { o.onWarning = report }
}

// AlsoMatch gives [Files] or [ReadFiles] a further glob. A member that matches several comes once.
// [Open] and [NewReader] ignore it.
func AlsoMatch(glob string) Option {
	return func(o *options) { o.globs = append(o.globs, glob) }
}
