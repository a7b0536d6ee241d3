package input

import (
	"bufio"
	"bytes"
	"strconv"
)

const (
	sevenZipMagic  = "7z\xbc\xaf\x27\x1c"
	zipMemberMagic = "PK\x03\x04"
	zipEndMagic    = "PK\x05\x06"
	tarBlockSize   = 512
	tarRecordSize  = 20 * tarBlockSize
)

var (
	// zipMagics are a member, the end of an empty archive, and a member after either of the markers
	// that a program writes when it may have to split the archive.
	zipMagics = []string{zipMemberMagic, zipEndMagic, "PK\x07\x08" + zipMemberMagic, "PK00" + zipMemberMagic}

	// textMagics are the byte order marks, and "<?x" in EBCDIC. Its "<?" alone is "Lo" in ASCII.
	textMagics = []string{"\xef\xbb\xbf", "\xfe\xff", "\xff\xfe", "\x00\x00\xfe\xff", "\x4c\x6f\xa7"}
)

// startsWith reports whether r's next bytes are one of magics. It waits for no more of them than it
// must. If the input ends inside a magic, the error is io.EOF.
func startsWith(r *bufio.Reader, magics ...string) (bool, error) {
	for n := 1; ; n++ {
		head, err := r.Peek(n)
		if err != nil {
			return false, err
		}
		possible := false
		for _, magic := range magics {
			if string(head) == magic {
				return true, nil
			}
			possible = possible || n < len(magic) && string(head) == magic[:n]
		}
		if !possible {
			return false, nil
		}
	}
}

// detectCompression returns nil if r is not compressed.
func detectCompression(r *bufio.Reader) (*compression, error) {
	for _, c := range []*compression{gzipFormat, bzip2Format, xzFormat, zstdFormat} {
		found, err := startsWith(r, c.magics...)
		if found {
			return c, nil
		}
		if ignoreEOF(err) != nil {
			return nil, err
		}
	}
	return nil, nil
}

// awaitTarHeaderUnlessBzip2 is for input that starts with bzip2's magic, which is the only one that an
// ordinary name can start with. It buffers a tar header's worth, unless a block or a stream's end follows.
func awaitTarHeaderUnlessBzip2(r *bufio.Reader) error {
	const markerAt, blockMarker, endMarker = len("BZh9"), "1AY&SY", "\x17\x72\x45\x38\x50\x90"
	head, err := r.Peek(markerAt + len(blockMarker))
	if err != nil {
		return ignoreEOF(err)
	}
	if marker := string(head[markerAt:]); marker != blockMarker && marker != endMarker {
		_, err = r.Peek(tarBlockSize)
	}
	return ignoreEOF(err)
}

// detectTar waits for a whole header only if r does not start like XML.
func detectTar(r *bufio.Reader) (bool, error) {
	isText, err := startsLikeXML(r)
	if err != nil || isText {
		return hasTarHeader(r), ignoreEOF(err)
	}
	head, err := r.Peek(tarBlockSize)
	if err != nil || !allZero(head) {
		return hasTarHeader(r), ignoreEOF(err)
	}
	// An empty archive is two blocks of zeros, which most programs fill up to a record.
	head, err = r.Peek(tarRecordSize + 1)
	isEmpty := allZero(head) && (len(head) == 2*tarBlockSize || len(head) == tarRecordSize)
	return isEmpty, ignoreEOF(err)
}

func startsLikeXML(r *bufio.Reader) (bool, error) {
	if found, err := startsWith(r, textMagics...); found || err != nil {
		return found, err
	}
	for n := 1; n <= tarBlockSize; n++ {
		head, err := r.Peek(n)
		if err != nil {
			return false, err
		}
		switch b := head[n-1]; b {
		case ' ', '\t', '\r', '\n', 0: // zeros come with UTF-16 and UTF-32
		default:
			return b == '<', nil
		}
	}
	return false, nil
}

// hasTarHeader looks only at what r has buffered. It goes by the checksum, as old archives have no magic.
func hasTarHeader(r *bufio.Reader) bool {
	const fieldStart, fieldEnd = 148, 156
	if r.Buffered() < tarBlockSize {
		return false
	}
	header, _ := r.Peek(tarBlockSize) // buffered, so it cannot fail
	field := header[fieldStart:fieldEnd]
	if bytes.IndexByte(header, 0) < 0 { // or XML could be made to pass
		return false
	}
	want, err := strconv.ParseInt(string(bytes.Trim(field, " \x00")), 8, 32)
	var unsigned, signed int64 // both have been written
	for i, b := range header {
		if i >= fieldStart && i < fieldEnd {
			b = ' '
		}
		unsigned += int64(b)
		signed += int64(int8(b))
	}
	return err == nil && (want == unsigned || want == signed)
}

func allZero(data []byte) bool { return bytes.Count(data, []byte{0}) == len(data) }
