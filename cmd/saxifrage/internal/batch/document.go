package batch

import (
	"cmp"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/diag"
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/sax"
	"github.com/saxifrage-xml/saxifrage/sax/input"
)

// memberSeparator stands between an archive's name and a member's, in a system ID.
const memberSeparator = "!/"

// A Document reads the decompressed bytes of one file or member.
type Document struct {
	Streams
	SystemID string // empty for standard input
	Workers  int    // how many cores it may be parsed on

	batch    *batch
	content  *input.File
	stored   *os.File // for the progress; nil for standard input and with --member
	location string   // the system ID of the file, archive or folder that the command line names
	inFolder bool     // location is a folder
	size     int64    // read so far
	head     zipCheck // of the first bytes that were read
	queued   bool     // it is read beside others
}

// newDocument returns the document that a word of the command line names. It has no content yet.
func (b *batch) newDocument(name string, s Streams) *Document {
	d := &Document{Streams: s, SystemID: name, Workers: 1, batch: b}
	if name == "-" {
		d.SystemID = ""
	} else if strings.Contains(name, ":") && !filepath.IsAbs(name) {
		d.SystemID = "./" + name // or it would be taken for a URI
	}
	d.location = d.SystemID
	return d
}

// Name returns the document as diagnostics name it.
func (d *Document) Name() string { return cmp.Or(d.SystemID, diag.StdinName) }

func (d *Document) setContent(f *input.File) {
	d.content = f
	switch {
	case d.inFolder:
		d.SystemID = strings.TrimSuffix(d.location, "/") + "/" + f.Name
	case f.InArchive:
		d.SystemID = d.memberPrefix() + f.Name
	}
}

func (d *Document) memberPrefix() string { return cmp.Or(d.location, diag.StdinName) + memberSeparator }

func (d *Document) warn(warning error) {
	d.Report.Printf("%s: warning: %v", cmp.Or(d.location, diag.StdinName), warning)
}

// WarnOfNoMatch says that d has no element at path.
func (d *Document) WarnOfNoMatch(path string) {
	d.Report.Printf("%s: warning: no element matches %s", d.Name(), path)
}

func (d *Document) readError(err error) error { return &diag.ReadError{Name: d.Name(), Err: err} }

func (d *Document) Read(b []byte) (int, error) {
	if err := d.Out.BeforeRead(); err != nil {
		return 0, err
	}
	if !d.queued {
		d.batch.console.ShowProgress(d.Name(), d.position)
	}
	n, err := d.content.Read(b)
	if d.batch.settings.SkipsLeadingJunk && d.head.findsZip(b[:n]) {
		return 0, d.readError(errNestedZip)
	}
	d.size += int64(n)
	d.Out.Limit.AddInput(n)
	if err != nil && err != io.EOF { //nolint:errorlint // a wrapped EOF is a failure
		return n, d.readError(err)
	}
	return n, err
}

// position tells how far the stored file has been read, if that is known, and else the content.
func (d *Document) position() (done, size int64) {
	done, seekErr := d.stored.Seek(0, io.SeekCurrent)
	info, err := d.stored.Stat()
	if seekErr != nil || err != nil || done >= info.Size() {
		return d.size, 0
	}
	return done, info.Size()
}

// Options returns what the flags say of how the document is to be parsed, and then more.
func (d *Document) Options(more ...sax.Option) []sax.Option {
	options := append(slices.Clone(d.batch.options), sax.SystemID(d.SystemID), sax.EncodingWarnings())
	if d.batch.settings.External {
		options = append(options, sax.Resolver(d.batch.resolvers.forDocument(d)))
	}
	return append(options, more...)
}

// KeepsGoing reports whether the run goes on after an error in d.
func (d *Document) KeepsGoing() bool { return d.batch.settings.KeepGoing }

// SkipsBroken reports whether d is a stream of documents, of which a broken one is to be passed over.
func (d *Document) SkipsBroken() bool { return d.KeepsGoing() && d.batch.settings.Multi }

// ReadOn calls read. If d skips broken documents, it reports each that read fails on, moves the
// reader with next, which is its NextDocument, and calls read again.
func (d *Document) ReadOn(read, next func() error) error {
	for {
		err := read()
		if _, isFault := errors.AsType[*sax.Error](err); !isFault || !d.SkipsBroken() {
			return err
		}
		nextErr := next()
		if errors.Is(nextErr, err) { // it cannot be passed over
			return err
		}
		d.Report.Fail(d.Name(), err)
		if nextErr == io.EOF { //nolint:errorlint // a reader's error may wrap EOF
			d.warn(errors.New("no XML declaration follows, so whatever comes after this error is passed over"))
			return nil
		}
		if nextErr != nil {
			return nextErr
		}
	}
}

// Parse sends the document to h. After a broken one that is passed over, h gets the start of the next.
func (d *Document) Parse(h handler.Content, more ...sax.Option) error {
	if d.HasSchema() {
		h = d.batch.schema.Filter(h)
	}
	if !d.SkipsBroken() {
		return sax.Parse(d, h, d.Options(more...)...)
	}
	r := sax.NewReader(d, d.Options(more...)...)
	defer r.Close() //nolint:errcheck // it cannot fail here
	r.Listen(handler.KindsOf(h))
	_ = (&handler.Event{Kind: handler.KindLocator, Locator: r}).Send(h) // that method returns nothing
	return d.ReadOn(func() error {
		for e, err := range r.All() {
			if err == nil {
				err = e.Send(h)
			}
			if err != nil {
				return err
			}
		}
		return nil
	}, r.NextDocument)
}
