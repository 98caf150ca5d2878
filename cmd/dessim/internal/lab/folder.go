package lab

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"dessim.example/dessim.git/cmd/dessim/internal/lab/engine"
	"dessim.example/dessim.git/internal/text"
)

// ReadLessons reads the TOML files in a folder, or none if that is "".
func ReadLessons(folder string) ([]engine.File, error) {
	if folder == "" {
		return nil, nil
	}
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, fmt.Errorf("%w; name a folder of .toml files", err)
	}
	var files []engine.File
	for _, entry := range entries {
		name, extension := entry.Name(), filepath.Ext(entry.Name())
		// Editors and archivers leave hidden files beside the real ones.
		if entry.IsDir() || strings.HasPrefix(name, ".") || !strings.EqualFold(extension, ".toml") {
			continue
		}
		data, err := text.ReadFile(filepath.Join(folder, name))
		if err != nil {
			return nil, fmt.Errorf("the lesson %s cannot be read: %w", name, err)
		}
		files = append(files, engine.File{Name: strings.TrimSuffix(name, extension), Data: data})
	}
	return files, nil
}
