package campaign

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// writeAtomic replaces a file so that a reader, or a kill at any moment, finds
// either all of the old content or all of the new.
func writeAtomic(path string, write func(io.Writer) error) error {
	return writeThen(path, write, os.Rename)
}

// createAtomic is writeAtomic that leaves an existing file as it is, so that
// of several processes that start at once, one wins.
func createAtomic(path string, write func(io.Writer) error) error {
	return writeThen(path, write, func(temporary, path string) error {
		if err := os.Link(temporary, path); err == nil || errors.Is(err, fs.ErrExist) {
			return nil
		}
		return os.Rename(temporary, path) // the file system has no hard links
	})
}

func writeThen(path string, write func(io.Writer) error, install func(temporary, path string) error) error {
	f, err := os.CreateTemp(filepath.Dir(path), "."+filepath.Base(path)+".*.tmp")
	if err != nil {
		return err
	}
	defer os.Remove(f.Name())
	w := bufio.NewWriter(f)
	if err := cmp.Or(write(w), w.Flush(), f.Sync(), f.Close(), os.Chmod(f.Name(), 0o644)); err != nil {
		return &fs.PathError{Op: "write", Path: path, Err: cmp.Or(errors.Unwrap(err), err)}
	}
	return install(f.Name(), path)
}

func writeString(s string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, s)
		return err
	}
}
