package input

import (
	"archive/zip"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"io/fs"
	"strings"
	"testing"

	"github.com/matryer/is"
)

func TestCutZipThatHoldsZips(t *testing.T) {
	inner := zipped(named("inner")...)
	outer := zippedStored(member{"1.zip", inner}, member{"main", "<m/>"}, member{"2.zip", inner}, member{"empty.zip", zipped()})
	for _, before := range []string{"", "PK\x07\x08"} {
		for size := len(zipMemberMagic); size < len(outer); size++ {
			got, err := readMembers(ReadFiles(strings.NewReader(before+outer[:size]), "*"))
			is := is.New(t)
			is.True(errors.Is(err, io.ErrUnexpectedEOF))
			is.Equal(got, nil)
		}
	}
	_, err := readAll(strings.NewReader(inner + outer[:len(outer)-1]))
	is.New(t).True(errors.Is(err, io.ErrUnexpectedEOF))
}

// unicodePathField gives a name to the member whose plain name is stored.
func unicodePathField(stored, name string) []byte {
	field := binary.LittleEndian.AppendUint16([]byte("up"), uint16(5+len(name)))
	field = binary.LittleEndian.AppendUint32(append(field, 1), crc32.ChecksumIEEE([]byte(stored)))
	return append(field, name...)
}

func TestZipNames(t *testing.T) {
	for _, c := range []struct {
		stored     string
		extra      []byte
		want, glob string
	}{
		{`in\a.xml`, nil, "in/a.xml", "in/*.xml"},
		{`in\a.xml`, nil, "in/a.xml", "*.xml"},
		{"M\x81ller.xml", nil, "Müller.xml", "Mü*"},
		{"Müller.xml", nil, "Müller.xml", "Mü*"},
		{"\xac\xa8\xe0.xml", unicodePathField("\xac\xa8\xe0.xml", "мир.xml"), "мир.xml", "м*"},
		{"___.xml", unicodePathField("___.xml", "мир.xml"), "мир.xml", "_*"},
		{"new.xml", unicodePathField("old.xml", "мир.xml"), "new.xml", "*"},
		{"a.xml", unicodePathField("a.xml", "\xff"), "a.xml", "*"},
		{"a.xml", []byte("up\xff\x00"), "a.xml", "*"},
	} {
		is := is.New(t)
		var archive strings.Builder
		w := zip.NewWriter(&archive)
		must(w.Create(`in\`))
		must(io.WriteString(must(w.CreateHeader(&zip.FileHeader{Name: c.stored, Extra: c.extra, NonUTF8: true})), "<a/>"))
		check(w.Close())
		for _, glob := range []string{c.glob, c.stored, c.want} {
			got, err := readMembers(ReadFiles(strings.NewReader(archive.String()), glob))
			is.NoErr(err)
			is.Equal(got, []member{{c.want, "<a/>"}})
		}
		f := must(NewReader(strings.NewReader(archive.String())))
		is.Equal(f.Name, c.want)
		is.Equal(string(must(fs.ReadFile(f.FS(), c.want))), "<a/>")
		is.NoErr(f.Close())
	}
}
