package beamio

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"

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

// s3Object returns a reader of path. It makes a client as Beam's file system does, which keeps its own to itself.
func (c *clients) s3Object(ctx context.Context, path string) (*s3Reader, error) {
	if c.s3 == nil {
		settings, err := config.LoadDefaultConfig(context.WithoutCancel(ctx))
		if err != nil {
			return nil, err
		}
		// A range has no checksum, which the client would log for each request.
		c.s3 = s3.NewFromConfig(settings, func(o *s3.Options) { o.DisableLogOutputChecksumValidationSkipped = true })
	}
	bucket, key := splitBucket(path)
	return &s3Reader{ctx: ctx, client: c.s3, bucket: bucket, key: key}, nil
}

func (c *clients) listS3(ctx context.Context, glob string) (paths []string, err error) {
	r, err := c.s3Object(ctx, unescapeGlob(glob))
	if err != nil {
		return nil, err
	}
	keys, err := s3Globs.compile(r.key)
	if err != nil {
		return nil, err
	}
	pages := s3.NewListObjectsV2Paginator(r.client, &s3.ListObjectsV2Input{Bucket: &r.bucket, Prefix: &keys.prefix})
	for pages.HasMorePages() {
		var page *s3.ListObjectsV2Output
		err := request(ctx, func(ctx context.Context) (err error) {
			page, err = pages.NextPage(ctx)
			return err
		})
		if err != nil {
			return nil, err
		}
		for _, listed := range page.Contents {
			if key := aws.ToString(listed.Key); keys.MatchString(key) {
				paths = append(paths, "s3://"+r.bucket+"/"+key)
			}
		}
	}
	return paths, nil
}

func (c *clients) statS3(ctx context.Context, path string) (object, error) {
	r, err := c.s3Object(ctx, path)
	if err != nil {
		return object{}, err
	}
	var head *s3.HeadObjectOutput
	err = request(ctx, func(ctx context.Context) (err error) {
		head, err = r.client.HeadObject(ctx, &s3.HeadObjectInput{Bucket: &r.bucket, Key: &r.key})
		return err
	})
	if err != nil {
		return object{}, err
	}
	return object{Path: path, Size: aws.ToInt64(head.ContentLength), Version: aws.ToString(head.ETag), Store: inS3}, nil
}

func (c *clients) openS3(ctx context.Context, o object) (objectReader, error) {
	r, err := c.s3Object(ctx, o.Path)
	if err != nil {
		return nil, err
	}
	r.etag = o.Version
	return r, nil
}

func (r *s3Reader) ReadAt(b []byte, offset int64) (int, error) {
	return readBody(r.ctx, b, func(ctx context.Context) (io.ReadCloser, error) {
		return r.get(ctx, offset, int64(len(b)))
	})
}

func (r *s3Reader) get(ctx context.Context, offset, length int64) (io.ReadCloser, error) {
	span := fmt.Sprintf("bytes=%d-%d", offset, offset+length-1)
	answer, err := r.client.GetObject(ctx, &s3.GetObjectInput{Bucket: &r.bucket, Key: &r.key, Range: &span, IfMatch: &r.etag})
	if refusal, ok := errors.AsType[*awshttp.ResponseError](err); ok && refusal.HTTPStatusCode() == http.StatusPreconditionFailed {
		return nil, errChanged
	}
	switch {
	case err != nil:
		return nil, err
	case aws.ToString(answer.ETag) != r.etag: // the server has ignored the condition
		return nil, errors.Join(errChanged, answer.Body.Close())
	case offset > 0 && answer.ContentRange == nil:
		return nil, errors.Join(errors.New("the server does not answer requests for a range of bytes"), answer.Body.Close())
	}
	return answer.Body, nil
}

func (r *s3Reader) Close() error { return nil }
