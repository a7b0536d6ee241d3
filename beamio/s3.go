package beamio

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"

	"github.com/aws/aws-sdk-go-v2/aws"
	awshttp "github.com/aws/aws-sdk-go-v2/aws/transport/http"
	"github.com/aws/aws-sdk-go-v2/config"
	"github.com/aws/aws-sdk-go-v2/service/s3"
)

type s3Reader struct {
	ctx               context.Context
	client            *s3.Client
	bucket, key, etag string
}

// connectS3 makes a client as Beam's file system does, which keeps its own to itself.
func connectS3(ctx context.Context, path string) (*s3Reader, error) {
	settings, err := config.LoadDefaultConfig(ctx)
	if err != nil {
		return nil, err
	}
	// A range has no checksum, which the client would log for each request.
	client := s3.NewFromConfig(settings, func(o *s3.Options) { o.DisableLogOutputChecksumValidationSkipped = true })
	bucket, key, _ := strings.Cut(strings.TrimPrefix(path, "s3://"), "/")
	return &s3Reader{ctx: ctx, client: client, bucket: bucket, key: key}, nil
}

func statS3(ctx context.Context, path string) (object, error) {
	r, err := connectS3(ctx, path)
	if err != nil {
		return object{}, err
	}
	head, err := r.client.HeadObject(ctx, &s3.HeadObjectInput{Bucket: &r.bucket, Key: &r.key})
	if err != nil {
		return object{}, err
	}
	return object{Path: path, Size: aws.ToInt64(head.ContentLength), Version: aws.ToString(head.ETag), Store: inS3}, nil
}

func openS3(ctx context.Context, o object) (objectReader, error) {
	r, err := connectS3(ctx, o.Path)
	if err != nil {
		return nil, err
	}
	r.etag = o.Version
	return r, nil
}

func (r *s3Reader) ReadAt(b []byte, offset int64) (int, error) {
	span := fmt.Sprintf("bytes=%d-%d", offset, offset+int64(len(b))-1)
	answer, err := r.client.GetObject(r.ctx, &s3.GetObjectInput{Bucket: &r.bucket, Key: &r.key, Range: &span, IfMatch: &r.etag})
	if refusal, ok := errors.AsType[*awshttp.ResponseError](err); ok && refusal.HTTPStatusCode() == http.StatusPreconditionFailed {
		return 0, errChanged
	}
	if err != nil {
		return 0, err
	}
	defer answer.Body.Close() //nolint:errcheck // only read
	switch {
	case aws.ToString(answer.ETag) != r.etag: // the server has ignored the condition
		return 0, errChanged
	case offset > 0 && answer.ContentRange == nil:
		return 0, errors.New("the server does not answer requests for a range of bytes")
	}
	return io.ReadFull(answer.Body, b)
}

func (r *s3Reader) Close() error { return nil }
