package beamio_test

import (
	"maps"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/beamio"
)

// cutBodies makes the first bodies of an object stop halfway, and calls then before it drops the connection.
func (s *store) cutBodies(times int64, then func(*http.Request)) (bodies *atomic.Int64) {
	bodies = new(atomic.Int64)
	sound := s.handler
	s.handler = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		isDownload := r.Method == http.MethodGet && r.URL.Path == "/bucket/doc.xml"
		if !isDownload || bodies.Add(1) > times {
			sound.ServeHTTP(w, r)
			return
		}
		answer := httptest.NewRecorder()
		sound.ServeHTTP(answer, r)
		maps.Copy(w.Header(), answer.Header())
		w.WriteHeader(answer.Code)
		_, _ = w.Write(answer.Body.Bytes()[:answer.Body.Len()/2]) // the client may have gone
		w.(countingWriter).ResponseWriter.(http.Flusher).Flush()
		then(r)
		panic(http.ErrAbortHandler)
	})
	return bodies
}

func TestBodyThatStopsIsAskedForAgain(t *testing.T) {
	beamio.ShortenRequestTimeout(t)
	content := gzipped(t, variedRows(10))
	for fault, then := range map[string]func(*http.Request){
		"breaks off": func(*http.Request) {},
		"is silent":  func(r *http.Request) { <-r.Context().Done() },
	} {
		for _, c := range []struct{ store, encoding string }{{"S3", ""}, {"GCS", ""}, {"GCS", "gzip"}} {
			t.Run(c.store+" "+c.encoding+" "+fault, func(t *testing.T) {
				is := is.New(t)
				s := stores[c.store](t)
				s.put(content, c.encoding)
				bodies := s.cutBodies(1, then)
				got, err := beamio.ReadStored(t.Context(), s.url)
				is.NoErr(err)
				is.Equal(got, content)
				is.True(bodies.Load() > 1)
			})
		}
	}
}

func TestBodyThatAlwaysBreaksOffFails(t *testing.T) {
	is := is.New(t)
	s := startS3(t)
	s.put([]byte(rows(10)), "")
	bodies := s.cutBodies(100, func(*http.Request) {})
	_, err := beamio.ReadStored(t.Context(), s.url)
	is.True(err != nil)
	is.True(strings.Contains(err.Error(), "broke off"))
	is.Equal(bodies.Load(), int64(3))
}

func TestGCSIsNotRetriedForEver(t *testing.T) {
	is := is.New(t)
	s := startGCS(t)
	var requests atomic.Int64
	s.handler = http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		requests.Add(1)
		w.WriteHeader(http.StatusServiceUnavailable)
	})
	_, err := beamio.Match(t.Context(), s.url)
	is.True(err != nil)
	is.Equal(requests.Swap(0), int64(3))
	_, err = beamio.ReadStored(t.Context(), s.url)
	is.True(err != nil)
	is.Equal(requests.Load(), int64(3))
}

func TestElementsShareAClient(t *testing.T) {
	for name, start := range stores {
		t.Run(name, func(t *testing.T) {
			const files = 20
			s := start(t)
			s.put([]byte("<r/>"), "")
			var mutex sync.Mutex
			connections := map[string]bool{}
			sound := s.handler
			s.handler = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				mutex.Lock()
				connections[r.RemoteAddr] = true
				mutex.Unlock()
				sound.ServeHTTP(w, r)
			})
			_, err := beamio.ReadStored(t.Context(), slices.Repeat([]string{s.url}, files)...)
			is.New(t).NoErr(err)
			mutex.Lock()
			defer mutex.Unlock()
			is.New(t).True(len(connections) < files)
		})
	}
}
