package beamio

import (
	"io"
)

// A randomAccess is an io.ReaderAt over a file of any of Beam's file systems. Where the file cannot
// seek, it reads past what lies before an offset, and to go back it opens the file again. So that this
// is rare, it keeps the file's first blocks and its latest.
type randomAccess struct {
	open   func() (io.ReadCloser, error)
	stream io.ReadCloser
	offset int64 // of stream

	blocks map[int64][]byte // by their numbers
	latest []int64
}

const (
	blockSize    = 256 << 10
	firstBlocks  = 4
	latestBlocks = 128
)

func (r *randomAccess) ReadAt(b []byte, offset int64) (n int, err error) {
	if r.stream == nil {
		if err := r.reopen(); err != nil {
			return 0, err
		}
	}
	if direct, ok := r.stream.(io.ReaderAt); ok {
		return direct.ReadAt(b, offset)
	}
	for n < len(b) {
		at := offset + int64(n)
		block, err := r.block(at / blockSize)
		if err != nil {
			return n, err
		}
		if at%blockSize >= int64(len(block)) {
			return n, io.EOF
		}
		n += copy(b[n:], block[at%blockSize:])
	}
	return n, nil
}

func (r *randomAccess) block(number int64) ([]byte, error) {
	if block, kept := r.blocks[number]; kept {
		return block, nil
	}
	block := make([]byte, 0, blockSize)
	err := r.seek(number * blockSize)
	for err == nil && len(block) < blockSize {
		var n int
		n, err = r.stream.Read(block[len(block):blockSize])
		block = block[:len(block)+n]
		r.offset += int64(n)
	}
	if err != nil && err != io.EOF { //nolint:errorlint // a wrapped EOF is a failure
		r.close()
		return nil, err
	}
	r.keep(number, block)
	return block, nil
}

func (r *randomAccess) keep(number int64, block []byte) {
	if r.blocks == nil {
		r.blocks = map[int64][]byte{}
	}
	r.blocks[number] = block
	if number >= firstBlocks {
		r.latest = append(r.latest, number)
	}
	if len(r.latest) > latestBlocks {
		delete(r.blocks, r.latest[0])
		r.latest = r.latest[1:]
	}
}

func (r *randomAccess) seek(offset int64) (err error) {
	if seeker, ok := r.stream.(io.Seeker); ok {
		r.offset, err = seeker.Seek(offset, io.SeekStart)
		return err
	}
	if offset < r.offset {
		if err := r.reopen(); err != nil {
			return err
		}
	}
	n, err := io.CopyN(io.Discard, r.stream, offset-r.offset)
	r.offset += n
	return err
}

func (r *randomAccess) reopen() error {
	r.close()
	stream, err := r.open()
	if err == nil {
		r.stream, r.offset = stream, 0
	}
	return err
}

func (r *randomAccess) close() {
	if r.stream != nil {
		_ = r.stream.Close() // only read
		r.stream = nil
	}
}
