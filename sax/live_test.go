package sax_test

import (
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/sax"
)

var errWouldBlock = errors.New("this read would block")

func TestErrorsOutsideTheRootWaitForNothing(t *testing.T) {
	for doc, hint := range map[string]string{
		"GET / HTTP/1.1\r\nHost: a\r\n\r\n": "sax.Fragment",
		"<a/><b/>":                          "sax.MultipleDocuments or sax.Repair(sax.TrailingJunk)",
		"<a/>junk\n":                        "sax.Fragment or sax.Repair(sax.TrailingJunk)",
		"<a/></b>":                          "sax.Repair(sax.TrailingJunk)",
		"<a/><!DOCTYPE ":                    "sax.Repair(sax.TrailingJunk)",
		"banner\n<a>":                       "sax.Fragment or sax.Repair(sax.LeadingJunk)",
	} {
		t.Run(doc, func(t *testing.T) {
			is := is.New(t)
			want := xmltest.Parse(doc, xmltest.Content).Fault()
			_, pushErr := sax.NewParser(handler.Base{}).Write([]byte(doc))
			readErr := sax.Parse(io.MultiReader(strings.NewReader(doc), iotest.ErrReader(errWouldBlock)), handler.Base{})
			for _, err := range []error{pushErr, readErr} {
				is.Equal(xmltest.Describe(err), xmltest.Describe(want))
				fault, _ := errors.AsType[*sax.Error](err)
				is.True(strings.HasSuffix(fault.Option, hint))
			}
		})
	}
}

// A slowPeer gives its pieces one a read. An empty one is a timeout.
type slowPeer []string

func (p *slowPeer) Read(b []byte) (int, error) {
	if len(*p) == 0 {
		return 0, io.EOF
	}
	piece := (*p)[0]
	*p = (*p)[1:]
	if piece == "" {
		return 0, os.ErrDeadlineExceeded
	}
	return copy(b, piece), nil
}

func TestNextGoesOnAfterATimeout(t *testing.T) {
	random := rand.New(rand.NewPCG(19, 5))
	for range 100 {
		is := is.New(t)
		doc := xmltest.RandomDocument(random, 600)
		var peer slowPeer
		wantTimeouts := 0
		for rest := doc; rest != ""; wantTimeouts++ {
			size := min(len(rest), 1+random.IntN(300))
			peer, rest = append(peer, "", rest[:size]), rest[size:]
		}
		r, log := sax.NewReader(&peer), xmltest.NewLog(xmltest.All)
		r.Listen(xmltest.All)
		log.SetLocator(r)
		timeouts := 0
		for e, err := r.Next(); !errors.Is(err, io.EOF); e, err = r.Next() {
			if errors.Is(err, os.ErrDeadlineExceeded) {
				timeouts++
				is.True(r.Skip() != nil)
				continue
			}
			is.NoErr(err)
			is.NoErr(log.Add(e))
		}
		is.Equal(timeouts, wantTimeouts)
		is.Equal(xmltest.Diff(log.Full, xmltest.Parse(doc, xmltest.All).Full), "")
	}
}

func TestRecordsGoOnAfterATimeoutBetweenThem(t *testing.T) {
	all := records.Decode[string](sax.NewReader(&slowPeer{"<r><a>1</a><x><y>", "", "</y></x><a>2</a><a>3", "", "</a></r>"}), "/r/a")
	var got []string
	for range 3 {
		for text, err := range all {
			if errors.Is(err, os.ErrDeadlineExceeded) {
				text = "timeout"
			} else if err != nil {
				text = "failure"
			}
			got = append(got, text)
		}
	}
	is.New(t).Equal(got, []string{"1", "timeout", "2", "timeout", "failure"})
}

func TestTimeoutInsideDecodeIsFinal(t *testing.T) {
	is := is.New(t)
	r := sax.NewReader(&slowPeer{"<a>1", "", "<b/></a>"})
	_, err := r.Next()
	is.NoErr(err)
	is.True(errors.Is(r.Decode(new(string)), os.ErrDeadlineExceeded))
	_, err = r.Next()
	is.True(err != nil) // and not <b>, as if it stood alone
	is.True(!errors.Is(err, os.ErrDeadlineExceeded))
}
