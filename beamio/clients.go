package beamio

import (
	"context"
	"errors"
	"reflect"
	"strings"

	"cloud.google.com/go/storage"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"
	"github.com/aws/aws-sdk-go-v2/service/s3"
)

// These are the packages of Beam's own file systems. A path's scheme does not tell which it has, since
// a program may register one of its own as gs or s3.
const (
	beamSystems = "github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/"
	beamLocal   = beamSystems + "local"
	beamGCS     = beamSystems + "gcs"
	beamS3      = beamSystems + "s3"
)

// clients are the connections of one instance of a step. Each is made when it is first needed, and
// serves all later elements, so it must not end with the context of the first. Beam calls an instance
// on one goroutine at a time.
type clients struct {
	systems map[string]filesystem.Interface // by scheme
	gcs     *storage.Client
	s3      *s3.Client
}

// system returns the file system of a path or glob.
func (c *clients) system(ctx context.Context, path string) (filesystem.Interface, error) {
	scheme, _, hasScheme := strings.Cut(path, "://")
	if !hasScheme {
		scheme = ""
	}
	if system, ok := c.systems[scheme]; ok {
		return system, nil
	}
	system, err := filesystem.New(context.WithoutCancel(ctx), path)
	if err != nil {
		return nil, err
	}
	if c.systems == nil {
		c.systems = map[string]filesystem.Interface{}
	}
	c.systems[scheme] = system
	return system, nil
}

func (c *clients) close() (err error) {
	for _, system := range c.systems {
		err = errors.Join(err, system.Close())
	}
	if c.gcs != nil {
		err = errors.Join(err, c.gcs.Close())
	}
	*c = clients{}
	return err
}

func packageOf(system filesystem.Interface) string {
	t := reflect.TypeOf(system)
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	return t.PkgPath()
}
