package region

import (
	"cmp"
	"context"
	"math"
	"slices"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/models/region"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/result"
	"dessim.example/dessim.git/sim"
	"dessim.example/dessim.git/sim/stats"
)

// A lossMap finds the expected loss of traffic by epicentre, when a strike
// hits the network with nothing else down.
type lossMap struct {
	pilot  pilot
	radius region.Span
	// cells is the grid's size along the field's longer side.
	cells   int
	strikes int64
}

const (
	// The search for the worst epicentre starts from so many of the best
	// places, and halves its step so many times.
	searchStarts, searchSteps = 4, 5
	// confirmations multiplies the strikes for the worst epicentre's value.
	confirmations = 8
	// The budget must allow for so many strikes at each place.
	fewestStrikes = 8
	// So many nodes, at most, are tried as epicentres.
	triedNodes = 500
)

func readMap(p *study.Point, v config.Value) {
	if !v.IsTable() && !v.Bool() {
		return
	}
	if refusal := needsTraffic(p); refusal != nil {
		v.Fail("region.map "+refusal.Problem, refusal.Remedy)
		return
	}
	m := lossMap{radius: study.Get[hazard](p).Radius, cells: 24, strikes: 200}
	if v.IsTable() {
		v.Keys()
		m.cells, m.strikes = v.Get("cells").Or(m.cells).IntIn(1, 500), v.Get("strikes").Or(int(m.strikes)).Int64In(2, math.MaxInt32)
		if v.Has("radius") {
			m.radius = readRadius(v, 0)
		}
	}
	if v.Err() != nil {
		return
	}
	h := study.Get[hazard](p)
	pilot, err := pilotOf(context.Background(), p) // reading takes no context
	if places, _, _ := m.places(h); err != nil || (pilot.events+h.Events())*int64(len(places)) > p.Run.MaxEvents/fewestStrikes {
		v.Fail("region.map takes more work than run.max_events allows", "raise that, or give the map fewer cells")
	}
	if len(p.Processes) > 0 {
		p.Note("The map is of a strike on a network with nothing else down.")
	}
	m.pilot = pilot
	p.Maps = append(p.Maps, m.make)
}

func (m lossMap) make(ctx context.Context, p *study.Point) (result.Map, error) {
	h := study.Get[hazard](p)
	out := result.Map{Title: "Expected loss of traffic", Unit: "%"}
	if m.radius.Length() == 0 {
		out.Radius = result.Number(m.radius.High)
	}
	var places []result.Spot
	places, out.X, out.Y = m.places(h)
	s := &mapper{lossMap: m, p: p, hazard: h, budget: p.Run.MaxEvents / 2}
	var err error
	// The search tries nine places from each start at each step.
	share := float64(len(places)) / float64(len(places)+9*searchStarts*searchSteps+confirmations)
	out.Samples, err = s.estimate(progress.Step(ctx, 0, share), "map", places, m.strikes)
	if err != nil {
		return out, err
	}
	for row := range slices.Chunk(places[:len(out.X)*len(out.Y)], len(out.X)) {
		values := make([]float64, len(row))
		for i, cell := range row {
			values[i], out.Stderr = float64(cell.Value), max(out.Stderr, cell.Stderr)
		}
		out.Values = append(out.Values, values)
	}
	if out.Samples < m.strikes {
		out.Title += " (cut short by run.max_events)"
	}
	out.Worst, err = s.worst(progress.Step(ctx, share, 1), places, h.Box.X.Length()/float64(len(out.X)), h.Box.Y.Length()/float64(len(out.Y)), out.Samples)
	return out, err
}

// places returns the grid's cells, row by row, and then the nodes: the worst
// of a small strike is at a node, which a grid may well miss.
func (m lossMap) places(h *hazard) (places []result.Spot, xs, ys []float64) {
	xs, ys = m.grid(h)
	for _, y := range ys {
		for _, x := range xs {
			places = append(places, result.Spot{X: x, Y: y})
		}
	}
	for some := range slices.Chunk(h.net.Nodes, 1+len(h.net.Nodes)/triedNodes) {
		places = append(places, result.Spot{X: h.unwrapped(some[0].X), Y: some[0].Y})
	}
	return places, xs, ys
}

// grid returns the centres of cells that are about square on the ground.
func (m lossMap) grid(h *hazard) (xs, ys []float64) {
	f := h.Box
	width, height := f.X.Length(), f.Y.Length()
	if h.net.Geographic {
		width *= math.Cos(f.Y.At(0.5) * (math.Pi / 180))
	}
	centres := func(s region.Span, length float64) (all []float64) {
		cells := 1.0
		if length > 0 {
			cells = max(1, math.Round(float64(m.cells)*length/max(width, height)))
		}
		for i := 0.5; i < cells; i++ {
			all = append(all, s.At(i/cells))
		}
		return all
	}
	return centres(f.X, width), centres(f.Y, height)
}

// A mapper estimates the loss at given epicentres.
type mapper struct {
	lossMap
	p      *study.Point
	hazard *hazard
	// budget is what each estimate may spend.
	budget int64
}

// worst makes a pattern search from the best of the places, whose values are known. The winner
// owes some of its lead to luck, so its value is estimated afresh.
func (s *mapper) worst(ctx context.Context, places []result.Spot, stepX, stepY float64, strikes int64) (result.Spot, error) {
	f := s.hazard.Box
	worstFirst := func(a, b result.Spot) int { return cmp.Compare(b.Value, a.Value) }
	s.budget /= 2 * searchSteps
	for step := range searchSteps {
		slices.SortStableFunc(places, worstFirst)
		starts := slices.CompactFunc(places, func(a, b result.Spot) bool { return a == b })
		places, stepX, stepY = nil, stepX/2, stepY/2
		for _, start := range starts[:min(len(starts), searchStarts)] {
			for _, dx := range []float64{0, -stepX, stepX} {
				for _, dy := range []float64{0, -stepY, stepY} {
					places = append(places, result.Spot{X: min(max(start.X+dx, f.X.Low), f.X.High), Y: min(max(start.Y+dy, f.Y.Low), f.Y.High)})
				}
			}
		}
		if _, err := s.estimate(progress.Nth(ctx, step, searchSteps), "map", places, strikes); err != nil {
			return result.Spot{}, err
		}
	}
	winner := []result.Spot{slices.MinFunc(places, worstFirst)}
	_, err := s.estimate(progress.With(ctx, nil), "worst epicentre", winner, confirmations*strikes)
	return winner[0], err
}

// A lossSample is the losses at each place, and the work that they took.
type lossSample struct {
	losses []stats.Tally
	events int64
}

// estimate sets the loss at each place, and returns how many strikes the
// budget allowed. Every place meets the same demand sets, radii and draws for
// each node: common random numbers make differences far surer than the values.
func (s *mapper) estimate(ctx context.Context, purpose string, places []result.Spot, strikes int64) (done int64, err error) {
	total := lossSample{losses: make([]stats.Tally, len(places))}
	newWorker := func() func(context.Context, sim.Block) (lossSample, error) {
		router := s.pilot.router.Clone()
		return func(ctx context.Context, b sim.Block) (out lossSample, err error) {
			out.losses = make([]stats.Tally, len(places))
			for i := b.First; i < b.First+b.Count && err == nil; i++ {
				err = s.strikeEach(ctx, router, sim.Seeds{Seed: uint64(s.p.Seed), Replication: i}.Derive(purpose), places, &out)
			}
			return out, err
		}
	}
	err = sim.Replicate(ctx, 0, strikes, study.Workers(ctx), newWorker, func(b sim.Block, out lossSample) bool {
		for i := range places {
			total.losses[i].Merge(&out.losses[i])
		}
		done, total.events = done+b.Count, total.events+out.events
		progress.Report(ctx, max(float64(done)/float64(strikes), float64(total.events)/float64(s.budget)))
		return done < 2 || total.events < s.budget
	})
	for i := range places {
		e := total.losses[i].Estimate(stats.Real, s.p.Run.Confidence)
		places[i].Value, places[i].Stderr = result.Number(e.Value), result.Number(e.Stderr)
	}
	return done, err
}

// strikeEach adds the loss from one strike at each place.
func (s *mapper) strikeEach(ctx context.Context, router *region.Router, seeds sim.Seeds, places []result.Spot, out *lossSample) error {
	spend := func(events int64) bool {
		out.events += events
		return ctx.Err() == nil
	}
	if err := study.Get[traffic](s.p).begin(router, seeds, spend); err != nil {
		return err
	}
	nodes, random := s.hazard.net.Nodes, seeds.Stream("strikes", 0)
	radius, draws := s.radius.At(random.Float64()), make([]float64, len(nodes))
	for v := range draws {
		draws[v] = random.Float64()
	}
	down := slices.Clone(s.p.Absent)
	for i := 0; i < len(places) && spend(s.hazard.Events()); i++ {
		down = down[:len(s.p.Absent)]
		for v := range nodes {
			if draws[v] < s.hazard.Chance(region.Strike{X: places[i].X, Y: places[i].Y, Radius: radius}, nodes[v].X, nodes[v].Y) {
				down = append(down, world.Node(v))
			}
		}
		out.losses[i].Add(float64(100 - router.Percent(down)))
	}
	return ctx.Err()
}
