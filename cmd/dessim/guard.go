package main

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"dessim.example/dessim.git/internal/files"
	"dessim.example/dessim.git/internal/outdir"
	"dessim.example/dessim.git/scenarios"
)

// A guard keeps the files that a command writes from replacing its inputs, each
// other, or a study's own files, by whatever path or link they are named.
type guard struct {
	inputs []string
	// studies are the command's output directories, which need not exist yet.
	studies []string
	// outputs are the files that are spoken for, and folders the directories.
	outputs, folders []output
}

// An output is a file that is spoken for, with the words that name it to the user.
type output struct {
	// path is free of symbolic links, and info nil for a new file.
	path, name string
	info       os.FileInfo
}

// holds reports whether the other is this file, or lies below it.
func (o output) holds(other output) bool {
	const separator = string(filepath.Separator)
	return o.path != "" && strings.HasPrefix(other.path+separator, o.path+separator) || os.SameFile(o.info, other.info)
}

// reachable returns a path that leads where this one will once its directories
// are made. One that leads somewhere already stays, since /dev/stdout may lead to
// a pipe, which has no other name.
func reachable(path string) string {
	if _, err := os.Stat(path); err == nil {
		return path
	}
	return files.Real(path)
}

func locate(flag, path string) output {
	info, _ := os.Stat(reachable(path))
	return output{files.Real(path), strings.TrimSpace(flag + " " + path), info}
}

func (g *guard) protect(s *scenarios.Scenario) {
	g.inputs = append(g.inputs, (&scenarios.Source{Scenario: s}).Files()...)
}

// reserve speaks for a file to be written, or says why it may not be. A device
// or a pipe holds nothing that could be lost.
func (g *guard) reserve(flag, path string) error {
	file := locate(flag, path)
	switch {
	case path == "":
		return nil
	case file.info != nil && file.info.IsDir():
		return usageError("%s is a directory; name a file", file.name)
	case file.info != nil && !file.info.Mode().IsRegular():
		return nil
	}
	for _, input := range g.inputs {
		if info, _ := os.Stat(input); os.SameFile(file.info, info) {
			return usageError("%s is an input, and was left as it is; name another file", file.name)
		}
	}
	for _, other := range g.outputs {
		if file.holds(other) || other.holds(file) {
			return usageError("%s and %s both name one file; give each its own", other.name, file.name)
		}
	}
	for _, dir := range g.folders {
		if file.holds(dir) {
			return usageError("%s is in the way of %s; name another file", file.name, dir.name)
		}
	}
	g.outputs = append(g.outputs, file)
	return outsideStudies(file.name, path, g.studies...)
}

// reserveData is reserve for what [writeData] writes.
func (g *guard) reserveData(path string) error {
	if path == "-" {
		return nil
	}
	return g.reserve("", path)
}

// reserveStdout speaks for the file, if any, that standard output goes to.
func (g *guard) reserveStdout(cmd *cobra.Command) {
	if watched, ok := cmd.OutOrStdout().(*watchedWriter); ok {
		stdout, _ := watched.to.(*os.File)
		info, _ := stdout.Stat() // nil for no file
		g.outputs = append(g.outputs, output{name: "standard output", info: info})
	}
}

func outsideStudies(name, path string, planned ...string) error {
	if dir := outdir.Owner(path, planned...); dir != "" {
		return usageError("%s belongs to the study in %s; choose another name", name, dir)
	}
	return nil
}
