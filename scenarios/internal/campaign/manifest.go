package campaign

import (
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"dessim.example/dessim.git/internal/files"
	"dessim.example/dessim.git/internal/outdir"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/result"
)

// directoryFormat is the version of the output directory's layout.
const directoryFormat = 1

// A Manifest says which study an output directory holds.
type Manifest struct {
	Format  int    `json:"format"`
	Version string `json:"version"`
	// Study is a hash of all that decides the results, but for Effort.
	Study string `json:"study"`
	// Program names a Go program's additions, if there are any. Additions
	// outlines them, and Build is the [Build] that did the work.
	Program   string         `json:"program,omitempty"`
	Additions string         `json:"additions,omitempty"`
	Build     string         `json:"build,omitempty"`
	Title     string         `json:"title"`
	Seed      int64          `json:"seed"`
	Points    int            `json:"points"`
	Inputs    []result.Input `json:"inputs"`
	// Folders are where the scenario's paths start from: relative to the
	// output directory, and then absolute. The inputs are not copied, since
	// network files may hold their owners' addresses.
	Folders []string `json:"folders"`
	Effort  Effort   `json:"effort"`
	// Accept is the scenario's list of accepted warnings.
	Accept []string `json:"accept,omitempty"`
	// Shards is 0 until the study is split.
	Shards   int    `json:"shards"`
	Scenario string `json:"scenario"`
	// Words keep for figures and pages what the comments said, which Scenario lacks.
	Words *result.Words `json:"words,omitempty"`
	// InSeconds has the tables under which its sweep counts in seconds by default.
	InSeconds []string `json:"in_seconds,omitempty"`
	// Earlier lists what the study was before points were added, oldest first.
	Earlier  []Stage `json:"earlier,omitempty"`
	Checksum string  `json:"checksum"`
}

// Effort is how much work a study asks for. Raising it extends the study.
type Effort struct {
	Replications int64   `json:"replications"`
	Precision    float64 `json:"precision"`
	MaxEvents    int64   `json:"max_events"`
	Memory       int64   `json:"memory"`
	Raw          bool    `json:"raw"`
}

// lowered names a key that asks for less than before, or returns "".
func (e Effort) lowered(before Effort) string {
	switch {
	case e.Replications < before.Replications:
		return fmt.Sprintf("run.replications = %d", before.Replications)
	case e.Precision > before.Precision:
		return fmt.Sprintf("run.precision = %g", before.Precision)
	case e.MaxEvents < before.MaxEvents:
		return "a higher run.max_events"
	case e.Memory < before.Memory:
		return fmt.Sprintf("run.memory = %d", before.Memory)
	}
	return ""
}

func (e Effort) key() string {
	return fmt.Sprintf("%d %g %d %d %t", e.Replications, e.Precision, e.MaxEvents, e.Memory, e.Raw)
}

var errDamaged = errors.New("is damaged, or is not dessim's")

// ReadManifest returns a directory's manifest, from the spare copy if it is
// damaged. The error is [fs.ErrNotExist] if it has none.
func ReadManifest(dir string) (Manifest, error) {
	m, err := readManifest(dir, outdir.Manifest)
	if errors.Is(err, errDamaged) {
		return readSpare(dir, err)
	}
	return m, err
}

// readSpare returns the spare manifest or, if there is none, the given error.
func readSpare(dir string, otherwise error) (Manifest, error) {
	m, err := readManifest(dir, outdir.Spare)
	if errors.Is(err, fs.ErrNotExist) {
		return m, otherwise
	}
	return m, err
}

func readManifest(dir, name string) (Manifest, error) {
	var m Manifest
	path := filepath.Join(dir, name)
	data, err := os.ReadFile(path)
	if err != nil {
		return m, err
	}
	err = json.Unmarshal(data, &m)
	if err == nil && m.Format > directoryFormat && !m.soundAs(directoryFormat) {
		return m, refuse(dir, fmt.Sprintf("it was written by dessim %s, in a newer format", m.Version), "use that version or a later one")
	}
	// The manifests of 0.1.0 have no checksum, and a program's may lose its build.
	unchecked := m.Checksum == "" || m.Program != "" && m.Build == ""
	if err != nil || m.Study == "" || m.Points < 1 || m.Shards < 0 || m.Shards > MaxShards || !unchecked && !m.soundAs(m.Format) {
		return Manifest{}, fmt.Errorf("%s %w; if this is a study's directory, run the study again with it as --out, which keeps the work done", path, errDamaged)
	}
	return m.withNames(unescaped), nil
}

// withNames returns m with another spelling of the names that come from a file
// system or a program. They may be any bytes, and JSON holds only UTF-8.
func (m Manifest) withNames(spell func(string) string) Manifest {
	m.Program, m.Additions = spell(m.Program), spell(m.Additions)
	m.Folders, m.Inputs = slices.Clone(m.Folders), slices.Clone(m.Inputs)
	for i, folder := range m.Folders {
		m.Folders[i] = spell(folder)
	}
	for i, input := range m.Inputs {
		m.Inputs[i].File = spell(input.File)
	}
	return m
}

// escaped quotes a name as Go does, if it is not UTF-8.
func escaped(name string) string {
	if utf8.ValidString(name) {
		return name
	}
	return strconv.Quote(name)
}

func unescaped(stored string) string {
	name, err := strconv.Unquote(stored)
	if err != nil || utf8.ValidString(name) {
		return stored
	}
	return name
}

// soundAs reports whether the checksum would hold with this format.
func (m Manifest) soundAs(format int) bool {
	m.Format = format
	return m.Checksum == m.checksum()
}

// checksum leaves out the version, which each journal states for itself.
func (m Manifest) checksum() string {
	m.Checksum, m.Version = "", ""
	data, _ := json.Marshal(m) // strings and finite numbers always marshal
	return fmt.Sprintf("%08x", crc32.ChecksumIEEE(data))
}

func refuse(dir, problem, remedy string) error {
	return &config.Error{File: dir, Problem: problem, Remedy: remedy}
}

func (m Manifest) encode() string {
	m = m.withNames(escaped)
	m.Checksum = m.checksum()
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(m) // as in checksum
	return text.String()
}

// Folder returns the folder that the stored scenario's paths start from.
func (m Manifest) Folder(dir string) string {
	first := dir
	for i, folder := range m.Folders {
		folder = filepath.FromSlash(folder)
		if !filepath.IsAbs(folder) {
			folder = filepath.Join(files.Real(dir), folder)
		}
		if i == 0 {
			first = folder
		}
		if !slices.ContainsFunc(m.Inputs, func(in result.Input) bool {
			return filepath.IsLocal(in.File) && !files.Exists(filepath.Join(folder, in.File))
		}) && files.Exists(folder) {
			return folder
		}
	}
	return first
}
