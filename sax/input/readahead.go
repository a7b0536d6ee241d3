package input

import (
	"io"
	"sync"
)

const (
	// minReadAhead is how much is read without a goroutine, which keeps small members cheap.
	minReadAhead = 64 << 10

	aheadChunks    = 8
	aheadChunkSize = 128 << 10
)

type aheadBuffers [aheadChunks][aheadChunkSize]byte

var aheadPool = sync.Pool{New: func() any { return new(aheadBuffers) }}

// An aheadReader reads on a goroutine of its own, so that decompression runs beside the parser.
type aheadReader struct {
	from   io.Reader // whose errors are sticky
	direct int       // how much has been read without the goroutine

	buffers *aheadBuffers // nil until the goroutine has started
	filled  chan chunk
	empty   chan []byte
	quit    chan struct{}
	running sync.WaitGroup

	current chunk
	unread  []byte // of current
}

type chunk struct {
	data []byte
	err  error // that follows it
}

func (r *aheadReader) Read(p []byte) (int, error) {
	if r.direct < minReadAhead {
		n, err := r.from.Read(p)
		if err == nil {
			r.direct += n
		}
		return n, err
	}
	if r.buffers == nil {
		r.start()
	}
	for len(r.unread) == 0 {
		if r.current.err != nil {
			return 0, r.current.err
		}
		if r.current.data != nil {
			r.empty <- r.current.data[:aheadChunkSize]
		}
		r.current = <-r.filled
		r.unread = r.current.data
	}
	n := copy(p, r.unread)
	r.unread = r.unread[n:]
	return n, nil
}

func (r *aheadReader) start() {
	r.buffers = aheadPool.Get().(*aheadBuffers)
	r.filled = make(chan chunk, aheadChunks)
	r.empty = make(chan []byte, aheadChunks)
	r.quit = make(chan struct{})
	for i := range r.buffers {
		r.empty <- r.buffers[i][:]
	}
	r.running.Go(r.fill)
}

// fill passes on each read as it comes, since the input may be a live stream.
func (r *aheadReader) fill() {
	for {
		select {
		case <-r.quit:
			return
		case buffer := <-r.empty:
			n, err := r.from.Read(buffer)
			r.filled <- chunk{buffer[:n], err}
			if err != nil {
				return
			}
		}
	}
}

// release waits for the goroutine to end. r must not be used again.
func (r *aheadReader) release() {
	if r.buffers != nil {
		close(r.quit)
		r.running.Wait()
		aheadPool.Put(r.buffers)
	}
}
