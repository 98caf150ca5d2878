package scenarios

import (
	"context"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"dessim.example/dessim.git/internal/outdir"
	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/internal/text/comment"
	"dessim.example/dessim.git/scenarios/formats"
	"dessim.example/dessim.git/scenarios/internal/campaign"
	"dessim.example/dessim.git/scenarios/internal/catalog"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/history"
	"dessim.example/dessim.git/scenarios/result"
)

// FitOptions adjust [Fit].
type FitOptions struct {
	// Overrides are as in [Load]. For a log they set the keys of a scenario that
	// has only [history], as in "history.time_zone=Europe/Berlin".
	Overrides []string
	// Workers is how many goroutines may work out the model's downtime; 0 means one.
	Workers int
}

// Fit fits failure laws to a log. name is a scenario with a [history] table, as
// for [Load], or else a log, or a folder or pattern of logs or snapshots. With a
// sweep it fits the first point. A mistake in any of them is an [*Error].
func Fit(ctx context.Context, name string, o FitOptions) (*result.Fit, error) {
	doc, folder, err := historyDocument(name)
	if err == nil {
		doc, err = doc.Set(o.Overrides...)
	}
	if err != nil {
		return nil, err
	}
	sweep, err := doc.InSeconds(catalog.InSeconds()...).Sweep()
	if err == nil {
		doc, err = sweep.Point(0)
	}
	if err != nil {
		return nil, err
	}
	// What the scenario asks has no bearing on the fit, and may need laws that the log lacks.
	p, err := study.Read(doc.Without("measures", "checks", "published", "uncertainty"), modelsToFit(doc), study.Custom{})
	if err != nil {
		return nil, err
	}
	f, err := history.Describe(ctx, p, max(1, o.Workers))
	if err != nil {
		return nil, err
	}
	f.Format, f.Version, f.Title, f.Warnings, f.Paths = result.Format, Version, p.Root.Get("title").Text(), p.Warnings, []string{name}
	f.Words = result.Words{Description: comment.Description(doc.Source()), Overrides: o.Overrides}
	for _, file := range doc.Files().Opened() {
		f.Inputs, f.Paths = append(f.Inputs, result.Input{File: file.Name, SHA256: file.SHA256()}), append(f.Paths, pathIn(folder, file.Name))
	}
	f.Notes = noteFirstPoint(f.Notes, sweep)
	return f, nil
}

// modelsToFit returns all the models or, if there is no network, the history
// alone, with the others' tables allowed and unread.
func modelsToFit(doc *config.Document) []study.Model {
	if doc.Read().Has("network") {
		return catalog.Models
	}
	models := []study.Model{{Read: history.Model.Read}}
	for _, m := range catalog.Models {
		models = append(models, study.Model{Tables: m.Tables})
	}
	return models
}

var historyTable = regexp.MustCompile(`(?m)^[ \t]*(?:\[[ \t]*history[ \t]*\]|history[ \t]*(?:\.\w+[ \t]*=|=[ \t]*\{))`)

// historyDocument returns the scenario of that name, or else one that names it
// as its log, with the folder that its paths start from.
func historyDocument(name string) (doc *config.Document, folder string, err error) {
	data, err := text.ReadFile(name)
	info, _ := os.Stat(name)
	bundled, notBundled := bundledScenario(name)
	key := "file"
	switch {
	case err == nil:
	case notBundled == nil:
		doc, err = config.Parse(name, bundled, filesIn("."))
		return doc, ".", err
	case strings.HasPrefix(name, BundledPrefix):
	case info != nil && info.IsDir(), info == nil && strings.ContainsAny(name, "*?["):
		if holdsSnapshots(name) {
			key = "snapshots"
		}
	default:
		return nil, "", unreadable(name, err)
	}
	if head, _ := text.Decode(data[:min(len(data), 1<<18)]); err == nil && (isScenario(name, data) || historyTable.Match(head)) {
		folder = filepath.Dir(name)
		if m, err := campaign.ReadManifest(folder); err == nil && filepath.Base(name) == outdir.Scenario {
			folder = m.Folder(folder)
		}
		doc, err = config.Parse(name, data, filesIn(folder))
		return doc, folder, err
	}
	files := filesIn(".")
	if err == nil { // a pipe can be read only once
		files = withBundled(func(file string) ([]byte, error) {
			if file == name {
				return data, nil
			}
			return text.ReadFile(file)
		})
	}
	doc, err = config.Parse(name, nil, files)
	if err == nil {
		doc, err = doc.With("history."+key, name)
	}
	return doc, ".", err
}

// holdsSnapshots reports whether the first of some files is a network. A table
// is one only if it has no column of dates, as a log of links' outages has.
func holdsSnapshots(pattern string) bool {
	names, err := matchIn(".", pattern)
	if err != nil {
		return false
	}
	data, _ := text.ReadFile(names[0])
	_, report, err := formats.Read(names[0], data, formats.Options{KeepOffline: true})
	return err == nil && (!slices.Contains([]string{"csv", "json-list"}, report.Format) || !history.IsLog(config.File{Name: filepath.Base(names[0]), Data: data}))
}
