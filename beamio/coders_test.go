package beamio_test

import (
	"bytes"
	"reflect"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/runtime/graphx"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/model/pipeline_v1"
	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/beamio"
)

func rowCoders(t *testing.T, build func(beam.Scope)) (count int) {
	t.Helper()
	pipeline, s := beam.NewPipelineWithRoot()
	build(s)
	edges, _, err := pipeline.Build()
	is.New(t).NoErr(err)
	graph, err := graphx.Marshal(edges, &graphx.Options{Environment: &pipeline_v1.Environment{}})
	is.New(t).NoErr(err)
	for _, coder := range graph.GetComponents().GetCoders() {
		if coder.GetSpec().GetUrn() == "beam:coder:row:v1" {
			count++
		}
	}
	return count
}

func TestOnlyTheUsersTypeHasARowCoder(t *testing.T) {
	is := is.New(t)
	is.Equal(rowCoders(t, func(s beam.Scope) { beamio.ReadWithFailures[string](s, "doc.xml", "row", nil) }), 0)
	is.Equal(rowCoders(t, func(s beam.Scope) { beamio.ReadWithFailures[element](s, "doc.xml", "row") }), 1)
}

func TestCoderKeepsAPathThatIsNotUTF8(t *testing.T) {
	is := is.New(t)
	want := beamio.Failure{File: "caf\xe9.xml", Line: 1, Offset: 1 << 60}
	var encoded bytes.Buffer
	is.NoErr(beam.NewElementEncoder(reflect.TypeOf(want)).Encode(want, &encoded))
	got, err := beam.NewElementDecoder(reflect.TypeOf(want)).Decode(&encoded)
	is.NoErr(err)
	is.Equal(got, want)
}
