package beamio

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"
)

func init() {
	register.DoFn3x1[context.Context, string, func(string), error](&matchFn{})
	register.Emitter1[string]()
}

// matchFn gives the paths of the files that match a glob.
type matchFn struct{ clients clients }

func (fn *matchFn) ProcessElement(ctx context.Context, glob string, emit func(string)) error {
	paths, err := fn.clients.list(ctx, glob)
	if err != nil {
		return fmt.Errorf("%s: %w", glob, err)
	}
	paths = slices.DeleteFunc(paths, isPlaceholder)
	if len(paths) == 0 {
		return fmt.Errorf("no files matching pattern %q", glob)
	}
	for _, path := range paths {
		emit(path)
	}
	return nil
}

func (fn *matchFn) Teardown() error { return fn.clients.close() }

// list lists GCS and S3 itself. Beam's listing of GCS retries for ever, and that of S3 knows no "**".
func (c *clients) list(ctx context.Context, glob string) ([]string, error) {
	system, err := c.system(ctx, glob)
	if err != nil {
		return nil, err
	}
	switch packageOf(system) {
	case beamS3:
		return c.listS3(ctx, glob)
	case beamGCS:
		if paths, err := c.listGCS(ctx, glob); !needsBillingProject(err) {
			return paths, err
		}
	case beamLocal:
		paths, err := system.List(ctx, glob)
		return slices.DeleteFunc(paths, isLocalFolder), err
	}
	return system.List(ctx, glob)
}

// isPlaceholder reports whether path is an object that stands for a folder, as the clouds' consoles and
// Hadoop write them.
func isPlaceholder(path string) bool {
	return strings.HasSuffix(path, "/") || strings.HasSuffix(path, "_$folder$")
}

func isLocalFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}
