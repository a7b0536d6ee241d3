// Package input opens XML as it is stored: plain, compressed, or in an archive or folder.
//
// Formats are recognised by content, not by name: gzip, bzip2, xz, zstd, zip, and tar, plain or inside
// any of the first four. A member of an archive may itself be compressed, once. Gzip inside gzip counts
// as once. Anything else is read as it is, so an inner archive or a further layer can be given to
// [NewReader] or [ReadFiles] in turn. A 7z archive is refused with a *lexer.Error that says
// how to read it through a pipe.
//
// Decompression runs on other goroutines, ahead of Read. A wrong checksum is an error, and the error
// for data that is cut short wraps io.ErrUnexpectedEOF. [MaxRatio] and [MaxWindow] bound what a hostile
// file can cost.
//
// Nothing is written to disk, except that a zip archive from a stream that cannot seek is copied to
// a temporary file, because its index comes last.
//
// # Members
//
// The members of an archive or folder are its regular files. Links are not followed. The files that
// macOS adds, whose names start with "._" or which are in a folder __MACOSX, are not members.
// Zip members may be stored, or compressed with deflate, bzip2, zstd or xz.
package input
