package config

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io/fs"
	"maps"
	"slices"
	"sync"
)

// Files opens the files that a scenario names. Each is read once, so that all
// points of a sweep see the same bytes, which are those that are hashed.
type Files struct {
	open func(name string) ([]byte, error)

	mu     sync.Mutex
	data   map[string][]byte
	parsed map[[2]string]any
}

// NewFiles returns Files that reads through open.
func NewFiles(open func(name string) ([]byte, error)) *Files {
	return &Files{open: open, data: map[string][]byte{}, parsed: map[[2]string]any{}}
}

// A File is one that has been read, under the name that the scenario gave it.
type File struct {
	Name string
	Data []byte
}

// SHA256 returns the file's hash in hexadecimal.
func (f File) SHA256() string {
	sum := sha256.Sum256(f.Data)
	return hex.EncodeToString(sum[:])
}

// Opened lists the files read so far, by name.
func (f *Files) Opened() []File {
	f.mu.Lock()
	defer f.mu.Unlock()
	var files []File
	for _, name := range slices.Sorted(maps.Keys(f.data)) {
		files = append(files, File{name, f.data[name]})
	}
	return files
}

func (f *Files) read(name string) ([]byte, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	data, done := f.data[name]
	if !done {
		var err error
		data, err = f.open(name)
		if err != nil {
			return nil, err
		}
		f.data[name] = data
	}
	return data, nil
}

// File reads the file that the value names. Its bytes are as on disk, and
// must not be changed.
func (v Value) File() File {
	name := v.Text()
	if v.n == nil || v.Err() != nil {
		return File{}
	}
	data, err := v.r.doc.files.read(name)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		v.Invalid("does not exist", "paths are relative to the scenario file")
	case err != nil:
		v.Invalid("cannot be read", err.Error())
	}
	return File{name, data}
}

// ParseFile returns what parse makes of the file that v names, which later
// readings share: do not change it. Variant stands for whatever else parse
// depends on. An error that is not an [*Error] is placed at v's line.
func ParseFile[T any](v Value, variant string, parse func(File) (T, error)) (parsed T) {
	file := v.File()
	if v.n == nil || v.Err() != nil {
		return parsed
	}
	files, key := v.r.doc.files, [2]string{file.Name, variant}
	files.mu.Lock()
	cached, done := files.parsed[key].(T)
	files.mu.Unlock()
	if done {
		return cached
	}
	parsed, err := parse(file)
	var placed *Error
	switch {
	case errors.As(err, &placed):
		v.Report(placed)
	case err != nil:
		v.Fail(err.Error(), "")
	default:
		files.mu.Lock()
		files.parsed[key] = parsed
		files.mu.Unlock()
	}
	return parsed
}
