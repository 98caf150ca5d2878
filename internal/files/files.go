// Package files writes a file whole or not at all, and tells when two paths
// lead to one file.
package files

import (
	"bufio"
	"cmp"
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Replace writes a file so that a reader, or a kill at any moment, finds either
// all of the old content or all of the new. It replaces the name and never
// writes through it, so what a link at path leads to stays as it is.
func Replace(path string, write func(io.Writer) error) error {
	return writeThen(path, write, os.Rename)
}

// Create is [Replace] that leaves an existing file as it is, so that of several
// processes that start at once, one wins.
func Create(path string, write func(io.Writer) error) error {
	return writeThen(path, write, func(temporary, path string) error {
		err := os.Link(temporary, path)
		if err == nil || errors.Is(err, fs.ErrExist) {
			return nil
		}
		return os.Rename(temporary, path) // the file system has no hard links
	})
}

func writeThen(path string, write func(io.Writer) error, install func(temporary, path string) error) error {
	temporary := filepath.Join(filepath.Dir(path), ".dessim-"+rand.Text()+".tmp")
	f, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err == nil {
		defer os.Remove(temporary)
		if old, err := os.Stat(path); err == nil {
			_ = f.Chmod(old.Mode().Perm()) // some file systems have no modes
		}
		w := bufio.NewWriter(f)
		err = cmp.Or(write(w), w.Flush(), f.Sync(), f.Close())
	}
	if failed, ok := errors.AsType[*fs.PathError](err); ok && failed.Path == temporary {
		failed.Path = path
	}
	if err != nil {
		return err
	}
	return install(temporary, path)
}

// Text returns the function that writes s.
func Text(s string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, s)
		return err
	}
}

// Exists reports whether a path names anything, if only a link to nothing.
func Exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// Real returns where a path leads: absolute and free of symbolic links, also
// if what it leads to does not exist yet.
func Real(path string) string {
	if dir, err := os.Getwd(); err == nil && !filepath.IsAbs(path) {
		path = dir + string(filepath.Separator) + path // Join would undo a ".." that follows a link
	}
	const mostLinks = 40 // Linux gives up there too
	return follow(path, mostLinks)
}

func follow(path string, links int) string {
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	dir, name := filepath.Split(path)
	if len(dir) <= len(filepath.VolumeName(dir))+1 {
		return filepath.Clean(path)
	}
	dir = follow(dir[:len(dir)-1], links)
	path = filepath.Join(dir, name)
	target, err := os.Readlink(path)
	if err != nil || links == 0 {
		return path
	}
	if !filepath.IsAbs(target) {
		target = dir + string(filepath.Separator) + target
	}
	return follow(target, links-1)
}

// Same reports whether two paths lead to one file, by any symbolic or hard
// link, or would once it is made.
func Same(a, b string) bool {
	a, b = Real(a), Real(b)
	first, errA := os.Stat(a)
	second, errB := os.Stat(b)
	return a == b || errA == nil && errB == nil && os.SameFile(first, second)
}
