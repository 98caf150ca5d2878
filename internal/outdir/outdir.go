// Package outdir names the entries of a study's output directory, for the code
// that writes them and for the code that must leave them alone.
package outdir

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"dessim.example/dessim.git/internal/files"
)

// The entries of an output directory.
const (
	Manifest = "manifest.json"
	// Spare is a copy of the manifest, for when that is damaged.
	Spare = ".manifest.json"
	// Scenario is the scenario with its overrides applied.
	Scenario = "resolved.toml"
	Work     = "work"
	Slurm    = "slurm"

	ResultsJSON = "results.json"
	ResultsCSV  = "results.csv"
	RawCSV      = "raw.csv"
)

// Results lists the files that appear when the study is complete, and Reserved
// all the entries that come after the manifests.
var (
	Results  = []string{ResultsJSON, ResultsCSV, RawCSV}
	Reserved = append([]string{Scenario, Work, Slurm}, Results...)
)

// owns reports whether an entry of this name is a study's. Results that were set
// aside have a prefix. Case is ignored, as some file systems do.
func owns(name string) bool {
	name = strings.ToLower(name)
	setAside := strings.HasPrefix(name, "to-precision-") || strings.IndexAny(name, "0123456789") == 0
	return name == Manifest || name == Spare || slices.Contains(Reserved, name) ||
		setAside && slices.ContainsFunc(Results, func(result string) bool { return strings.HasSuffix(name, "-"+result) })
}

// Owner returns the output directory that path is or would be an entry of, or "".
// It finds any study that the path leads into. The planned directories count as
// studies even before they exist, and also own the hard links to their files.
func Owner(path string, planned ...string) string {
	for entry := files.Real(path); entry != filepath.Dir(entry); entry = filepath.Dir(entry) {
		dir := filepath.Dir(entry)
		isDir := func(other string) bool { return files.Same(dir, other) }
		begun := files.Exists(filepath.Join(dir, Scenario)) && files.Exists(filepath.Join(dir, Manifest))
		if owns(filepath.Base(entry)) && (begun || slices.ContainsFunc(planned, isDir)) {
			return dir
		}
	}
	file, err := os.Stat(files.Real(path))
	for _, dir := range planned {
		if err == nil && holds(dir, file, owns) {
			return dir
		}
	}
	return ""
}

// holds reports whether one of dir's chosen entries is the file, or has it.
func holds(dir string, file os.FileInfo, chosen func(name string) bool) bool {
	entries, _ := os.ReadDir(dir) // none before the study starts
	return slices.ContainsFunc(entries, func(e os.DirEntry) bool {
		entry := filepath.Join(dir, e.Name())
		info, _ := os.Stat(entry)
		return chosen(e.Name()) && (os.SameFile(info, file) || e.IsDir() && holds(entry, file, func(string) bool { return true }))
	})
}
