package sax_test

import (
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math/rand/v2"
	"os"
	"regexp"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/lexer"
	"github.com/saxifrage-xml/saxifrage/sax"
)

// stored returns r's checkpoint in its text form, or nil inside an entity.
func stored(t *testing.T, r *sax.Reader) []byte {
	t.Helper()
	at, err := r.Checkpoint()
	if errors.Is(err, sax.ErrNoCheckpoint) && strings.Contains(err.Error(), "entity") {
		return nil
	}
	is.New(t).NoErr(err)
	text, err := at.MarshalText()
	is.New(t).NoErr(err)
	return text
}

func resume(t *testing.T, doc string, text []byte, opts ...sax.Option) *sax.Reader {
	t.Helper()
	var at sax.Checkpoint
	is.New(t).NoErr(at.UnmarshalText(text))
	if crc32.ChecksumIEEE(text)%2 == 0 { // so that each test covers both
		return sax.ResumeRead(xmltest.InPieces([]byte(doc), 1000), &at, opts...)
	}
	return sax.Resume(strings.NewReader(doc), &at, opts...)
}

func TestResumeReadKeepsOnlyWhatItNeeds(t *testing.T) {
	is := is.New(t)
	filler := strings.Repeat("<x>filler</x>", 40_000)
	doc := "junk<r k='1'>" + filler + "<g n='2'>" + filler + "<b>é</b></g>" + filler + "</r>"
	for _, encoding := range []string{"UTF-8", "UTF-16"} {
		doc := xmltest.Encode(encoding, doc)
		at, err := firstCheckpoint(t, doc, sax.Repair(sax.LeadingJunk))
		is.NoErr(err)
		first := func(r *sax.Reader) string {
			for record, err := range records.Each(r, "/r[@k='1']/g[@n='2']/b") {
				is.NoErr(err)
				text, err := record.Text()
				return fmt.Sprint(record.Start.Offset, text, err, xmltest.Drain(r.All()))
			}
			return ""
		}
		want := first(sax.NewReader(strings.NewReader(doc), sax.Repair(sax.LeadingJunk)))
		is.Equal(first(sax.ResumeRead(strings.NewReader(doc), at, sax.Repair(sax.LeadingJunk))), want)

		_, err = sax.ResumeRead(strings.NewReader(doc[:len(doc)/2]), at).Next()
		is.True(errors.Is(err, sax.ErrBadCheckpoint))
		_, err = sax.ResumeRead(io.MultiReader(strings.NewReader(doc[:99]), iotest.ErrReader(io.ErrUnexpectedEOF)), at).Next()
		is.True(errors.Is(err, io.ErrUnexpectedEOF) && !errors.Is(err, sax.ErrBadCheckpoint))
	}
}

// trace returns r's events with their positions, each tag followed by its checkpoint, and at last the error.
func trace(t *testing.T, r *sax.Reader) (lines []string) {
	t.Helper()
	log := xmltest.NewLog(xmltest.Markup | xmltest.Reports)
	r.Listen(log.Selects())
	log.SetLocator(r)
	for e, err := range r.All() {
		if err != nil {
			return append(log.Full, xmltest.Describe(err))
		}
		is.New(t).NoErr(log.Add(e))
		if e.Kind == handler.KindStartElement || e.Kind == handler.KindEndElement {
			log.Full = append(log.Full, string(stored(t, r)))
		}
	}
	return log.Full
}

func TestResumedEventsAreOnePasses(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 7))
	for round := range 400 {
		encoding := xmltest.Encodings[random.IntN(len(xmltest.Encodings))]
		doc := xmltest.RandomRecords(random, encoding, random.IntN(30+round%10/9*2000))
		var opts options
		switch round % 5 {
		case 0:
			doc, opts = xmltest.Damage(random, doc), options{sax.Repair(sax.AllRepairs)}
		case 1:
			doc, opts = doc+xmltest.RandomRecords(random, encoding, 5), options{sax.MultipleDocuments()}
		case 2:
			doc, encoding = xmltest.RandomDocument(random, 2000), "UTF-8"
		}
		doc = xmltest.Encode(encoding, doc)
		var input io.Reader = strings.NewReader(doc)
		if round%3 == 0 {
			input = iotest.OneByteReader(input)
		}
		whole := trace(t, sax.NewReader(input, opts...))
		for range 6 {
			i := random.IntN(len(whole))
			if !strings.HasPrefix(whole[i], "saxifrage-checkpoint") {
				continue
			}
			got, want := trace(t, resume(t, doc, []byte(whole[i]), opts...)), whole[i+1:]
			got = got[max(0, len(got)-len(want)):]
			if difference := xmltest.Diff(withoutDigests(got), withoutDigests(want)); difference != "" {
				t.Fatalf("round %d, from %s: %s\nin %.900q", round, whole[i], difference, doc)
			}
			copy(want, got) // later tries start from a resumed reader's checkpoints
		}
	}
}

// A job that crashes at any tag, again and again, sees what one pass sees.
func TestResumingAnyNumberOfTimes(t *testing.T) {
	random := rand.New(rand.NewPCG(19, 1))
	for round := range 150 {
		doc := xmltest.RandomRecords(random, "UTF-8", random.IntN(12))
		opts := []options{nil, {sax.StopAfterRoot()}, {sax.MultipleDocuments()}}[round%3]
		var want, got []string
		describe := func(r *sax.Reader, e *handler.Event) string {
			start, end := r.Span()
			return fmt.Sprint(xmltest.Brief(e), start.Offset, end.Offset)
		}
		const kinds = handler.ContentKinds | handler.KindEndDocument
		r := sax.NewReader(strings.NewReader(doc), opts...)
		r.Listen(kinds)
		for e, err := range r.All() {
			is.New(t).NoErr(err)
			want = append(want, describe(r, e))
		}
		r = sax.NewReader(strings.NewReader(doc), opts...)
		r.Listen(kinds)
		sentAgain := 0 // the open tags that the reader has yet to send
		for e, err := r.Next(); !errors.Is(err, io.EOF); e, err = r.Next() {
			is.New(t).NoErr(err)
			if sentAgain > 0 {
				sentAgain--
			} else {
				got = append(got, describe(r, e))
			}
			if e.Kind&(handler.KindStartElement|handler.KindEndElement) == 0 || random.IntN(3) > 0 {
				continue
			}
			if text := stored(t, r); text != nil {
				r = resume(t, doc, text, opts...)
				r.Listen(kinds)
				sentAgain = strings.Count(string(text), ";open=")
			}
		}
		if difference := xmltest.Diff(got, want); difference != "" {
			t.Fatalf("%s\nin %q", difference, doc)
		}
	}
}

// The first release wrote such a count of input when asked while it was sending the open tags.
func TestStoredCheckpointWithNoCountOfInputKeepsTheLimit(t *testing.T) {
	doc := `<!DOCTYPE a [<!ENTITY e "` + strings.Repeat("x", 3000) + `"><!ENTITY f "` + strings.Repeat("&e;", 100) + `">]><a><b>` + strings.Repeat("&f;", 200) + "</b></a>"
	const text = "saxifrage-checkpoint/1;prolog=0,1,1,3343;open=3343,1,3344,3;open=3346,1,3347,3;at=3349,1,3350,1024;state=0,0,4611686018427387906,1009634319;check=854c007a"
	r := resume(t, doc, []byte(text))
	fault, _ := errors.AsType[*sax.Error](xmltest.Drain(r.All()))
	is.New(t).True(fault != nil && fault.Code == lexer.AmplificationLimit)
}

// A resumed reader has seen fewer of the bytes before its first places, so their digests differ.
var digests = regexp.MustCompile(`,\d+(;state=\d+,\d+,\d+),.*`)

func withoutDigests(lines []string) (stripped []string) {
	for _, line := range lines {
		if strings.HasPrefix(line, "saxifrage-checkpoint") {
			line = digests.ReplaceAllString(line, "$1")
		}
		stripped = append(stripped, line)
	}
	return stripped
}

func TestRecordsGoOnFromACheckpoint(t *testing.T) {
	random := rand.New(rand.NewPCG(8, 8))
	read := func(r *sax.Reader) (lines []string, places [][]byte) {
		for record, err := range records.Each(r, "row") {
			is.New(t).NoErr(err)
			line := fmt.Sprint(record.Start, record.Start.Offset, len(record.Ancestors()), *record.Ancestors()[0])
			before := stored(t, r)
			xml, err := record.XML()
			is.New(t).NoErr(err)
			lines, places = append(lines, line+string(xml)), append(places, before, stored(t, r))
		}
		return lines, places
	}
	for range 30 {
		doc := xmltest.RandomRecords(random, "UTF-8", 12)
		want, places := read(sax.NewReader(strings.NewReader(doc)))
		for i, place := range places {
			if place != nil {
				got, _ := read(resume(t, doc, place))
				is.New(t).Equal(xmltest.Diff(got, want[(i+1)/2:]), "")
			}
		}
	}
}

const checkpointed = "\uFEFF<!DOCTYPE a [<!ENTITY e 'é'>]>\n<a xmlns='u'>\n <b k='1'>&e;<c/></b>\n</a>\n"

// Users have stored the lines of this golden file. They must stay readable, whatever is written from now on.
func TestStoredCheckpoints(t *testing.T) {
	whole := trace(t, sax.NewReader(strings.NewReader(checkpointed)))
	var written strings.Builder
	for _, line := range whole {
		if strings.HasPrefix(line, "saxifrage-checkpoint") {
			written.WriteString(line + "\n")
		}
	}
	xmltest.Golden(t, "checkpoints-v1.txt", written.String())
	golden, err := os.ReadFile(xmltest.Testdata("golden/checkpoints-v1.txt"))
	is.New(t).NoErr(err)
	var events []string
	for line := range strings.Lines(string(golden)) {
		log := xmltest.NewLog(xmltest.Content)
		for e, err := range resume(t, checkpointed, []byte(line)).All() {
			is.New(t).NoErr(errors.Join(err, log.Add(e)))
		}
		events = append(events, log.String())
	}
	is.New(t).Equal(events[3:], []string{`<{u}a xmlns:="u"> <{u}b k="1"> </{u}b> "\n" </{u}a>`, `<{u}a xmlns:="u"> "\n" </{u}a>`, ""})
}

func firstCheckpoint(t *testing.T, doc string, opts ...sax.Option) (*sax.Checkpoint, error) {
	t.Helper()
	r := sax.NewReader(strings.NewReader(doc), opts...)
	for e, err := range r.All() {
		is.New(t).NoErr(err)
		if e.Name.Local == "b" {
			break
		}
	}
	return r.Checkpoint()
}

func TestBadCheckpoints(t *testing.T) {
	is := is.New(t)
	at, err := firstCheckpoint(t, checkpointed)
	is.NoErr(err)
	text, err := at.MarshalText()
	is.NoErr(err)
	for i := range text {
		for _, damaged := range []string{string(text[:i]), string(text[:i]) + string(text[i]^1) + string(text[i+1:])} {
			is.True(errors.Is(new(sax.Checkpoint).UnmarshalText([]byte(damaged)), sax.ErrBadCheckpoint))
		}
	}
	contains(t, new(sax.Checkpoint).UnmarshalText([]byte("saxifrage-checkpoint/2;")).Error(), "version")
	for _, other := range []string{"", strings.Replace(checkpointed, "é", "è", 1), strings.Replace(checkpointed, "'u'", "'v'", 1), " " + checkpointed} {
		_, err := sax.Resume(strings.NewReader(other), at).Next()
		is.True(errors.Is(err, sax.ErrBadCheckpoint))
		contains(t, err.Error(), "another file")
	}
}

func TestBytesOfAResumedRecord(t *testing.T) {
	const doc = "<r><x><a>left out</a><b>1</b>2</x></r>"
	is := is.New(t)
	at, err := firstCheckpoint(t, doc)
	is.NoErr(err)
	var got []string
	for _, path := range []string{"x", "b"} {
		for record, err := range records.Each(sax.Resume(strings.NewReader(doc), at), path) {
			is.NoErr(err)
			raw, err := record.Raw()
			got = append(got, fmt.Sprint(string(raw), err == nil))
		}
	}
	for x, err := range records.Decode[struct {
		Inner string `xml:",innerxml"`
	}](sax.Resume(strings.NewReader(doc), at), "x") {
		is.NoErr(err)
		got = append(got, x.Inner)
	}
	is.Equal(got, []string{"false", "<b>1</b>true", "<b>1</b>2"})
}

func TestWhatCannotBeResumed(t *testing.T) {
	for why, c := range map[string]struct {
		doc    string
		option sax.Option
	}{
		"entity":      {"<!DOCTYPE a [<!ENTITY e '<b/>'>]><a>&e;</a>", nil},
		"ISO-2022-JP": {declared("ISO-2022-JP") + "<b/>", nil},
		"validating":  {"<!DOCTYPE b [<!ELEMENT b ANY>]><b/>", sax.Validate()},
		"element":     {"<a/>", nil},
	} {
		_, err := firstCheckpoint(t, c.doc, c.option)
		is.New(t).True(errors.Is(err, sax.ErrNoCheckpoint))
		contains(t, err.Error(), why)
	}
}

func FuzzCheckpointText(f *testing.F) {
	golden, _ := os.ReadFile(xmltest.Testdata("golden/checkpoints-v1.txt")) // TestStoredCheckpoints needs it
	for line := range strings.Lines(string(golden)) {
		f.Add(line, checkpointed)
	}
	f.Fuzz(func(t *testing.T, text, doc string) {
		var at sax.Checkpoint
		if at.UnmarshalText([]byte(text)) != nil {
			return
		}
		again, err := at.MarshalText()
		is.New(t).True(err == nil && string(again) == strings.TrimSpace(text))
		trace(t, sax.Resume(strings.NewReader(doc), &at))
	})
}
