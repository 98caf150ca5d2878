package scenarios

import (
	"cmp"
	"context"
	"io"
	"maps"
	"runtime"
	"slices"
	"time"

	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/campaign"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/gateway"
	"dessim.example/dessim.git/scenarios/internal/tables/uncertainty"
	"dessim.example/dessim.git/scenarios/result"
)

// Options adjust a run. The zero value suits most.
type Options struct {
	// Workers is how many goroutines work; 0 means one for each processor.
	// It never changes a result.
	Workers int

	// Progress is told, often, what share of the work is done. Calls do not
	// overlap, and hold the run up. Partial returns the results so far, which
	// may have no row yet, and may be called only before Progress returns.
	Progress func(done float64, partial func() *result.Document)

	// Out is a directory in which to keep the results and the work done so
	// far. Running the same study into it again resumes or extends it. With
	// Raw it also gets every replication's values.
	Out string
	Raw bool
	// Shard, from 1, makes this run do its share of a study that is split
	// into Shards. It needs Out; see [Merge].
	Shard, Shards int
	// Log, if set, is told of what is done with Out.
	Log io.Writer

	// Process adds a process of the caller's own. It is called once for each
	// world, which belongs to one goroutine. Long-run measures then need
	// run.horizon, and warm up for a quarter of it unless run.warmup is set.
	Process func(*world.World) world.Process
	// Up replaces the rule for when the network is up. It is called from
	// several goroutines, each with its own world, after each instant at which
	// an event fires and at each observation.
	//
	// Either of these turns off the analytic side and the fast paths.
	Up func(*world.World) bool
	// UpEvery has Up asked at this interval as well, in the scenario's time
	// unit. A rule that reads positions or the clock needs it.
	UpEvery float64
	// Measures are the caller's own. All are reported, unless the scenario's
	// measures names some of them, for which see [Options.Load].
	Measures []Measure
	// AtPoint adapts Process, Up, UpEvery and Measures to a point of a sweep or
	// a plan: it sets them in a copy of the options, from the values under
	// [parameters]. It is called whenever a point is read, from any goroutine.
	// Asking for a parameter that the scenario lacks is an [*Error] during the
	// call, and a panic after it.
	AtPoint func(o *Options, parameter func(name string) float64)
	// Identity names these additions, with any settings that they take from
	// outside the scenario. Out needs it, and takes work only from the same
	// Identity in the same build of the program.
	Identity string
}

func (o Options) workers() int { return cmp.Or(max(o.Workers, 0), runtime.GOMAXPROCS(0)) }

func (o Options) log() io.Writer { return cmp.Or(o.Log, io.Discard) }

// Run simulates and solves every point of a scenario.
//
// If ctx ends first, Run returns what is known so far, with its rows marked
// as interrupted, together with the context's error.
func Run(ctx context.Context, s *Scenario, o Options) (*result.Document, error) {
	s, err := s.with(ctx, o)
	if err != nil {
		return nil, err
	}
	if o.Out != "" || o.Raw || o.Shard != 0 || o.Shards != 0 {
		return s.runStored(ctx, o)
	}
	return s.run(ctx, o, s.evaluate)
}

// run gathers a document from what evaluate makes of each point.
func (s *Scenario) run(ctx context.Context, o Options, evaluate func(context.Context, int, study.Options) (campaign.Point, error)) (*result.Document, error) {
	start := time.Now()
	doc := s.document()
	sweep := campaign.Sweep{Points: s.Points(), Workers: o.workers(), Evaluate: evaluate, Collect: func(p campaign.Point) { p.AddTo(doc) }}
	if o.Progress != nil {
		sweep.Progress = func(done float64, i int, rows func() []result.Row) {
			o.Progress(done, func() *result.Document {
				partial, current := *doc, campaign.Point{Rows: rows()}
				s.label(i, &current)
				partial.Results = slices.Concat(doc.Results, current.Rows)
				return &partial
			})
		}
	}
	finished, err := sweep.Run(ctx)
	if err != nil && ctx.Err() == nil {
		return nil, err
	}
	if err != nil {
		doc.Notes = append(doc.Notes, campaign.Interrupted(finished, s.Points()))
	}
	doc.Cost.Seconds = time.Since(start).Seconds()
	return doc, err
}

func (s *Scenario) evaluate(ctx context.Context, i int, how study.Options) (campaign.Point, error) {
	p, err := s.pointUnless(ctx, i)
	if err != nil {
		return campaign.Point{}, err
	}
	return s.evaluatePoint(ctx, i, p, how)
}

func (s *Scenario) evaluatePoint(ctx context.Context, i int, p *study.Point, how study.Options) (campaign.Point, error) {
	if len(p.Measures) == 0 {
		return campaign.Point{}, p.Root.Mistake("none of the usual measures suits this scenario", `name one, as in measures = ["point_availability"], with run.times if it is a curve`)
	}
	yearly := gateway.AskYearly(p)
	out, notes, err := uncertainty.Evaluate(ctx, p, s.read, how)
	yearly.AddTo(out.Rows)
	done := campaign.Point{Rows: p.Covered(out.Rows), Maps: out.Maps, Notes: slices.Concat(p.Notes, notes), Warnings: out.Warnings, Events: out.Events}
	s.label(i, &done)
	return done, s.atPoint(i, err)
}

// label gives a point's results its swept values.
func (s *Scenario) label(i int, p *campaign.Point) {
	values := s.sweep.Values(i)
	for k := range p.Rows {
		p.Rows[k].Point = values
	}
	for k := range p.Maps {
		p.Maps[k].Point = values
	}
}

// document returns the scenario's results document, with no results yet.
func (s *Scenario) document() *result.Document {
	p := s.first
	doc := &result.Document{
		Format: result.Format, Version: Version, Title: p.Root.Get("title").Text(), Paper: p.Root.Get("paper").Text(),
		Seed: p.Seed, TimeUnit: p.Root.TimeUnit(), Network: p.Size(), Confidence: p.Run.Confidence,
		Swept: s.sweep.Keys(), Results: []result.Row{}, Scenario: s.doc.Plain(), Inputs: []result.Input{},
		SweptUnits: maps.Clone(s.about.units), Measures: slices.Clone(s.about.measures), Assumptions: slices.Clone(s.about.assumptions),
		Warnings: s.warnings(), Words: s.words(),
	}
	for _, file := range s.doc.Files().Opened() {
		doc.Inputs = append(doc.Inputs, result.Input{File: file.Name, SHA256: file.SHA256()})
	}
	return doc
}
