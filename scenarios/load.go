// Package scenarios loads scenario files and runs them, as the dessim command
// does. The bundled scenarios live here too.
package scenarios

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"

	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/scenarios/formats"
	"dessim.example/dessim.git/scenarios/internal/campaign"
	"dessim.example/dessim.git/scenarios/internal/catalog"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/result"
)

// An Error is a mistake that the author of a scenario can fix. Its fields are
// File, Line, Problem and Remedy.
type Error = config.Error

// A Scenario is a checked scenario file. It is safe for concurrent use.
type Scenario struct {
	doc   *config.Document
	sweep *config.Sweep
	// first is the first point, which is often the only one, and may have
	// taken long to read.
	first    *study.Point
	maxParts int
	folder   string
}

// Load reads the scenario file at a path or, if there is none, the bundled
// scenario of that name. Each override is KEY=VALUE, as for the --set flag.
//
// Every point of a sweep is checked. Any error is an [*Error].
func Load(name string, overrides ...string) (*Scenario, error) {
	data, err := text.ReadFile(name)
	if err != nil {
		// A results directory may well be named after the bundled scenario.
		bundled, missing := bundledScenario(name)
		if missing != nil {
			return nil, unreadable(name, err)
		}
		data = bundled
	}
	s, loadErr := loadFrom(name, data, folderOf(name), overrides)
	if loadErr != nil && err == nil && !isScenario(name, data) {
		if _, _, notNetwork := formats.Read(name, data, formats.Options{}); notNetwork == nil {
			return nil, &Error{File: name, Problem: "this is a network file, not a scenario", Remedy: "start a scenario for it with dessim init"}
		}
	}
	return s, loadErr
}

// loadFrom reads a scenario whose paths start from folder.
func loadFrom(name string, data []byte, folder string, overrides []string) (*Scenario, error) {
	files := withBundled(func(file string) ([]byte, error) { return text.ReadFile(pathIn(folder, file)) })
	s, err := load(name, data, files, overrides, limits{points: config.MaxPoints})
	if err == nil {
		s.folder = folder
	}
	return s, err
}

func unreadable(name string, err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		remedy := "dessim examples lists the bundled ones"
		if near := text.Nearest(name, bundledNames()); near != "" {
			remedy = "did you mean " + near + "?"
		}
		return &Error{File: name, Problem: "there is no such file or bundled scenario", Remedy: remedy}
	}
	return unreadableFile(name, err, "name a scenario file")
}

// Sandbox is [Load] for scenario text that cannot be trusted with this
// machine. It opens no file but the bundled ones, and refuses more than 20,000
// nodes or links, or 200 points.
func Sandbox(name string, source []byte, overrides ...string) (*Scenario, error) {
	files := withBundled(func(string) ([]byte, error) {
		return nil, errors.New("only bundled files can be opened here")
	})
	return load(name, source, files, overrides, limits{parts: 20_000, points: 200})
}

type limits struct{ parts, points int }

func load(name string, data []byte, files *config.Files, overrides []string, most limits) (*Scenario, error) {
	doc, err := config.Parse(name, data, files)
	for _, override := range overrides {
		if err == nil {
			doc, err = doc.Set(override)
		}
	}
	if err != nil {
		return nil, err
	}
	s := &Scenario{doc: doc, maxParts: most.parts}
	s.sweep, err = doc.Sweep()
	if err != nil {
		return nil, err
	}
	if s.sweep.Len() > most.points {
		return nil, doc.Read().Get("sweep").Mistake(fmt.Sprintf("the sweep has %d points, over the limit of %d", s.sweep.Len(), most.points), "use fewer values")
	}
	for i := range s.sweep.Len() {
		p, err := s.point(i, study.Custom{})
		if err != nil {
			return nil, err
		}
		if i == 0 {
			s.first = p
		}
	}
	return s, nil
}

// point reads point i of the sweep.
func (s *Scenario) point(i int, custom study.Custom) (*study.Point, error) {
	if i == 0 && s.first != nil && custom.Process == nil && custom.Up == nil {
		return s.first.Again(), nil
	}
	doc, err := s.sweep.Point(i)
	if err != nil {
		return nil, err
	}
	custom.MaxParts = s.maxParts
	p, err := study.Read(doc, catalog.Models, custom)
	return p, s.atPoint(i, err)
}

// atPoint says in a mistake which point of a sweep it belongs to.
func (s *Scenario) atPoint(i int, err error) error {
	if mistake := (*Error)(nil); errors.As(err, &mistake) && s.sweep.Len() > 1 {
		placed := *mistake
		placed.Problem += " (at the point " + s.sweep.Describe(i) + ")"
		return &placed
	}
	return err
}

// Points returns the number of points in the scenario's sweep: 1 if none.
func (s *Scenario) Points() int { return s.sweep.Len() }

// Measures defines every measure that a scenario can ask for.
func Measures() []result.Measure {
	var all []result.Measure
	for _, m := range catalog.Measures() {
		all = append(all, m.Describe())
	}
	return all
}

// folderOf returns where the paths in a scenario file start from. For the
// copy in an output directory, that is where the original's did.
func folderOf(name string) string {
	dir := filepath.Dir(name)
	if filepath.Base(name) == campaign.ScenarioFile {
		if m, err := campaign.ReadManifest(dir); err == nil {
			return m.Folder(dir)
		}
	}
	return dir
}

// pathIn resolves a path that a scenario in dir names.
func pathIn(dir, file string) string {
	if filepath.IsAbs(file) {
		return file
	}
	return filepath.Join(dir, file)
}
