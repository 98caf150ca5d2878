package planning

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
	"dessim.example/dessim.git/scenarios/result"
)

// A gainMap asks what one node adds to the objective, wherever it may stand.
type gainMap struct {
	at   config.Value
	node int
	// east is the entry of plan.vary that is the node's x or longitude.
	east, cells int
}

// readMap reads plan.map, once plan.vary is known.
func (s *settings) readMap(p *study.Point, v config.Value) {
	if v.Err() != nil || !v.IsTable() && !v.Bool() {
		return
	}
	m := &gainMap{at: v, node: -1, cells: 24}
	if v.IsTable() {
		m.cells = v.Keys().Get("cells").Or(m.cells).IntIn(2, 200)
	}
	east, north := ".x", ".y"
	if p.Network.Geographic && !strings.HasSuffix(s.varied[0].Key, ".x") && !strings.HasSuffix(s.varied[0].Key, ".y") {
		east, north = ".lon", ".lat"
	}
	for i, entry := range s.varied {
		record, isEast := strings.CutSuffix(entry.Key, east)
		if isEast && len(s.varied) == 2 && s.varied[1-i].Key == record+north && strings.HasPrefix(record, "network.nodes.") {
			m.east, m.node = i, topology.Of(p).Node(p.Root.Find(record).Need("id"))
		}
	}
	if m.node < 0 {
		v.Fail("plan.map needs plan.vary to hold just the two coordinates of one node",
			`write vary = { "network.nodes.NAME.x" = [0, 100], "network.nodes.NAME.y" = [0, 100] }`)
	}
	s.gains = m
}

// centres returns those of a grid's cells along each varied key, the longer of
// which has m.cells.
func (m *gainMap) centres(varied []varied) (axes [2][]float64) {
	longer := max(varied[0].High-varied[0].Low, varied[1].High-varied[1].Low)
	for k, v := range varied {
		cells := max(1, math.Round(float64(m.cells)*(v.High-v.Low)/longer))
		for i := 0.5; i < cells; i++ {
			axes[k] = append(axes[k], v.Low+(v.High-v.Low)*i/cells)
		}
	}
	return axes
}

// mapGains scores the network without the node, and then with it in each cell.
// It returns the best cell's setting.
func (t *tuner) mapGains(ctx context.Context) (best []float64, err error) {
	a := t.adviser
	m, axes := a.gains, a.gains.centres(a.varied)
	id := a.p.Network.Nodes[m.node].ID
	if slices.Contains(a.p.Network.Terminals, m.node) {
		return nil, m.at.Mistake("plan.map compares with the network that lacks "+id+", which is a terminal", "list network.terminals without it")
	}
	out := result.Map{Title: "Gain in " + a.plan.Objective + " by the position of " + id, Unit: a.plan.Unit, Spot: "best position", X: axes[m.east], Y: axes[1-m.east]}
	places := [][]float64{nil} // for the node's absence
	for _, y := range out.Y {
		for _, x := range out.X {
			place := make([]float64, 2)
			place[m.east], place[1-m.east] = x, y
			places = append(places, place)
		}
	}
	a.expected += len(places)
	t.begin(a.expected, 1)
	readings, err := t.scoreAll(ctx, len(places), func(ctx context.Context, i, workers int, solve bool) (reading, error) {
		if places[i] != nil {
			return a.scoreSetting(ctx, places[i], 0, workers, solve)
		}
		design := a.p.Variant()
		design.Absent, design.Run.PerPart = []world.Part{world.Node(m.node)}, true
		design.Run.Solve = design.Run.Solve && solve
		return a.score(ctx, design, workers, a.share())
	})
	if err != nil {
		return nil, err
	}
	gains := make([]float64, len(places))
	for i, r := range readings {
		if r.lacking != "" || math.IsInf(r.Value, 0) {
			where := "without " + id
			if i > 0 {
				where = fmt.Sprintf("with %s at (%.6g, %.6g)", id, places[i][m.east], places[i][1-m.east])
			}
			return nil, a.noValue(where+", which plan.map needs", cmp.Or(r.lacking, "it is infinite"))
		}
		gains[i] = a.gain(readings[0].Value, r.Value)
		if i > 0 {
			out.Stderr = max(out.Stderr, result.Number(math.Hypot(r.Stderr, readings[0].Stderr)))
		}
	}
	out.Values = slices.Collect(slices.Chunk(gains[1:], len(out.X)))
	a.maps, a.baseline = []result.Map{out}, readings[0]
	a.note(fmt.Sprintf("The gain is over %.6g, without %s.", a.baseline.Value, id))
	return places[1+floats.MaxIdx(gains[1:])], nil
}

func (a *adviser) gain(before, after float64) float64 {
	if a.measure.LowerIsBetter {
		return before - after
	}
	return after - before
}

// markBest puts the search's answer on the map.
func (a *adviser) markBest() {
	best := a.plan.Best
	if a.maps == nil || best == nil {
		a.maps = nil
		return
	}
	coordinate := func(k int) float64 {
		if whole, ok := best.Point[a.varied[k].Key].(int64); ok {
			return float64(whole)
		}
		return best.Point[a.varied[k].Key].(float64)
	}
	a.maps[0].Worst = result.Spot{
		X: coordinate(a.gains.east), Y: coordinate(1 - a.gains.east),
		Value:  result.Number(a.gain(a.baseline.Value, float64(best.Value))),
		Stderr: result.Number(math.Hypot(float64(best.Stderr), a.baseline.Stderr)),
	}
}
