package scenarios

import (
	"embed"
	"io/fs"
	"strings"

	"dessim.example/dessim.git/internal/config"
)

//go:embed *.toml data
var bundle embed.FS

// bundledPrefix starts the name of a data file that is part of the program.
const bundledPrefix = "bundled:"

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
	return bundle.ReadFile(strings.TrimSuffix(name, ".toml") + ".toml")
}

// withBundled returns Files that reads bundled data, and all else through open.
func withBundled(open func(name string) ([]byte, error)) *config.Files {
	return config.NewFiles(func(name string) ([]byte, error) {
		if inner, ok := strings.CutPrefix(name, bundledPrefix); ok {
			return bundle.ReadFile("data/" + inner)
		}
		return open(name)
	})
}
