package beamio

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strconv"

	"cloud.google.com/go/storage"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/util/hooks"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/util/gcsx"
	"google.golang.org/api/googleapi"
	"google.golang.org/api/iterator"
)

// connectGCS makes a client as Beam's file system does, which keeps its own to itself.
func connectGCS(ctx context.Context) (*storage.Client, error) {
	client, err := gcsx.NewClient(ctx, storage.ScopeReadOnly)
	if err != nil {
		client, err = gcsx.NewUnauthenticatedClient(ctx) // enough for a public bucket
	}
	if err != nil {
		return nil, err
	}
	client.SetRetry(storage.WithMaxAttempts(maxAttempts)) // by default there is no end
	return client, nil
}

// gcsBucket returns the bucket of a path or glob, and the rest of it.
func (c *clients) gcsBucket(ctx context.Context, path string) (bucket *storage.BucketHandle, name string, err error) {
	bucketName, name := splitBucket(path)
	if c.gcs == nil {
		c.gcs, err = connectGCS(context.WithoutCancel(ctx))
	}
	if err != nil {
		return nil, "", err
	}
	bucket = c.gcs.Bucket(bucketName)
	// This is where gcs.RequesterBillingProject leaves the project.
	if _, projects := hooks.IsEnabled("beam:go:hook:filesystem:billingproject"); len(projects) == 1 {
		bucket = bucket.UserProject(projects[0])
	}
	return bucket, name, nil
}

// needsBillingProject reports whether err may be a Requester Pays bucket's. Only Beam's own reader
// knows a project that gcs.SetRequesterBillingProject has set.
func needsBillingProject(err error) bool { return hasGCSStatus(err, http.StatusBadRequest) }

func hasGCSStatus(err error, status int) bool {
	refusal, ok := errors.AsType[*googleapi.Error](err)
	return ok && refusal.Code == status
}

func (c *clients) listGCS(ctx context.Context, glob string) (paths []string, err error) {
	const pageSize = 1000
	bucket, pattern, err := c.gcsBucket(ctx, unescapeGlob(glob))
	if err != nil {
		return nil, err
	}
	names, err := gcsGlobs.compile(pattern)
	if err != nil {
		return nil, err
	}
	for token, isLast := "", false; !isLast; isLast = token == "" {
		var page []*storage.ObjectAttrs
		var next string
		err := request(ctx, func(ctx context.Context) (err error) {
			objects := bucket.Objects(ctx, &storage.Query{Prefix: names.prefix})
			next, err = iterator.NewPager(objects, pageSize, token).NextPage(&page)
			return err
		})
		if err != nil {
			return nil, err
		}
		for _, attrs := range page {
			if names.MatchString(attrs.Name) {
				paths = append(paths, "gs://"+bucket.BucketName()+"/"+attrs.Name)
			}
		}
		token = next
	}
	return paths, nil
}

func (c *clients) statGCS(ctx context.Context, path string) (object, error) {
	bucket, name, err := c.gcsBucket(ctx, path)
	if err != nil {
		return object{}, err
	}
	var attrs *storage.ObjectAttrs
	err = request(ctx, func(ctx context.Context) (err error) {
		attrs, err = bucket.Object(name).Attrs(ctx)
		return err
	})
	if err != nil {
		return object{}, err
	}
	o := object{Path: path, Size: attrs.Size, Version: strconv.FormatInt(attrs.Generation, 10), Store: inGCS}
	if attrs.ContentEncoding == "gzip" {
		o.Store = inGCSEncoded
	}
	return o, nil
}

type gcsReader struct {
	ctx        context.Context
	handle     *storage.ObjectHandle
	generation int64
}

func (c *clients) openGCS(ctx context.Context, o object) (objectReader, error) {
	generation, err := strconv.ParseInt(o.Version, 10, 64)
	if err != nil {
		return nil, err
	}
	bucket, name, err := c.gcsBucket(ctx, o.Path)
	if err != nil {
		return nil, err
	}
	// Without ReadCompressed, an encoded object comes decompressed: longer than its size, and past the ratio limit.
	handle := bucket.Object(name).If(storage.Conditions{GenerationMatch: generation}).ReadCompressed(true)
	r := &gcsReader{ctx: ctx, handle: handle, generation: generation}
	if o.Store == inGCSEncoded {
		return &gcsEncodedReader{object: r}, nil
	}
	return r, nil
}

func (r *gcsReader) get(ctx context.Context, offset, length int64) (io.ReadCloser, error) {
	body, err := r.handle.NewRangeReader(ctx, offset, length)
	switch {
	case hasGCSStatus(err, http.StatusPreconditionFailed):
		return nil, errChanged
	case err != nil:
		return nil, err
	case body.Attrs.Generation != r.generation: // the server has ignored the condition
		return nil, errors.Join(errChanged, body.Close())
	}
	return body, nil
}

func (r *gcsReader) ReadAt(b []byte, offset int64) (int, error) {
	return readBody(r.ctx, b, func(ctx context.Context) (io.ReadCloser, error) {
		return r.get(ctx, offset, int64(len(b)))
	})
}

func (r *gcsReader) Close() error { return nil }

// A gcsEncodedReader reads an encoded object, of which GCS may ignore ranges. So one body serves many
// reads, and a read that runs out of time cancels that body.
type gcsEncodedReader struct {
	object  *gcsReader
	whole   *stream // nil before the first read, and after one that has failed
	cancel  context.CancelFunc
	openErr error // of the latest request for the body
}

func (r *gcsEncodedReader) ReadAt(b []byte, offset int64) (n int, err error) {
	err = request(r.object.ctx, func(attempt context.Context) (err error) {
		if r.whole == nil {
			r.start()
		}
		stop := context.AfterFunc(attempt, r.cancel)
		n, err = r.whole.ReadAt(b, offset)
		if inTime := stop(); !inTime || err != nil {
			_ = r.Close() // only read
		}
		if n == len(b) {
			return nil
		}
		if r.openErr != nil {
			return r.openErr
		}
		return fmt.Errorf("%w: %w", errBrokenBody, err)
	})
	return n, err
}

func (r *gcsEncodedReader) start() {
	ctx, cancel := context.WithCancel(r.object.ctx)
	r.whole = &stream{open: func() (io.ReadCloser, error) {
		body, err := r.object.get(ctx, 0, -1)
		r.openErr = err
		return body, err
	}}
	r.cancel = cancel
}

func (r *gcsEncodedReader) Close() error {
	if r.whole != nil {
		_ = r.whole.Close() // only read
		r.cancel()
		r.whole = nil
	}
	return nil
}
