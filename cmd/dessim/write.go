package main

import (
	"bufio"
	"bytes"
	"cmp"
	"compress/gzip"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"dessim.example/dessim.git/internal/files"
)

// writeFile writes a reserved file, and makes its directory if need be. An old
// file stays as it is unless all of the new one is written.
func writeFile(path string, write func(io.Writer) error) error {
	path = reachable(path)
	if info, err := os.Stat(path); err == nil {
		// A rename would not ask whether the file may be written.
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		if !info.Mode().IsRegular() {
			out := bufio.NewWriter(file)
			return cmp.Or(write(out), out.Flush(), file.Close())
		}
		file.Close()
	}
	path = files.Real(path)
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	return files.Replace(path, write)
}

// writeData writes to standard output for "-", and else to a reserved file,
// which is compressed if its name ends in .gz.
func writeData(cmd *cobra.Command, path string, write func(io.Writer) error) error {
	switch {
	case path == "-":
		return write(cmd.OutOrStdout())
	case !strings.HasSuffix(path, ".gz"):
		return writeFile(path, write)
	}
	return writeFile(path, func(w io.Writer) error {
		packed := gzip.NewWriter(w)
		return cmp.Or(write(packed), packed.Close())
	})
}

// copyOf returns the function that writes what a buffer holds.
func copyOf(content *bytes.Buffer) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := content.WriteTo(w)
		return err
	}
}

// createFile never replaces a file, which may hold the user's edits.
func createFile(name, content string) error {
	if err := outsideStudies(name, name); err != nil {
		return err
	}
	f, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) {
		return usageError("%q exists already; remove it, or choose another name", name)
	}
	if err != nil {
		return err
	}
	_, err = f.WriteString(content)
	return errors.Join(err, f.Close())
}
