package config

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io/fs"
	"maps"
	"slices"
	"sync"

	"dessim.example/dessim.git/internal/text/table"
)

// Files opens the files that a scenario names. Each is read once, so that all
// points of a sweep see the same bytes, which are those that are hashed.
type Files struct {
	open func(name string) ([]byte, error)
	// Match, if set, lists the files that a pattern or a folder's name stands
	// for, and returns a file's own name as it is. See [Value.Files].
	Match func(pattern string) ([]string, error)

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
func (v Value) File() File { return v.file(v.Text()) }

func (v Value) file(name string) File {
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

// Files reads those that the value names: a file, a folder, or a pattern such
// as "maps/*.json". They come in the order of their names.
func (v Value) Files() (files []File) {
	names := []string{v.Text()}
	if match := v.r.doc.files.Match; match != nil && v.n != nil {
		names = Once(v, [2]string{names[0], "matches"}, func() ([]string, error) { return match(names[0]) })
	}
	for _, name := range names {
		files = append(files, v.file(name))
	}
	return files
}

// ParseFile returns what parse makes of the file that v names, as [Once] does.
// Variant stands for whatever else parse depends on.
func ParseFile[T any](v Value, variant string, parse func(File) (T, error)) (parsed T) {
	file := v.File()
	if v.n == nil {
		return parsed
	}
	return Once(v, [2]string{file.Name, variant}, func() (T, error) { return parse(file) })
}

// Once returns what compute gave when any reading first asked with this key.
// Later readings share it: do not change it. An error that is not an [*Error]
// is placed at v's line.
func Once[T any](v Value, key [2]string, compute func() (T, error)) (computed T) {
	if v.Err() != nil {
		return computed
	}
	files := v.r.doc.files
	files.mu.Lock()
	cached, done := files.parsed[key].(T)
	files.mu.Unlock()
	if done {
		return cached
	}
	computed, err := compute()
	var placed *Error
	switch {
	case errors.As(err, &placed):
		v.Report(placed)
	case err != nil:
		v.Fail(err.Error(), "")
	default:
		files.mu.Lock()
		files.parsed[key] = computed
		files.mu.Unlock()
	}
	return computed
}

// Place puts an error of package table into the file, and returns any other as it is.
func (f File) Place(err error) error {
	if fault, ok := errors.AsType[*table.Error](err); ok {
		return &Error{f.Name, fault.Line, fault.Problem, fault.Remedy}
	}
	return err
}
