package beamio_test

import (
	"bytes"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/gcs"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/s3"
	"github.com/fsouza/fake-gcs-server/fakestorage"
	"github.com/johannesboyne/gofakes3"
	"github.com/johannesboyne/gofakes3/backend/s3mem"
	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/beamio"
)

// A store is a fake server on loopback, with one object.
type store struct {
	url     string
	put     func(content []byte, encoding string)
	handler http.Handler

	served      atomic.Int64
	beforeRange func(header string) // or nil
}

func (s *store) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if header := r.Header.Get("Range"); header != "" && s.beforeRange != nil {
		s.beforeRange(header)
	}
	s.handler.ServeHTTP(countingWriter{w, &s.served}, r)
}

type countingWriter struct {
	http.ResponseWriter
	count *atomic.Int64
}

func (w countingWriter) Write(b []byte) (int, error) {
	w.count.Add(int64(len(b)))
	return w.ResponseWriter.Write(b)
}

func startGCS(t *testing.T) *store {
	t.Helper()
	s := &store{url: "gs://bucket/doc.xml"}
	server := httptest.NewUnstartedServer(s)
	t.Cleanup(server.Close)
	host := server.Listener.Addr().String()
	fake, err := fakestorage.NewServerWithOptions(fakestorage.Options{NoListener: true, PublicHost: host})
	is.New(t).NoErr(err)
	s.handler = fake.HTTPHandler()
	s.put = func(content []byte, encoding string) {
		attrs := fakestorage.ObjectAttrs{BucketName: "bucket", Name: "doc.xml", ContentEncoding: encoding}
		fake.CreateObject(fakestorage.Object{ObjectAttrs: attrs, Content: content})
	}
	server.Start()
	t.Setenv("STORAGE_EMULATOR_HOST", host)
	t.Setenv("GOOGLE_CLOUD_UNIVERSE_DOMAIN", "googleapis.com") // or Beam looks for credentials to learn it
	return s
}

func startS3(t *testing.T) *store {
	t.Helper()
	backend := s3mem.New()
	is.New(t).NoErr(backend.CreateBucket("bucket"))
	s := &store{url: "s3://bucket/doc.xml", handler: gofakes3.New(backend).Server()}
	s.put = func(content []byte, _ string) {
		headers := map[string]string{"Last-Modified": "Mon, 02 Jan 2006 15:04:05 GMT"}
		_, err := backend.PutObject("bucket", "doc.xml", headers, bytes.NewReader(content), int64(len(content)), nil)
		is.New(t).NoErr(err)
	}
	server := httptest.NewServer(s)
	t.Cleanup(server.Close)
	for name, value := range map[string]string{
		"AWS_ENDPOINT_URL": server.URL, "AWS_ENDPOINT_URL_S3": server.URL, "AWS_REGION": "us-east-1", "AWS_EC2_METADATA_DISABLED": "true",
		"AWS_ACCESS_KEY_ID": "test", "AWS_SECRET_ACCESS_KEY": "test", "AWS_PROFILE": "",
		"AWS_CONFIG_FILE": os.DevNull, "AWS_SHARED_CREDENTIALS_FILE": os.DevNull,
	} {
		t.Setenv(name, value)
	}
	return s
}

var stores = map[string]func(*testing.T) *store{"GCS": startGCS, "S3": startS3}

func TestBytesServedForSixteenShares(t *testing.T) {
	doc := []byte("<r>" + variedRows(8000) + "</r>")
	for name, start := range stores {
		t.Run(name, func(t *testing.T) {
			s := start(t)
			s.put(doc, "")
			counters := compare(t, s.url, doc, "row", len(doc)/16+1)
			times := float64(s.served.Load()) / float64(len(doc))
			t.Logf("served %.2f times the file's %d bytes", times, len(doc))
			is.New(t).Equal(counters["ranges"], int64(16))
			is.New(t).True(times <= 3)
		})
	}
}

func TestObjectThatChangesFailsTheJob(t *testing.T) {
	doc := "<r>" + rows(10_000) + "</r>"
	for name, start := range stores {
		t.Run(name, func(t *testing.T) {
			s := start(t)
			s.put([]byte(doc), "")
			change := sync.OnceFunc(func() { s.put([]byte(strings.ReplaceAll(doc, "text", "TEXT")), "") })
			s.beforeRange = func(header string) {
				if !strings.HasPrefix(header, "bytes=0-") {
					change()
				}
			}
			_, err := run(func(scope beam.Scope) { beamio.Read[element](scope, s.url, "row", beamio.RangeSize(50_000)) })
			is.New(t).True(strings.Contains(fmt.Sprint(err), s.url+": the file has changed during the job"))
		})
	}
}

func TestGCSObjectWithContentEncoding(t *testing.T) {
	doc := "<r>" + variedRows(300) + "</r>"
	s := startGCS(t)
	s.put(gzipped(t, doc), "gzip")
	is.New(t).Equal(compare(t, s.url, []byte(doc), "row", 20_000)["files-in-one-piece"], int64(1))
}
