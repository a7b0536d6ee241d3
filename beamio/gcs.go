package beamio

import (
	"context"
	"errors"
	"io"
	"net/http"
	"strconv"

	"cloud.google.com/go/storage"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/util/hooks"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/util/gcsx"
	"google.golang.org/api/googleapi"
)

// connectGCS makes a client as Beam's file system does, which keeps its own to itself.
func connectGCS(ctx context.Context, path string) (*storage.Client, *storage.ObjectHandle, error) {
	bucketName, name, err := gcsx.ParseObject(path)
	if err != nil {
		return nil, nil, err
	}
	client, err := gcsx.NewClient(ctx, storage.ScopeReadOnly)
	if err != nil {
		client, err = gcsx.NewUnauthenticatedClient(ctx) // enough for a public bucket
	}
	if err != nil {
		return nil, nil, err
	}
	bucket := client.Bucket(bucketName)
	// This is where gcs.RequesterBillingProject leaves the project.
	if _, projects := hooks.IsEnabled("beam:go:hook:filesystem:billingproject"); len(projects) == 1 {
		bucket = bucket.UserProject(projects[0])
	}
	return client, bucket.Object(name), nil
}

// needsBillingProject reports whether err may be a Requester Pays bucket's. Only Beam's own reader
// knows a project that gcs.SetRequesterBillingProject has set.
func needsBillingProject(err error) bool { return hasGCSStatus(err, http.StatusBadRequest) }

func hasGCSStatus(err error, status int) bool {
	refusal, ok := errors.AsType[*googleapi.Error](err)
	return ok && refusal.Code == status
}

func statGCS(ctx context.Context, path string) (object, error) {
	client, handle, err := connectGCS(ctx, path)
	if err != nil {
		return object{}, err
	}
	defer client.Close() //nolint:errcheck // only read
	attrs, err := handle.Attrs(ctx)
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
	client     *storage.Client
	handle     *storage.ObjectHandle
	generation int64
	whole      *stream // for an encoded object, of which GCS may ignore ranges; else nil
}

func openGCS(ctx context.Context, o object) (objectReader, error) {
	generation, err := strconv.ParseInt(o.Version, 10, 64)
	if err != nil {
		return nil, err
	}
	client, handle, err := connectGCS(ctx, o.Path)
	if err != nil {
		return nil, err
	}
	// Without ReadCompressed, an encoded object comes decompressed: longer than its size, and past the ratio limit.
	handle = handle.If(storage.Conditions{GenerationMatch: generation}).ReadCompressed(true)
	r := &gcsReader{ctx: ctx, client: client, handle: handle, generation: generation}
	if o.Store == inGCSEncoded {
		r.whole = &stream{open: func() (io.ReadCloser, error) { return r.get(0, -1) }}
	}
	return r, nil
}

func (r *gcsReader) get(offset, length int64) (io.ReadCloser, error) {
	body, err := r.handle.NewRangeReader(r.ctx, offset, length)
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
	if r.whole != nil {
		return r.whole.ReadAt(b, offset)
	}
	body, err := r.get(offset, int64(len(b)))
	if err != nil {
		return 0, err
	}
	defer body.Close() //nolint:errcheck // only read
	return io.ReadFull(body, b)
}

func (r *gcsReader) Close() error {
	if r.whole != nil {
		_ = r.whole.Close() // only read
	}
	return r.client.Close()
}
