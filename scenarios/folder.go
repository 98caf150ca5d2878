package scenarios

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/scenarios/internal/config"
)

// These bound the files of one pattern, which are all held in memory.
const maxMatches, maxMatchedBytes = 100_000, 2 << 30

// filesIn returns the Files of a scenario whose paths start from folder.
func filesIn(folder string) *config.Files {
	files := withBundled(func(file string) ([]byte, error) { return text.ReadFile(pathIn(folder, file)) })
	files.Match = func(pattern string) ([]string, error) { return matchIn(folder, pattern) }
	return files
}

// matchIn lists the files of a folder, or those that match the last element of
// a pattern, without the hidden ones.
func matchIn(folder, pattern string) (names []string, err error) {
	dir, base := filepath.Split(pattern)
	switch info, err := os.Stat(pathIn(folder, pattern)); {
	case err == nil && info.IsDir():
		dir, base = pattern, "*"
	case err == nil || !strings.ContainsAny(base, "*?["):
		return []string{pattern}, nil
	}
	entries, err := os.ReadDir(pathIn(folder, dir))
	if err != nil {
		return nil, fmt.Errorf("%w; paths are relative to the scenario file, and only a file's own name may hold *", err)
	}
	var size int64
	for _, entry := range entries {
		if matches, _ := filepath.Match(base, entry.Name()); !matches || strings.HasPrefix(entry.Name(), ".") {
			continue
		}
		name := filepath.Join(dir, entry.Name())
		if info, err := os.Stat(pathIn(folder, name)); err == nil && info.Mode().IsRegular() {
			names, size = append(names, filepath.ToSlash(name)), size+info.Size()
		}
	}
	switch {
	case names == nil:
		return nil, fmt.Errorf("no file matches %q; paths are relative to the scenario file", pattern)
	case len(names) > maxMatches || size > maxMatchedBytes:
		return nil, fmt.Errorf("%q matches over %d files or %d GiB; choose fewer, or gzip them", pattern, maxMatches, maxMatchedBytes>>30)
	}
	return names, nil
}

// pathIn resolves a path that a scenario in dir names.
func pathIn(dir, file string) string {
	if filepath.IsAbs(file) {
		return file
	}
	return filepath.Join(dir, file)
}
