package main

import (
	"cmp"
	"fmt"
	"io"
	"os/exec"
	"strings"
	"time"
)

// An unpacker is one of the system's programs, while it runs. So users inherit no dependency.
type unpacker struct {
	name   string
	cmd    *exec.Cmd
	output io.Reader
	said   firstWords
	ended  bool
}

func runUnpacker(name string, packed io.Reader) (io.ReadCloser, error) {
	path, err := exec.LookPath(name)
	if err != nil {
		return nil, fmt.Errorf("unpacking it needs the program %s, which is not installed or not on the PATH", name)
	}
	u := &unpacker{name: name, cmd: exec.Command(path, "-d", "-c")}
	u.cmd.Stdin, u.cmd.Stderr = packed, &u.said
	u.cmd.WaitDelay = time.Second // its input may be a pipe that stays open
	if u.output, err = u.cmd.StdoutPipe(); err == nil {
		err = u.cmd.Start()
	}
	if err != nil {
		return nil, fmt.Errorf("starting %s: %s", name, err.Error())
	}
	return u, nil
}

// Read gives io.EOF only if the program has succeeded.
func (u *unpacker) Read(b []byte) (int, error) {
	n, err := u.output.Read(b)
	if err != io.EOF {
		return n, err
	}
	u.ended = true
	if err := u.cmd.Wait(); err != nil {
		return n, fmt.Errorf("%s failed: %s", u.name, cmp.Or(strings.TrimSpace(string(u.said)), err.Error()))
	}
	return n, io.EOF
}

func (u *unpacker) Close() error {
	if u.ended {
		return nil
	}
	_ = u.cmd.Process.Kill() // it may have ended by itself
	return u.cmd.Wait()
}

// firstWords keeps the start of what a program says.
type firstWords []byte

func (w *firstWords) Write(b []byte) (int, error) {
	const most = 400
	*w = append(*w, b[:min(len(b), most-len(*w))]...)
	return len(b), nil
}
