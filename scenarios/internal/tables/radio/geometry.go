package radio

import (
	"context"
	"slices"
	"strings"

	"dessim.example/dessim.git/models/radio"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/mobility"
	"dessim.example/dessim.git/sim/stats"
)

// mostConnected is the greatest k at which k_connected is read.
const mostConnected = 5

var geometryMeasures = []*study.Measure{
	{
		Name: "connected", Family: "Geometry", Scale: stats.Probability, Complement: true,
		Title:      "Chance of being connected",
		Definition: "The chance that the in-range graph is connected: all nodes, the listed links and the pairs within range, with nothing failed. Under radio.count_fades that graph has the links that work at an observation.",
		Solve:      solveConnected,
		Observe:    overShapes(func(s *shapes, _ *study.Row) float64 { return s.under[1] }),
	},
	{
		Name: "k_connected", Family: "Geometry", Curve: "k", Scale: stats.Probability, Complement: true,
		Title:      "Chance of being k-connected",
		Definition: "The chance that the in-range graph has over k nodes, and stays connected whichever k − 1 of them are removed.",
		Rows:       eachK, Solve: solveConnected,
		Observe: overShapes(func(s *shapes, r *study.Row) float64 { return s.under[int(r.At)] }),
	},
	{
		Name: "isolated_nodes", Family: "Geometry", LowerIsBetter: true,
		Title:      "Mean number of isolated nodes",
		Definition: "The mean number of nodes with no neighbour in the in-range graph.",
		Solve:      solveIsolated, Ceiling: allNodes,
		Observe: overShapes(func(s *shapes, _ *study.Row) float64 { return s.isolated }),
	},
	{
		Name: "mean_degree", Family: "Geometry",
		Title:      "Mean degree",
		Definition: "A node's mean number of neighbours in the in-range graph.",
		Solve:      solveMeanDegree, Ceiling: allNodes,
		Observe: overShapes(func(s *shapes, _ *study.Row) float64 { return s.degree }),
	},
}

// countsFades reports whether the measures of geometry see fades.
func countsFades(p *study.Point) bool { return settingsOf(p).countFades && p.Does(study.Fades) }

// warnUnfaded says so if the scenario has not chosen whether they do.
func warnUnfaded(p *study.Point) {
	s := settingsOf(p)
	if !p.Does(study.Fades) || p.Root.Get("radio").Has("count_fades") || s.Model == radio.Shadowing && s.options.Psi == 0 {
		return
	}
	var asked []string
	for _, m := range geometryMeasures {
		if slices.Contains(p.Measures, m) {
			asked = append(asked, m.Name)
		}
	}
	if asked != nil {
		p.Warn(study.Unfaded, "The radio's fades are left out of %s: every listed link and every pair within range counts as linked. "+
			"Set radio.count_fades = true to count the links that work, or false to keep this.", strings.Join(asked, ", "))
	}
}

func allNodes(p *study.Point, _ study.Key) float64 { return float64(len(p.Network.Nodes)) }

func eachK(p *study.Point) (keys []study.Key) {
	for k := range max(1, min(mostConnected, len(p.Network.Nodes)-1)) {
		keys = append(keys, study.Key{At: float64(k + 1)})
	}
	return keys
}

// shapes sums what the in-range graph was like, each sight with its weight.
type shapes struct {
	weight, isolated, degree float64
	// under[k] is for the graphs that were not k-connected.
	under [mostConnected + 1]float64
}

func (s *shapes) add(g *radio.Graph, wanted int, weight float64) {
	s.weight += weight
	s.isolated += weight * float64(g.Isolated())
	s.degree += weight * g.MeanDegree()
	for k := g.Connectivity(wanted) + 1; k <= wanted; k++ {
		s.under[k] += weight
	}
}

// overShapes takes one sample from a whole batch, whose sights are too alike to
// count as separate evidence that something never happens.
func overShapes(read func(*shapes, *study.Row) float64) func(*study.Point) study.Observer {
	return study.By(geometry, func(s *shapes, r *study.Row) study.Sample { return study.Value(read(s, r) / s.weight) })
}

var geometry = &study.Experiment[shapes]{Name: "geometry", Design: designGeometry}

func designGeometry(_ context.Context, p *study.Point, rows []*study.Row) study.Design[shapes] {
	alone, keep := inRangeOnly(p), settingsOf(p).inRange
	if countsFades(p) {
		alone, keep = withFades(p), nil
	}
	if settingsOf(p).Model == "" && !alone.Traits().Rewires {
		alone.Processes = nil // positions make no difference
	}
	window, setup := mobility.Window(alone, rows)
	wanted := 0
	for _, r := range rows {
		wanted = max(wanted, int(r.At))
		if r.Measure.Scale == stats.Probability {
			wanted = max(wanted, 1)
		}
	}
	design := study.Design[shapes]{Setup: setup}
	isTrace := mobility.Of(p).Traced() && alone.Traits().Clock && !countsFades(p)
	design.Worker = func() func(*study.Trial, func(*shapes)) {
		w, g := alone.NewWorld(), &radio.Graph{}
		var seen shapes
		look := func(t *study.Trial, weight float64) {
			if mobility.Of(p).Deserted(w.Now()) {
				return
			}
			g.Read(w, keep)
			seen.add(g, wanted, weight)
			t.Spend(int64((1 + wanted*wanted) * (len(p.Network.Nodes) + 1 + 2*g.Links()) / 16))
		}
		return func(t *study.Trial, emit func(*shapes)) {
			seen = shapes{}
			end := func() {
				if seen.weight > 0 {
					emit(&seen)
				}
				seen = shapes{}
			}
			if !isTrace {
				window.Sample(t, w, func() { look(t, 1) }, end)
			} else if eachSojourn(t, w, window.Length, look) {
				end()
			}
		}
	}
	return design
}

// eachSojourn runs a replication up to end, and looks at the world once between
// every two instants at which it changes. It reports whether it got there.
func eachSojourn(t *study.Trial, w *world.World, end float64, look func(t *study.Trial, duration float64)) bool {
	t.Begin(w, false)
	for now := 0.0; now < end; now = min(w.Calendar().Next(), end) {
		if !t.Run(w, now, nil) {
			return false
		}
		look(t, min(w.Calendar().Next(), end)-now)
	}
	return true
}
