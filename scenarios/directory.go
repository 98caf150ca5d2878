package scenarios

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"

	"dessim.example/dessim.git/internal/outdir"
	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/scenarios/internal/campaign"
	"dessim.example/dessim.git/scenarios/internal/catalog"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/program"
	"dessim.example/dessim.git/scenarios/internal/tables/uncertainty"
	"dessim.example/dessim.git/scenarios/result"
	"dessim.example/dessim.git/sim"
)

// manifest describes the scenario as a study in an output directory.
func (s *Scenario) manifest(o Options) (campaign.Manifest, error) {
	switch {
	case s.added != nil && s.added.Identity == "":
		return campaign.Manifest{}, &Error{Problem: "an output directory must record whose process, up-rule or measures its work is", Remedy: "name them in Options.Identity"}
	case o.Out == "":
		return campaign.Manifest{}, &Error{Problem: "shards and raw values need an output directory", Remedy: "add --out DIR"}
	case o.Shards < 0 || o.Shards > campaign.MaxShards || o.Shard < 0 || o.Shard > o.Shards:
		return campaign.Manifest{}, &Error{Problem: fmt.Sprintf("there is no shard %d of %d", o.Shard, o.Shards), Remedy: fmt.Sprintf("number them from 1, and use at most %d", campaign.MaxShards)}
	}
	doc, run := s.document(), s.first.Run
	m := campaign.Manifest{
		Version: Version, Title: doc.Title, Seed: doc.Seed, Points: s.Points(),
		Inputs: doc.Inputs, Shards: o.Shards, Scenario: s.doc.TOML(), Words: &doc.Words, InSeconds: catalog.InSeconds(),
		Effort: campaign.Effort{Replications: run.Replications, Precision: run.Precision, MaxEvents: run.MaxEvents, Memory: cmp.Or(run.Memory, study.DefaultMemory), Raw: o.Raw},
	}
	for _, code := range s.doc.Read().Get("accept").List() {
		m.Accept = append(m.Accept, code.Text())
	}
	decisive := []any{campaign.Essence(s.doc).Without("seed").Plain(), doc.Swept, doc.Seed, doc.Inputs}
	if s.added != nil {
		build, err := campaign.Build()
		if err != nil {
			return m, err
		}
		m.Program, m.Additions, m.Build = s.added.Identity, program.Outline(s.first), build
		decisive = append(decisive, m.Program, m.Additions)
	}
	identity, err := json.Marshal(decisive)
	sum := sha256.Sum256(identity)
	m.Study = hex.EncodeToString(sum[:])
	return m, err
}

// runStored is [Run] with an output directory.
func (s *Scenario) runStored(ctx context.Context, o Options) (doc *result.Document, err error) {
	m, err := s.manifest(o)
	if err != nil {
		return nil, err
	}
	if o.Shards > 0 && o.Shard == 0 {
		return nil, &Error{Problem: fmt.Sprintf("there is no shard 0 of %d", o.Shards), Remedy: "number them from 1"}
	}
	dir, err := campaign.Open(o.Out, s.folder, m, o.Shard)
	if err != nil {
		return nil, err
	}
	defer func() { err = cmp.Or(err, dir.Close()) }()
	for _, note := range dir.Notes {
		fmt.Fprintln(o.log(), note)
	}
	st := stored{s, o, dir, false}
	if o.Shard == 0 {
		return st.complete(ctx)
	}
	doc, err = s.run(ctx, o, st.evaluateShare)
	if err != nil {
		return doc, err
	}
	doc.Notes = append(doc.Notes, fmt.Sprintf("This is shard %d of %d, with only the points that it did whole. dessim merge joins the shards.", o.Shard, o.Shards))
	return doc, dir.Finish()
}

// Merge joins the shards in an output directory, and writes and returns the
// results that one process would have given. If work is missing, damaged or
// from another scenario or version, the error says what to rerun. A study with
// a program's additions needs the same in o.
func Merge(ctx context.Context, out string, o Options) (doc *result.Document, err error) {
	m, err := campaign.ReadManifest(out)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, &Error{File: out, Problem: "this is not an output directory", Remedy: "name the one that was given to --out"}
	} else if err != nil {
		return nil, err
	}
	added, name := o.additions(), ""
	if added != nil {
		name = added.Identity
	}
	if err := m.Admits(out, name); err != nil {
		return nil, err
	}
	if m.Checksum != "" { // without one, it may be the manifest that is damaged
		if err := m.Restore(out); err != nil {
			return nil, err
		}
	}
	dir, err := campaign.OpenFinished(out, m)
	if err != nil {
		return nil, err
	}
	defer func() { err = cmp.Or(err, dir.Close()) }()
	s, err := loadFrom(ctx, filepath.Join(out, outdir.Scenario), []byte(m.Scenario), m.Folder(out), nil, added)
	if err != nil {
		return nil, err
	}
	s.about.stored = m.Words
	now, err := s.manifest(Options{Out: out})
	if err == nil {
		_, err = campaign.Reconcile(out, now) // an input may have changed
	}
	if err != nil {
		return nil, err
	}
	return stored{s, Options{Workers: o.Workers, Progress: o.Progress}, dir, true}.complete(ctx)
}

// stored is a scenario with its open output directory.
type stored struct {
	*Scenario
	o   Options
	dir *campaign.Directory
	// merging says that all simulation must come from the directory.
	merging bool
}

// complete does whatever work is left, and writes the results.
func (s stored) complete(ctx context.Context) (*result.Document, error) {
	doc, err := s.run(ctx, s.o, s.evaluateWhole)
	if err != nil {
		return doc, err
	}
	doc.Version = s.dir.Version
	err = s.dir.Finish()
	if err == nil && s.dir.Effort.Raw {
		err = s.dir.Write(outdir.RawCSV, func(w io.Writer) error { return s.writeRaw(ctx, w) })
	}
	if err == nil {
		err = s.dir.Write(outdir.ResultsCSV, func(w io.Writer) error { return report.CSV(w, doc) })
	}
	if err == nil {
		err = s.dir.Write(outdir.ResultsJSON, func(w io.Writer) error { return report.JSON(w, doc) })
	}
	return doc, err
}

func (s stored) withStore(i int, how study.Options) study.Options {
	how.Store, how.StoredOnly = s.dir.Store(i), s.merging
	if s.dir.Effort.Raw {
		how.Raw = func(int64, *study.Row, study.Sample) {} // stored now, written at the end
	}
	return how
}

func (s stored) evaluateWhole(ctx context.Context, i int, how study.Options) (campaign.Point, error) {
	if p, ok := s.dir.Point(i); ok {
		s.label(i, &p)
		return p, nil
	}
	p, err := s.evaluate(ctx, i, s.withStore(i, how))
	if _, lacking := errors.AsType[*study.NotStoredError](err); lacking {
		return p, fmt.Errorf("%s lacks part of point %d; finish it with: %s", s.dir.Path, i+1, s.dir.Rerun(s.dir.Path, 0))
	} else if err != nil {
		return p, err
	}
	return p, s.dir.Keep(i, p)
}

// wholePoints is the number of points for each shard at which whole points
// spread well enough, and splitting them would only fill the journals.
const wholePoints = 64

// evaluateShare does this shard's part of a point. The shards take the points
// in turn or, where the effort is fixed, each point's blocks in turn.
func (s stored) evaluateShare(ctx context.Context, i int, how study.Options) (campaign.Point, error) {
	mine := func(turn int) bool { return turn%s.o.Shards == s.o.Shard-1 }
	if s.Points() < wholePoints*s.o.Shards {
		p, err := s.point(i)
		if err != nil {
			return campaign.Point{}, err
		}
		// Draws are not kept in blocks, so a point that has them stays whole.
		if p.Run.Simulate && p.Run.Replications > 0 && !uncertainty.Stated(p) {
			how.Share = func(b sim.Block) bool { return mine(s.dir.Turn(i) + b.Index) }
			return s.evaluate(ctx, i, s.withStore(i, how))
		}
	}
	if !mine(s.dir.Turn(i)) {
		return campaign.Point{}, nil
	}
	return s.evaluateWhole(ctx, i, how)
}

// writeRaw replays each point from its stored blocks, and runs any that damage has lost.
func (s stored) writeRaw(ctx context.Context, w io.Writer) error {
	raw := campaign.NewRawWriter(w, s.sweep.Keys())
	for i := range s.Points() {
		how := study.Options{Workers: s.o.workers(), Points: s.Points(), Store: s.dir.Store(i), Raw: raw.Point(s.sweep.Values(i))}
		p, err := s.point(i)
		if err == nil {
			_, err = study.Evaluate(ctx, p, how)
		}
		if err != nil {
			return s.atPoint(i, err)
		}
	}
	return raw.Flush()
}
