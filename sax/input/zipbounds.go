package input

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"slices"
)

const (
	zipEndSize    = 22
	zipMarkerSize = 4 // of the marker that starts an archive which may be split

	// maxAfterZip is how much other than zeros may follow an archive. More is taken for a second, cut one.
	maxAfterZip = 65 << 10

	zipSearchSize = 4 << 10
)

var errNoIndex = fmt.Errorf("zip: the index at the end of the archive is missing or damaged, or the archive is split into several files: %w", io.ErrUnexpectedEOF)

// zipBounds say where an archive lies in its file. Package zip does not tell, and takes the last index
// that it finds. In a file that is cut short, that may be the index of a member which is an archive.
type zipBounds struct {
	start int64 // what the offsets in its index count from
	end   int64 // after its comment
}

// findLastZip returns the last archive in file, and what follows it.
func findLastZip(file io.ReaderAt, size int64) (zipBounds, trailingData, error) {
	dataEnd, err := endWithoutZeros(file, size)
	if err != nil {
		return zipBounds{}, trailingData{}, err
	}
	last, err := findZipBefore(file, max(dataEnd-maxAfterZip-zipEndSize, 0), min(dataEnd+zipEndSize, size))
	switch {
	case err != nil:
		return last, trailingData{}, err
	case last.end > size:
		return last, trailingData{}, errNoIndex
	}
	return last, trailingData{size: size - last.end, hasNonZero: dataEnd > last.end}, nil
}

func endWithoutZeros(file io.ReaderAt, end int64) (int64, error) {
	buffer := make([]byte, zipSearchSize)
	for end > 0 {
		start := max(end-zipSearchSize, 0)
		data := buffer[:end-start]
		if err := readFullAt(file, data, start); err != nil {
			return 0, err
		}
		if kept := len(bytes.TrimRight(data, "\x00")); kept > 0 {
			return start + int64(kept), nil
		}
		end = start
	}
	return 0, nil
}

// findZipBefore returns the last archive whose end record lies between two offsets.
func findZipBefore(file io.ReaderAt, from, to int64) (zipBounds, error) {
	buffer := make([]byte, zipSearchSize)
	for to-from >= zipEndSize {
		start := max(to-zipSearchSize, from)
		data := buffer[:to-start]
		if err := readFullAt(file, data, start); err != nil {
			return zipBounds{}, err
		}
		if at := bytes.LastIndex(data[:len(data)-zipEndSize+len(zipEndMagic)], []byte(zipEndMagic)); at >= 0 {
			return readZipEnd(file, data[at:], start+int64(at))
		}
		to = start + zipEndSize - 1
	}
	return zipBounds{}, errNoIndex
}

// readZipEnd returns the bounds that an end record gives, which lies at an offset of file.
func readZipEnd(file io.ReaderAt, record []byte, offset int64) (zipBounds, error) {
	const (
		indexSizeAt, indexOffsetAt, commentSizeAt = 12, 16, 20

		// In zip64, a larger end record and its locator come first.
		locatorMagic, locatorSize, end64OffsetAt, end64Size = "PK\x06\x07", 20, 8, 56
	)
	indexSize := int64(binary.LittleEndian.Uint32(record[indexSizeAt:]))
	indexOffset := int64(binary.LittleEndian.Uint32(record[indexOffsetAt:]))
	commentSize := int64(binary.LittleEndian.Uint16(record[commentSizeAt:]))
	bounds := zipBounds{start: offset - indexSize - indexOffset, end: offset + zipEndSize + commentSize}
	if offset < locatorSize {
		return bounds, nil
	}
	locator := make([]byte, locatorSize)
	err := readFullAt(file, locator, offset-locatorSize)
	if bytes.HasPrefix(locator, []byte(locatorMagic)) {
		bounds.start = offset - locatorSize - end64Size - int64(binary.LittleEndian.Uint64(locator[end64OffsetAt:]))
	}
	return bounds, err
}

// checkCompleteBefore fails unless what lies before an offset is complete archives. If it is not, the
// archive at that offset is a member of one that has lost its index.
func checkCompleteBefore(file io.ReaderAt, offset int64) error {
	next := make([]byte, len(zipMemberMagic))
	for offset > zipMarkerSize {
		before, err := findZipBefore(file, 0, offset)
		if err != nil {
			return err
		}
		if err := readFullAt(file, next, before.end); err != nil {
			return err
		}
		startsAnother := before.end < offset && string(next) == zipMemberMagic
		if startsAnother || before.start >= offset {
			return errNoIndex
		}
		offset = before.start
	}
	return nil
}

// listsFirstMember reports whether the member that starts file is among members.
func listsFirstMember(file io.ReaderAt, members []*zip.File) (bool, error) {
	const headerSize, nameSizeAt, extraSizeAt = 30, 26, 28
	if len(members) == 0 {
		return false, nil
	}
	head := make([]byte, zipMarkerSize+headerSize)
	if err := readFullAt(file, head, 0); err != nil {
		return false, err
	}
	start := bytes.Index(head[:zipMarkerSize+len(zipMemberMagic)], []byte(zipMemberMagic))
	if start < 0 {
		return false, nil
	}
	nameSize := int(binary.LittleEndian.Uint16(head[start+nameSizeAt:]))
	extraSize := int(binary.LittleEndian.Uint16(head[start+extraSizeAt:]))
	return slices.ContainsFunc(members, func(member *zip.File) bool {
		offset, err := member.DataOffset() // an error comes again when the member is opened
		return err == nil && offset == int64(start+headerSize+nameSize+extraSize)
	}), nil
}

func readFullAt(file io.ReaderAt, p []byte, offset int64) error {
	if n, err := file.ReadAt(p, offset); n < len(p) {
		return unexpectedEOF(err)
	}
	return nil
}
