package beamio

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"
	"github.com/matryer/is"
)

var errLost = errors.New("connection lost")

// A flakySystem has one file, of which one read fails.
type flakySystem struct {
	filesystem.Interface
	content   string
	readsLeft int // before that one

	opened, closed int
}

var flaky flakySystem

func init() {
	filesystem.Register("flaky", func(context.Context) filesystem.Interface {
		flaky.opened++
		return &flaky
	})
}

func (s *flakySystem) Close() error {
	s.closed++
	return nil
}

func (s *flakySystem) Size(context.Context, string) (int64, error) { return int64(len(s.content)), nil }

func (s *flakySystem) OpenRead(context.Context, string) (io.ReadCloser, error) {
	return flakyReader{strings.NewReader(s.content), s}, nil
}

type flakyReader struct {
	io.ReadSeeker
	system *flakySystem
}

func (r flakyReader) Close() error { return nil }

func (r flakyReader) Read(b []byte) (int, error) {
	r.system.readsLeft--
	if r.system.readsLeft == -1 {
		return 0, errLost
	}
	return r.ReadSeeker.Read(b)
}

// A retrier runs steps as a runner that retries does, which Prism is not.
type retrier struct {
	*testing.T
	retries int
}

// runStep drops the output of a call that fails, and makes the call again.
func runStep[In, Out any](r *retrier, inputs []In, step func(In, func(Out)) error) (outputs []Out) {
	for _, in := range inputs {
		emit := func(out Out) { outputs = append(outputs, out) }
		kept := len(outputs)
		err := step(in, emit)
		if errors.Is(err, errLost) {
			r.retries++
			outputs = outputs[:kept]
			err = step(in, emit)
		}
		is.New(r).NoErr(err)
	}
	return outputs
}

func withoutKey[T any](ctx context.Context, step func(context.Context, T) (string, T, error)) func(T, func(T)) error {
	return func(in T, emit func(T)) error {
		_, out, err := step(ctx, in)
		emit(out)
		return err
	}
}

func iterate[T any](values []T) func(*T) bool {
	return func(next *T) bool {
		if len(values) == 0 {
			return false
		}
		*next, values = values[0], values[1:]
		return true
	}
}

func (r *retrier) read(set settings, path string) []beam.X {
	ctx := r.Context()
	shares := runStep(r, []string{path}, func(match string, emit func(share)) error {
		return (&planFn{set}).ProcessElement(ctx, match, emit)
	})
	shares = runStep(r, shares, withoutKey(ctx, (&probeFn{set}).ProcessElement))
	var corrected []share
	(&correctFn{set}).ProcessElement(path, iterate(shares), func(s share) { corrected = append(corrected, s) })
	shares = runStep(r, corrected, withoutKey(ctx, (&repeatFn{set}).ProcessElement))
	parts := runStep(r, [][]share{shares}, func(all []share, emit func(part)) error {
		return (&proveFn{set}).ProcessElement(ctx, path, iterate(all), emit)
	})
	is.New(r).Equal(len(parts), 4) // a failure must not make a file one piece
	decode := &decodeFn{Settings: set, Type: beam.EncodedType{T: reflect.TypeFor[int]()}, Tolerant: true}
	return runStep(r, parts, func(p part, emit func(beam.X)) error {
		tracker := decode.CreateTracker(decode.CreateInitialRestriction(p))
		return decode.ProcessElement(ctx, tracker, p, emit, func(f Failure) { r.Error(f.Message) })
	})
}

func TestAnyReadMayFailOnce(t *testing.T) {
	var want []beam.X
	var halves [2]string
	for i := range 1000 {
		want = append(want, i)
		halves[i/500] += "<n>" + strconv.Itoa(i) + "</n>" + strings.Repeat(" ", 90)
	}
	doc := fmt.Sprintf("<r><a>%s</a><b>%s</b></r>", halves[0], halves[1])
	for reads := 0; ; reads++ {
		flaky = flakySystem{content: doc, readsLeft: reads}
		r := &retrier{T: t}
		is.New(t).Equal(r.read(settings{Path: "n", RangeSize: int64(len(doc)/4 + 1)}, "flaky://doc.xml"), want)
		if flaky.readsLeft >= 0 {
			is.New(t).True(reads > 20)
			return
		}
		is.New(t).Equal(r.retries, 1)
	}
}

func TestFileLongerThanItsSizeIsAnError(t *testing.T) {
	flaky = flakySystem{content: "<a/><b/>", readsLeft: 100}
	r, err := new(clients).open(t.Context(), object{Path: "flaky://doc.xml", Size: 4})
	is.New(t).NoErr(err)
	_, err = r.ReadAt(make([]byte, 4), 0)
	is.New(t).Equal(err, errLonger)
}

func TestLocalFileThatChangesIsAnError(t *testing.T) {
	is := is.New(t)
	name := filepath.Join(t.TempDir(), "doc.xml")
	is.NoErr(os.WriteFile(name, []byte("<r/>"), 0o600))
	o, err := new(clients).stat(t.Context(), name)
	is.NoErr(err)
	err = new(settings).withFile(t.Context(), storedDocument(o), func(*file) error {
		return os.WriteFile(name, []byte("<r></r>"), 0o600)
	})
	is.True(errors.Is(err, errChanged))
}

func TestProgressFollowsTheRecords(t *testing.T) {
	is := is.New(t)
	name := filepath.Join(t.TempDir(), "doc.xml")
	is.NoErr(os.WriteFile(name, []byte("<r><n>1</n><n>2</n></r>"), 0o600))
	o, err := new(clients).stat(t.Context(), name)
	is.NoErr(err)
	decode := &decodeFn{Settings: settings{Path: "n"}, Type: beam.EncodedType{T: reflect.TypeFor[int]()}}
	p := part{Document: storedDocument(o)}
	tracker := decode.CreateTracker(decode.CreateInitialRestriction(p))
	var left []float64
	is.NoErr(decode.ProcessElement(t.Context(), tracker, p, func(beam.X) {
		_, remaining := tracker.GetProgress()
		left = append(left, remaining)
	}, nil))
	is.Equal(left, []float64{20, 12})
	is.True(tracker.IsDone())
}

func TestStepKeepsItsFileSystem(t *testing.T) {
	is := is.New(t)
	flaky = flakySystem{content: "<r/>", readsLeft: 100}
	plan := &planFn{settings{Path: "n", RangeSize: 100}}
	for _, path := range []string{"flaky://1.xml", "flaky://2.xml"} {
		is.NoErr(plan.ProcessElement(t.Context(), path, func(share) {}))
	}
	is.Equal(flaky.opened, 1)
	is.Equal(flaky.closed, 0)
	is.NoErr(plan.Teardown())
	is.Equal(flaky.closed, 1)
}
