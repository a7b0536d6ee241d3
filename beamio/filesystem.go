package beamio

import (
	"context"
	"errors"
	"io"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"
)

var errLonger = errors.New("the file is longer than its file system says")

func statIn(ctx context.Context, system filesystem.Interface, path string) (object, error) {
	size, err := system.Size(ctx, path)
	if err != nil {
		return object{}, err
	}
	o := object{Path: path, Size: size, Store: inFileSystem}
	if getter, ok := system.(filesystem.LastModifiedGetter); ok {
		modified, err := getter.LastModified(ctx, path)
		if err != nil {
			return object{}, err
		}
		o.Version = modified.UTC().Format(time.RFC3339Nano)
	}
	return o, nil
}

// A fileSystemReader reads through any of Beam's file systems. Those cannot ask for a version, so it
// looks for a change afterwards.
type fileSystemReader struct {
	stream
	ctx    context.Context
	system filesystem.Interface
	object object
}

func (c *clients) openInFileSystem(ctx context.Context, o object) (objectReader, error) {
	system, err := c.system(ctx, o.Path)
	if err != nil {
		return nil, err
	}
	open := func() (io.ReadCloser, error) { return system.OpenRead(ctx, o.Path) }
	return &fileSystemReader{stream{open: open}, ctx, system, o}, nil
}

// ReadAt also looks past the file's end, since some file systems decompress what they read.
func (r *fileSystemReader) ReadAt(b []byte, offset int64) (int, error) {
	n, err := r.stream.ReadAt(b, offset)
	if err != nil || offset+int64(n) < r.object.Size {
		return n, err
	}
	switch extra, err := r.stream.ReadAt(make([]byte, 1), r.object.Size); {
	case extra > 0:
		return 0, errLonger
	case err != io.EOF: //nolint:errorlint // a wrapped EOF is a failure
		return 0, err
	}
	return n, nil
}

func (r *fileSystemReader) Close() error {
	now, err := statIn(r.ctx, r.system, r.object.Path)
	if err == nil && now != r.object {
		err = errChanged
	}
	return errors.Join(err, r.stream.Close())
}
