package main

import (
	"archive/zip"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"slices"
	"strings"
)

// memberMark stands between an archive's name and a member's, in a system ID.
const memberMark = "!/"

// eachMember calls use for the archive's only member, or for those that match one of globs.
func (c *command) eachMember(s *source, globs []string, use func(*input) bool) error {
	file, size := s.opened, s.size
	if size == 0 { // a pipe; an archive's index stands at its end
		var err error
		if file, err = os.CreateTemp("", "saxifrage-*.zip"); err != nil {
			return err
		}
		defer os.Remove(file.Name()) //nolint:errcheck // only a copy
		defer file.Close()           //nolint:errcheck // likewise
		if size, err = io.Copy(file, s); err != nil {
			return err
		}
	}
	archive, err := zip.NewReader(file, size)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // nothing is written under a member's name
		return err
	}
	members, err := c.pickMembers(archive, globs)
	if err != nil {
		return err
	}
	if !isAllOf(archive, file, size) {
		c.report.note(cmp.Or(s.systemID, stdinName) + ": warning: the file has bytes before or after its zip archive, which are not read")
	}
	s.done.Store(0)
	for _, member := range members {
		r, err := member.Open()
		if err != nil {
			err = &inputError{cmp.Or(s.systemID, stdinName) + memberMark + member.Name, err}
			if c.conclude("", err) || c.verb == "check" {
				continue
			}
			return nil
		}
		ahead := readAhead(r) // r holds nothing that must be closed
		goOn := use(&input{cmp.Or(s.systemID, stdinName) + memberMark + member.Name, archive, ahead, s, c})
		s.done.Add(int64(member.CompressedSize64))
		if err := ahead.Close(); err != nil || !goOn {
			return err
		}
	}
	return nil
}

// isAllOf reports whether the file starts with one of the archive's members, and ends with its index.
func isAllOf(archive *zip.Reader, file io.ReaderAt, size int64) bool {
	const headerSize, endSize, endMagic = 30, 22, "PK\x05\x06"
	var header [headerSize]byte
	var end [len(endMagic)]byte
	_, _ = file.ReadAt(header[:], 0) // what cannot be read does not match
	_, _ = file.ReadAt(end[:], size-endSize-int64(len(archive.Comment)))
	nameSize, extraSize := binary.LittleEndian.Uint16(header[26:]), binary.LittleEndian.Uint16(header[28:])
	return string(end[:]) == endMagic && slices.ContainsFunc(archive.File, func(member *zip.File) bool {
		offset, err := member.DataOffset()
		return err == nil && offset == headerSize+int64(nameSize)+int64(extraSize)
	})
}

func (c *command) pickMembers(archive *zip.Reader, globs []string) ([]*zip.File, error) {
	files := slices.DeleteFunc(slices.Clone(archive.File), func(f *zip.File) bool { return strings.HasSuffix(f.Name, "/") })
	picked := slices.DeleteFunc(slices.Clone(files), func(f *zip.File) bool { return !matchesAny(globs, f.Name) })
	switch {
	case len(picked) > 0:
		return picked, nil
	case len(files) == 0:
		return nil, errors.New("the archive is empty")
	case len(files) == 1 && len(globs) == 0:
		return files, nil
	}
	for _, glob := range globs {
		if _, err := path.Match(glob, ""); err != nil {
			return nil, fmt.Errorf("--member %s: %w", glob, err)
		}
	}
	const maxListed = 20
	for _, f := range files[:min(len(files), maxListed)] {
		c.report.note(fmt.Sprintf("%.200s", f.Name))
	}
	if len(files) > maxListed {
		c.report.note(fmt.Sprintf("and %d more", len(files)-maxListed))
	}
	if len(globs) > 0 {
		return nil, errors.New("--member matches none of the archive's members, which are listed above")
	}
	return nil, fmt.Errorf("the archive has the %d members listed above; pick from them with --member GLOB", len(files))
}

// matchesAny takes a member's own name too, which may hold brackets, as [Content_Types].xml does.
func matchesAny(globs []string, name string) bool {
	return slices.ContainsFunc(globs, func(glob string) bool {
		matched, _ := path.Match(glob, name) // a bad pattern matches nothing
		return matched || glob == name
	})
}
