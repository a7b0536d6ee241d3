package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
)

// formats lists how each is written, and the fastest program that reads it.
var formats = []struct{ name, suffix, compress, decompress string }{
	{"bzip2", "bz2", "lbzip2 -9 -c", "lbzip2 -dc"},
	{"gzip", "gz", "gzip -6 -c", "igzip -dc"},
	{"zstd", "zst", "zstd -3 -qc", "zstd -dcq"},
	{"xz", "xz", "xz -2 -T1 -c", "xz -T0 -dc"},
}

// shell runs a script whose $0 is the command, and whose $1 is a file.
func shell(script, file string) func() error { return runs("sh", "-c", script, *command, file) }

func reportCompressed(files []string, scratch string) error {
	file, size, err := largest(files)
	if err != nil {
		return err
	}
	fmt.Printf("\n### Compressed input\n\n`saxifrage count` on `%s`, decompressing and parsing, as a multiple of each other way's speed.\n\n", label(file))
	fmt.Println("| format | MB/s of XML | program | that program alone, with no parsing | it, piped to `saxifrage count` | it, piped to `xmllint --stream` |\n|---|--:|---|--:|--:|--:|")
	for _, f := range formats {
		compressed := filepath.Join(scratch, "compressed."+f.suffix)
		data, err := exec.Command("sh", "-c", f.compress+` <"$0"`, file).Output()
		if err = errors.Join(err, os.WriteFile(compressed, data, 0o600)); err != nil {
			return fmt.Errorf("%s: %w", f.compress, err)
		}
		peer := f.decompress + ` "$1"`
		times, err := race(shell(`"$0" count "$1"`, compressed), shell(peer, compressed),
			shell(peer+` | "$0" count`, compressed), shell(peer+" | xmllint --stream --noout -", compressed))
		if err != nil {
			return fmt.Errorf("%s: %w", f.decompress, err)
		}
		fmt.Printf("| %s | %.0f | `%s` | %.2f | %.2f | %.2f |\n", f.name, float64(size)/1e6/times[0].Seconds(), f.decompress,
			ratio(times[1], times[0]), ratio(times[2], times[0]), ratio(times[3], times[0]))
	}
	return nil
}

func largest(files []string) (name string, size int64, err error) {
	for _, file := range files {
		info, err := os.Stat(file)
		if err != nil {
			return "", 0, err
		}
		if info.Size() > size {
			name, size = file, info.Size()
		}
	}
	return name, size, nil
}
