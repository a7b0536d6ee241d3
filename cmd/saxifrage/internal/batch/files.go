package batch

import (
	"bytes"
	"io"
	"os"
	"runtime"
	"slices"
	"strings"

	"github.com/saxifrage-xml/saxifrage/sax/input"
)

func (b *batch) readAll() {
	if b.task.Jobs > 1 && (len(b.task.Files) > 1 || len(b.settings.Members) > 0) {
		b.workers = startWorkers(b, b.task.Jobs)
		defer b.workers.stop()
	}
	for _, name := range b.task.Files {
		if b.stopped {
			return
		}
		if len(b.settings.Members) > 0 {
			b.readMembers(name)
		} else {
			b.readFile(name)
		}
	}
	b.catchUp()
}

// catchUp prints all the documents that workers have, and reports whether the run goes on.
func (b *batch) catchUp() (goOn bool) {
	if b.workers != nil {
		b.workers.printUntil(0)
	}
	return !b.stopped
}

func (b *batch) readFile(name string) {
	d := b.newDocument(name, b.Streams)
	read := func(options ...input.Option) error {
		if err := b.open(d, name, slices.Concat(b.settings.InputOptions, options)); err != nil {
			return err
		}
		defer d.close()
		return b.task.Read(d)
	}
	if b.workers != nil && name != "-" && (!b.task.Divides || !isLargeAndPlain(name)) {
		coresForEach := max(1, runtime.GOMAXPROCS(0)/min(b.task.Jobs, len(b.task.Files)))
		b.workers.add(d, func() error { return read(input.Workers(coresForEach)) })
	} else if b.catchUp() {
		d.Workers = max(b.task.Jobs, 1)
		err := read()
		b.take(d.end(d.Name(), err))
	}
}

// isLargeAndPlain reports whether a file is better divided among the cores than read beside others,
// where its output would soon have to wait.
func isLargeAndPlain(name string) bool {
	const large = 8 << 20
	if info, err := os.Stat(name); err != nil || info.Size() < large {
		return false
	}
	file, err := os.Open(name)
	if err != nil {
		return false
	}
	defer file.Close() //nolint:errcheck // only read
	head := make([]byte, len("\uFEFF\r\n<"))
	_, err = io.ReadFull(file, head)
	return err == nil && bytes.Contains(head, []byte("<"))
}

// open gives d the one document in the named file.
func (b *batch) open(d *Document, name string, options []input.Option) (err error) {
	options = append(slices.Clip(options), input.Warnings(d.warn))
	var content *input.File
	switch {
	case name == "-":
		widenPipe(b.stdin)
		content, err = input.NewReader(b.stdin, options...)
	case isFolder(name):
		content, err = input.Open(name, options...) // its error lists what is there
	default:
		if d.stored, err = os.Open(name); err == nil { // and not input.Open, since the progress needs the file
			widenPipe(d.stored)
			content, err = input.NewReader(d.stored, options...)
		}
	}
	if err != nil {
		d.close()
		return d.readError(err)
	}
	d.setContent(content)
	return nil
}

func (d *Document) close() {
	if d.content != nil {
		_ = d.content.Close() // only read
	}
	_ = d.stored.Close() // likewise; it may be nil
}

func isFolder(name string) bool {
	info, err := os.Stat(name)
	return err == nil && info.IsDir()
}

// mayBlock reports whether reading the named file can wait for another program.
func mayBlock(name string) bool {
	info, err := os.Stat(name)
	return name == "-" || err == nil && !info.Mode().IsRegular() && !info.IsDir()
}

func (b *batch) readMembers(name string) {
	if mayBlock(name) && !b.catchUp() {
		return
	}
	archive := b.newDocument(name, b.Streams)
	archive.inFolder = name != "-" && isFolder(name)
	options := append(slices.Clip(b.settings.InputOptions), input.Warnings(func(warning error) {
		if b.catchUp() {
			archive.warn(warning)
		}
	}))
	globs := b.settings.Members
	for _, glob := range globs[1:] {
		options = append(options, input.AlsoMatch(glob))
	}
	members := input.Files(name, globs[0], options...)
	if name == "-" {
		members = input.ReadFiles(b.stdin, globs[0], options...)
	}
	for member, err := range members {
		if err == nil {
			b.readMember(*archive, member)
		} else if b.catchUp() && !b.hasJustReported(err) {
			b.take(b.end(archive.Name(), archive.readError(err)))
		}
		if b.stopped {
			break
		}
	}
}

// hasJustReported reports whether the damage to an archive has ended its last member too.
func (b *batch) hasJustReported(damage error) bool {
	return b.lastErr != nil && strings.HasSuffix(b.lastErr.Error(), damage.Error())
}

// readMember makes d, a copy of its archive, the member.
func (b *batch) readMember(d Document, member *input.File) {
	d.setContent(member)
	if b.workers != nil && member.Keep(d.warn) {
		b.workers.add(&d, func() error {
			defer member.Close() //nolint:errcheck // only read
			return b.task.Read(&d)
		})
	} else if b.catchUp() {
		d.Workers = max(b.task.Jobs, 1)
		b.take(d.end(d.Name(), b.task.Read(&d)))
	}
}
