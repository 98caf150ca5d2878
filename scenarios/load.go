// Package scenarios loads scenario files and runs them, as the dessim command
// does. The bundled scenarios live here too.
package scenarios

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"

	"dessim.example/dessim.git/internal/interrupt"
	"dessim.example/dessim.git/internal/outdir"
	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/scenarios/formats"
	"dessim.example/dessim.git/scenarios/internal/campaign"
	"dessim.example/dessim.git/scenarios/internal/catalog"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/planning"
	"dessim.example/dessim.git/scenarios/internal/tables/uncertainty"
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
	about    *about // a pointer, which keeps the type comparable
	maxParts int
	folder   string
	// added holds a program's additions, or is nil.
	added *Options
}

// Load reads the scenario file at a path or, if there is none, the bundled
// scenario of that name. Each override is KEY=VALUE, as for the --set flag.
//
// Every point of a sweep is checked. Any error is an [*Error].
func Load(name string, overrides ...string) (*Scenario, error) {
	return loadNamed(context.Background(), name, overrides, nil)
}

func loadNamed(ctx context.Context, name string, overrides []string, added *Options) (*Scenario, error) {
	data, err := text.ReadFile(name)
	if err != nil {
		// A results directory may well be named after the bundled scenario.
		bundled, missing := bundledScenario(name)
		if missing != nil {
			return nil, unreadable(name, err)
		}
		data = bundled
	}
	s, loadErr := loadFile(ctx, name, data, overrides, added)
	if loadErr != nil && err == nil && !isScenario(name, data) {
		if _, _, notNetwork := formats.Read(name, data, formats.Options{}); notNetwork == nil {
			return nil, &Error{File: name, Problem: "this is a network file, not a scenario", Remedy: "start a scenario for it with dessim init"}
		}
	}
	return s, loadErr
}

// loadFile reads a scenario whose paths start from its own folder. The copy in
// an output directory has the original's folder, and needs the same additions.
func loadFile(ctx context.Context, name string, data []byte, overrides []string, added *Options) (*Scenario, error) {
	folder := filepath.Dir(name)
	if filepath.Base(name) != outdir.Scenario {
		return loadFrom(ctx, name, data, folder, overrides, added)
	}
	m, err := campaign.ReadManifest(folder)
	if err != nil {
		return loadFrom(ctx, name, data, folder, overrides, added)
	}
	if m.Program != "" && added == nil {
		return nil, m.Admits(folder, "")
	}
	s, err := loadFrom(ctx, name, data, m.Folder(folder), overrides, added)
	if mistake, ok := errors.AsType[*Error](err); ok {
		mistake.Remedy += m.RestoreHint(folder)
	}
	if err == nil {
		s.about.stored = m.Words
	}
	return s, err
}

// loadFrom reads a scenario whose paths start from folder.
func loadFrom(ctx context.Context, name string, data []byte, folder string, overrides []string, added *Options) (*Scenario, error) {
	s, err := load(ctx, name, data, filesIn(folder), overrides, limits{points: config.MaxPoints}, added)
	if err == nil {
		s.folder = folder
	}
	return s, err
}

const nameAScenario = "name a scenario file"

func unreadable(name string, err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		remedy := "dessim examples lists the bundled ones"
		if near := text.Nearest(name, bundledNames()); near != "" {
			remedy = "did you mean " + near + "?"
		}
		return &Error{File: name, Problem: "there is no such file or bundled scenario", Remedy: remedy}
	}
	return unreadableFile(name, err, nameAScenario)
}

// Sandbox is [Load] for scenario text that cannot be trusted with this
// machine. It opens no file but the bundled ones, and refuses more than 20,000
// nodes or links, or 200 points.
func Sandbox(name string, source []byte, overrides ...string) (*Scenario, error) {
	files := withBundled(func(string) ([]byte, error) {
		return nil, errors.New("only bundled files can be opened here, so write what it holds into the scenario, or use dessim run")
	})
	return load(context.Background(), name, source, files, overrides, limits{parts: 20_000, points: 200}, nil)
}

type limits struct{ parts, points int }

func load(ctx context.Context, name string, data []byte, files *config.Files, overrides []string, most limits, added *Options) (*Scenario, error) {
	doc, err := config.Parse(name, data, files)
	if err == nil {
		doc, err = doc.Set(overrides...)
	}
	if err != nil {
		return nil, err
	}
	doc = doc.InSeconds(catalog.InSeconds()...)
	s := &Scenario{doc: doc, maxParts: most.parts, added: added}
	s.sweep, err = doc.Sweep()
	if err != nil {
		return nil, err
	}
	if s.sweep.Len() > most.points {
		return nil, doc.Read().Get("sweep").Mistake(fmt.Sprintf("the sweep has %d points, over the limit of %d", s.sweep.Len(), most.points), "use fewer values")
	}
	if err := s.check(ctx, slices.Clone(overrides)); err != nil {
		return nil, err
	}
	return s, nil
}

// check reads every point, so that a mistake at the last does not wait for the
// work on the others. It keeps the first.
func (s *Scenario) check(ctx context.Context, overrides []string) error {
	for i := range s.sweep.Len() {
		if i > 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		p, err := s.point(i)
		if err != nil {
			return err
		}
		if err := s.atPoint(i, s.checkChanges(i, p)); err != nil {
			return err
		}
		if i == 0 {
			s.first, s.about = p, newAbout(p, overrides)
		} else {
			s.about.narrow(p)
		}
		s.about.add(p, s.sweep.Keys())
		progress.Report(ctx, float64(i+1)/float64(s.sweep.Len()))
	}
	return nil
}

// checkChanges reads a point with the keys that its uncertain inputs change.
// Options are tried at the first point, and at the others by a plan.
func (s *Scenario) checkChanges(i int, p *study.Point) error {
	if err := uncertainty.Check(p, s.read); err != nil || i > 0 {
		return err
	}
	return planning.CheckOptions(p, s.read)
}

// point reads point i of the sweep.
func (s *Scenario) point(i int) (*study.Point, error) {
	if i == 0 && s.first != nil {
		return s.first.Again(), nil
	}
	doc, err := s.sweep.Point(i)
	if err != nil {
		return nil, err
	}
	p, err := s.read(doc)
	return p, s.atPoint(i, err)
}

// pointUnless is point for a run, which need not wait for it once ctx has ended.
func (s *Scenario) pointUnless(ctx context.Context, i int) (*study.Point, error) {
	if i == 0 {
		return s.point(i) // it has been read, and even an interrupted run has its rows
	}
	return unlessEnded(ctx, s, func() (*study.Point, error) { return s.point(i) })
}

// unlessEnded does work that changes nothing, and whose passes over a large network
// look at no context. If ctx ends first, the work is left to end by itself.
func unlessEnded[T any](ctx context.Context, s *Scenario, work func() (*T, error)) (*T, error) {
	const quickParts = 10_000
	// A program's own code must not be called after its call has returned.
	if net := s.first.Network; s.added != nil || len(net.Nodes)+len(net.Links) < quickParts {
		return work()
	}
	return interrupt.Unless(ctx, work)
}

func (s *Scenario) read(doc *config.Document) (*study.Point, error) {
	return study.Read(doc, s.models(), study.Custom{MaxParts: s.maxParts})
}

// atPoint says in a mistake which point of a sweep it belongs to.
func (s *Scenario) atPoint(i int, err error) error {
	if mistake, ok := errors.AsType[*Error](err); ok && s.sweep.Len() > 1 {
		placed := *mistake
		placed.Problem += " (at the point " + s.sweep.Describe(i) + ")"
		return &placed
	}
	return err
}

// Points returns the number of points in the scenario's sweep: 1 if none.
func (s *Scenario) Points() int { return s.sweep.Len() }

// TOML returns the scenario as a file, with its overrides and no comments.
func (s *Scenario) TOML() string { return s.doc.TOML() }
