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

// A store is a fake server on loopback.
type store struct {
	url     string // of the object that put writes
	putAs   func(name string, content []byte, encoding string)
	handler http.Handler

	served      atomic.Int64
	beforeRange func(header string) // or nil
}

func (s *store) put(content []byte, encoding string) { s.putAs("doc.xml", content, encoding) }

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
	s.putAs = func(name string, content []byte, encoding string) {
		attrs := fakestorage.ObjectAttrs{BucketName: "bucket", Name: name, ContentEncoding: encoding}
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
	s.putAs = func(name string, content []byte, _ string) {
		headers := map[string]string{"Last-Modified": "Mon, 02 Jan 2006 15:04:05 GMT"}
		_, err := backend.PutObject("bucket", name, headers, bytes.NewReader(content), int64(len(content)), nil)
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
	rows := variedRows(1600)
	flat := []byte("<r>" + strings.Repeat(rows, 5) + "</r>")
	parents := fmt.Appendf(nil, "<r><a>%s</a><b>%[1]s</b><c>%[1]s</c><d>%[1]s</d><e>%[1]s</e></r>", rows)
	cases := []struct {
		name, store string
		doc         []byte
		isBzip2     bool
	}{
		{"one parent", "GCS", flat, false},
		{"one parent", "S3", flat, false},
		{"five parents", "S3", parents, false},
		// Each share costs a few blocks more than its own, so it must have many, as by default.
		{"bzip2", "GCS", []byte("<r>" + strings.Repeat(rows, 20) + "</r>"), true},
	}
	for _, c := range cases {
		t.Run(c.name+" in "+c.store, func(t *testing.T) {
			stored, rangeSize := c.doc, len(c.doc)/16+1
			if c.isBzip2 {
				stored = bzipped(t, c.doc)
				rangeSize = 8 * (len(stored)/16 + 1)
			}
			s := stores[c.store](t)
			s.put(stored, "")
			counters := compare(t, s.url, c.doc, "row", rangeSize)
			times := float64(s.served.Load()) / float64(len(stored))
			t.Logf("served %.2f times the file's %d bytes; %v", times, len(stored), counters)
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
