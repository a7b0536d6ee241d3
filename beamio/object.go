package beamio

import (
	"context"
	"errors"
	"io"
)

var errChanged = errors.New("the file has changed during the job")

// An object is one version of a stored file. Every step reads that version, or fails.
type object struct {
	Path    string
	Size    int64  // as it is stored
	Version string // a generation, an ETag or a time of modification
	Store   string // how it is read: one of the constants below
}

const (
	inFileSystem = "filesystem"
	inGCS        = "gcs"
	inGCSEncoded = "gcs-gzip" // with Content-Encoding: gzip
	inS3         = "s3"
)

// An objectReader reads an object's bytes as they are stored. Its ReadAt or its Close gives errChanged
// if they may have been another version's.
type objectReader interface {
	io.ReaderAt
	io.Closer
}

// stat returns the version that is at path now.
func (c *clients) stat(ctx context.Context, path string) (object, error) {
	system, err := c.system(ctx, path)
	if err != nil {
		return object{}, err
	}
	switch packageOf(system) {
	case beamS3:
		return c.statS3(ctx, path)
	case beamGCS:
		if o, err := c.statGCS(ctx, path); !needsBillingProject(err) {
			return o, err
		}
	}
	return statIn(ctx, system, path)
}

func (c *clients) open(ctx context.Context, o object) (objectReader, error) {
	switch o.Store {
	case inGCS, inGCSEncoded:
		return c.openGCS(ctx, o)
	case inS3:
		return c.openS3(ctx, o)
	}
	return c.openInFileSystem(ctx, o)
}
