package scenarios

import (
	"embed"
	"io/fs"
	"strings"

	"dessim.example/dessim.git/scenarios/internal/config"
)

//go:embed *.toml data
var bundle embed.FS

// BundledPrefix before the name of a scenario, or of a file in one, means the
// one that is part of the program, whatever files there are.
const BundledPrefix = "bundled:"

// A Bundled is a scenario that comes with the program.
type Bundled struct {
	// Name is what [Load] knows it by, and Text the scenario file.
	Name, Title, Text string
}

// Examples lists the bundled scenarios by name.
func Examples() []Bundled {
	var all []Bundled
	for _, name := range bundledNames() {
		data, _ := bundledScenario(name)
		example := Bundled{Name: name, Text: string(data)}
		if doc, err := config.Parse(name, data, nil); err == nil {
			example.Title = doc.Read().Get("title").Text()
		}
		all = append(all, example)
	}
	return all
}

func bundledNames() []string {
	names, _ := fs.Glob(bundle, "*.toml") // the pattern is valid
	for i := range names {
		names[i] = strings.TrimSuffix(names[i], ".toml")
	}
	return names
}

func bundledScenario(name string) ([]byte, error) {
	return bundle.ReadFile(strings.TrimSuffix(strings.TrimPrefix(name, BundledPrefix), ".toml") + ".toml")
}

// withBundled returns Files that reads bundled data, and all else through open.
func withBundled(open func(name string) ([]byte, error)) *config.Files {
	return config.NewFiles(func(name string) ([]byte, error) {
		if inner, ok := strings.CutPrefix(name, BundledPrefix); ok {
			return bundle.ReadFile("data/" + inner)
		}
		return open(name)
	})
}
