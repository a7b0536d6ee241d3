package beamio

import (
	"context"
	"testing"
	"time"
)

// ShortenRequestTimeout lets a test of a silent server end soon.
func ShortenRequestTimeout(t *testing.T) {
	original := requestTimeout
	requestTimeout = time.Second
	t.Cleanup(func() { requestTimeout = original })
}

// Match runs the first step alone.
func Match(ctx context.Context, glob string) (paths []string, err error) {
	err = new(matchFn).ProcessElement(ctx, glob, func(path string) { paths = append(paths, path) })
	return paths, err
}

// ReadStored reads all of each file with one step's clients, and returns the last.
func ReadStored(ctx context.Context, paths ...string) (data []byte, err error) {
	var s settings
	for _, path := range paths {
		o, err := s.clients.stat(ctx, path)
		if err != nil {
			return nil, err
		}
		data = make([]byte, o.Size)
		err = s.withFile(ctx, storedDocument(o), func(f *file) error {
			_, err := f.stored.ReadAt(data, 0)
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	return data, s.clients.close()
}
