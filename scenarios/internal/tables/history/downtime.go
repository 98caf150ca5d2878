package history

import (
	"context"
	"math"
	"slices"

	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/outagelog"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/gateway"
	"dessim.example/dessim.git/scenarios/result"
	"dessim.example/dessim.git/sim"
)

// downtime sets the log's shares of time without service beside the model's.
// A class's own would agree by construction. The network's does only if the
// parts fail independently, and each like its class.
func (h *history) downtime(ctx context.Context, p *study.Point, workers int) (rows []result.FitDowntime, notes []string, err error) {
	p = p.Variant()
	p.Absent = slices.DeleteFunc(slices.Clone(p.Candidates), func(part world.Part) bool { return !h.absent[part] })
	if p.Traits().Rewires || h.watched(h.from, h.to) == 0 {
		return nil, nil, nil
	}
	rows = []result.FitDowntime{{Of: "network", Log: result.Number(h.networkDown(p))}}
	if people := gateway.PopulationOf(p); len(h.net.Gateways) > 0 && people != nil && p.Network.Criterion().Connectivity {
		rows = append(rows, result.FitDowntime{Of: "users", Log: result.Number(h.usersDown(people))})
	}
	for i := range rows {
		note, err := predict(ctx, p, []string{"unavailability", "served_share"}[i], workers, &rows[i])
		if err != nil {
			return nil, nil, err
		}
		if note != "" {
			notes = append(notes, note)
		}
	}
	return rows, notes, nil
}

// average returns the mean over the time watched of a quantity that changes
// only at the events, to each of which apply is called.
func (h *history) average(apply func(event), now func() float64) float64 {
	var sum, total float64
	blind, last := 0, h.from
	advance := func(to float64) {
		if to > last && blind == 0 {
			sum, total = sum+(to-last)*now(), total+to-last
		}
		last = max(last, to)
	}
	for _, e := range h.events {
		if e.at >= h.to {
			break
		}
		advance(e.at)
		switch {
		case e.part != monitor:
			apply(e)
		case e.state == outagelog.Unknown:
			blind++
		default:
			blind--
		}
	}
	advance(h.to)
	return sum / total
}

// networkDown judges the log by the scenario's own criterion. A part that nobody watched counts as up.
func (h *history) networkDown(p *study.Point) float64 {
	w, held := p.StillWorld(), make([]bool, len(h.absent))
	w.Begin(sim.Seeds{}, false)
	return h.average(func(e event) {
		if down := e.state >= outagelog.Down; down && !held[e.part] {
			w.Hold(e.part)
		} else if !down && held[e.part] {
			w.Release(e.part)
		}
		held[e.part] = e.state >= outagelog.Down
	}, func() float64 { return study.Indicator(!w.Up()).Y })
}

// usersDown returns the mean share of the weight that reaches no gateway.
func (h *history) usersDown(people gateway.Population) float64 {
	s := newSight(h)
	weight, served := make([]float64, len(h.net.Nodes)), make([]bool, len(h.net.Nodes))
	var total, lost float64
	for _, m := range people {
		weight[m.Node], served[m.Node], total = m.Weight, true, total+m.Weight
		s.touched = append(s.touched, world.Node(m.Node))
	}
	update := func() {
		for _, part := range s.touched {
			if v := part.Index(); !part.IsLink() && served[v] != (s.via[v] != unreached) {
				served[v] = !served[v]
				if served[v] {
					lost -= weight[v]
				} else {
					lost += weight[v]
				}
			}
		}
		s.touched = s.touched[:0]
	}
	update()
	apply := func(e event) {
		s.set(e.part, e.state)
		update()
	}
	return h.average(apply, func() float64 { return max(0, lost) / total })
}

// The prediction stands beside one realisation, so it need not be precise. These
// keep it to a few seconds.
const roughly, someEvents, someMemory = 0.05, 20_000_000, 64 << 20

// predict solves a measure, or else simulates it. It returns why there is no value, if there is none.
func predict(ctx context.Context, p *study.Point, name string, workers int, row *result.FitDowntime) (string, error) {
	nan := result.Number(math.NaN())
	row.Model, row.Low, row.High = nan, nan, nan
	m := study.FindMeasure(p.Models, p.Root.Get("").Or(name))
	if refusal := m.Check(p); refusal != nil {
		return "The model predicts no downtime: " + name + " " + refusal.Problem + ".", nil
	}
	down := func(value, low, high result.Number) {
		row.Model, row.Low, row.High = value, low, high
		if !m.LowerIsBetter {
			row.Model, row.Low, row.High = 1-value, 1-high, 1-low
		}
	}
	for _, solve := range []bool{true, false} {
		q := p.Variant()
		q.Measures, q.Run.Solve, q.Run.Simulate, q.Run.Precision = []*study.Measure{m}, solve, !solve, roughly
		q.Run.Replications, q.Run.MaxEvents = 0, min(q.Run.MaxEvents, someEvents)
		if q.Run.Memory == 0 {
			q.Run.Memory = someMemory
		}
		out, err := study.Evaluate(ctx, q, study.Options{Workers: workers})
		if err != nil {
			return "", err
		}
		switch a, s := out.Rows[0].Analytic, out.Rows[0].Simulated; {
		case a != nil && a.Kind == result.Exact:
			down(a.Value, a.Value, a.Value)
			row.Kind = a.Kind
			return "", nil
		case s != nil:
			down(s.Value, s.Low, s.High)
			row.Kind = result.BySimulation
		}
	}
	return "", nil
}
