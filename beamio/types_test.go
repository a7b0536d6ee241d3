package beamio

import (
	"encoding/xml"
	"math/big"
	"reflect"
	"testing"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/matryer/is"
)

type (
	plainType struct {
		Name xml.Name
		When *time.Time
	}
	withNumber     struct{ Numbers []*big.Int }
	registeredType struct{ Number *big.Int }
	recursiveType  struct{ Children []recursiveType }
)

func init() { beam.RegisterType(reflect.TypeFor[registeredType]()) }

func TestTypesThatBeamWouldChange(t *testing.T) {
	for _, c := range []struct {
		t       reflect.Type
		refused bool
		lossy   int
	}{
		{reflect.TypeFor[string](), false, 0},
		{reflect.TypeFor[plainType](), false, 0},
		{reflect.TypeFor[withNumber](), true, 1},
		{reflect.TypeFor[*registeredType](), false, 1},
		{reflect.TypeFor[recursiveType](), true, 0},
	} {
		t.Run(c.t.String(), func(t *testing.T) {
			is.New(t).Equal(checkRegistered(c.t) != nil, c.refused)
			is.New(t).Equal(len(lossyTypes(c.t)), c.lossy)
		})
	}
}
