package main

import "io"

// An aheadReader reads on a goroutine of its own, so that unpacking runs beside the parser.
type aheadReader struct {
	filled, emptied chan block
	quit            chan struct{}
	current         block
	unread          []byte
}

type block struct {
	bytes []byte
	err   error // that follows them
}

func readAhead(from io.Reader) io.ReadCloser {
	const blocks, blockSize = 8, 64 << 10
	r := &aheadReader{filled: make(chan block, blocks), emptied: make(chan block, blocks), quit: make(chan struct{})}
	for range blocks {
		r.emptied <- block{bytes: make([]byte, blockSize)}
	}
	go r.fill(from)
	return r
}

// fill passes on each read as it comes, since the input may be a live stream.
func (r *aheadReader) fill(from io.Reader) {
	for {
		select {
		case <-r.quit:
			return
		case b := <-r.emptied:
			b.bytes = b.bytes[:cap(b.bytes)]
			n, err := from.Read(b.bytes)
			r.filled <- block{b.bytes[:n], err}
			if err != nil {
				return
			}
		}
	}
}

func (r *aheadReader) Read(b []byte) (int, error) {
	for len(r.unread) == 0 {
		if r.current.err != nil {
			return 0, r.current.err
		}
		if r.current.bytes != nil {
			r.emptied <- r.current
		}
		r.current = <-r.filled
		r.unread = r.current.bytes
	}
	n := copy(b, r.unread)
	r.unread = r.unread[n:]
	return n, nil
}

func (r *aheadReader) Close() error {
	close(r.quit)
	return nil
}
