package beamio

import (
	"context"
	"errors"
	"io"
	"reflect"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"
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
func stat(ctx context.Context, path string) (o object, err error) {
	system, err := filesystem.New(ctx, path)
	if err != nil {
		return o, err
	}
	defer func() { err = errors.Join(err, system.Close()) }()
	// The scheme does not tell, since a program may register a file system of its own as gs or s3.
	const beamSystems = "github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/"
	switch packageOf(system) {
	case beamSystems + "s3":
		return statS3(ctx, path)
	case beamSystems + "gcs":
		if o, err := statGCS(ctx, path); !needsBillingProject(err) {
			return o, err
		}
	}
	return statIn(ctx, system, path)
}

func packageOf(system filesystem.Interface) string {
	t := reflect.TypeOf(system)
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	return t.PkgPath()
}

func (o object) open(ctx context.Context) (objectReader, error) {
	switch o.Store {
	case inGCS, inGCSEncoded:
		return openGCS(ctx, o)
	case inS3:
		return openS3(ctx, o)
	}
	return openInFileSystem(ctx, o)
}
