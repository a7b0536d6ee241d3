package batch

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"

	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/diag"
	"github.com/saxifrage-xml/saxifrage/entities"
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/lexer"
	"github.com/saxifrage-xml/saxifrage/sax"
	"github.com/saxifrage-xml/saxifrage/sax/schema"
)

// This file is for the flag --schema.

func (b *batch) loadSchema() (err error) {
	// Most of what loading allocates stays alive, so collecting often would gain little.
	const lazyGCPercent = 400
	defer debug.SetGCPercent(debug.SetGCPercent(lazyGCPercent))
	b.schema, err = schema.Load(entities.ResolverFunc(b.resolvers.openSchema), b.settings.Schemas...)
	if fault, ok := errors.AsType[*sax.Error](err); ok {
		return &diag.SchemaError{Fault: fault}
	}
	return err
}

// openSchema opens any local file, since the caller has chosen the schema, and no document can.
func (r *resolvers) openSchema(request entities.Request) (*entities.Resource, error) {
	if request.Base == "" {
		return openSchemaFile(request.SystemID)
	}
	if resource, err := r.catalog.Resolve(request); !errors.Is(err, fs.ErrNotExist) {
		return resource, err
	}
	name := request.SystemID
	if location, err := url.Parse(name); err == nil && filepath.VolumeName(name) == "" {
		if location.Host != "" || location.Scheme != "" && location.Scheme != "file" {
			return nil, errors.New("it is no local file, and nothing is fetched")
		}
		name = filepath.FromSlash(location.Path)
	}
	if !filepath.IsAbs(name) {
		name = filepath.Join(filepath.Dir(request.Base), name)
	}
	if info, err := os.Stat(name); err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is no regular file", name)
	}
	return openSchemaFile(name)
}

// openSchemaFile gives a file the same name however it is reached, so that it is read only once.
func openSchemaFile(name string) (*entities.Resource, error) {
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	here, hereErr := os.Getwd()
	if absolute, err := filepath.Abs(name); err == nil && hereErr == nil {
		name = absolute
		if relative, err := filepath.Rel(here, absolute); err == nil && filepath.IsLocal(relative) {
			name = relative
		}
	}
	return &entities.Resource{Body: file, SystemID: name}, nil
}

// HasSchema reports whether d is to be validated against a schema. Parse does that itself.
func (d *Document) HasSchema() bool { return d.batch.schema != nil }

// ValidatingSource returns src, which reads d, with the faults against the schema among its events.
func (d *Document) ValidatingSource(src handler.Source) handler.Source {
	if !d.HasSchema() {
		return src
	}
	return d.batch.schema.Source(src)
}

// ValidatingReader returns the bytes of d, for a verb that has no one stream of all events. If there is a
// schema, a second parser sees those bytes, and reports the faults against that.
func (d *Document) ValidatingReader() io.Reader {
	if !d.HasSchema() {
		return d
	}
	report := &handler.Funcs{OnInvalid: func(fault *sax.Error) error {
		if !isSchemaFault(fault) {
			return nil // the verb's own parser reports what the DTD finds
		}
		return d.Report.Invalid(fault)
	}}
	// The verb's own parser warns of an entity that is not read. This one must go on after it.
	report.OnSkippedEntity = func(handler.Entity, *sax.Error) error { return nil }
	return &validatingReader{d, sax.NewParser(d.batch.schema.Filter(report), d.Options(sax.StreamText(), sax.KeepUnreadReferences())...)}
}

func isSchemaFault(fault *sax.Error) bool {
	return strings.HasPrefix(string(fault.Code), "validity/schema-") || strings.HasPrefix(string(fault.Code), "limit/schema-")
}

type validatingReader struct {
	document *Document
	parser   *sax.Parser // nil once it has ended
}

func (v *validatingReader) Read(b []byte) (int, error) {
	n, err := v.document.Read(b)
	if v.parser == nil {
		return n, err
	}
	_, parseErr := v.parser.Write(b[:n])
	if err == io.EOF && parseErr == nil { //nolint:errorlint // a wrapped EOF is a failure
		parseErr = v.parser.Close()
	}
	if parseErr != nil || err != nil {
		v.parser = nil
	}
	switch fault, isFault := errors.AsType[*lexer.Error](parseErr); {
	case parseErr == nil:
	case !isFault || isSchemaFault(fault):
		return n, parseErr
	case v.document.SkipsBroken(): // otherwise the verb ends at the same fault
		v.document.warn(errors.New("what follows the first broken document is not validated; use the verb check for that"))
	}
	return n, err
}
