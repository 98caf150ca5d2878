package mission

import (
	"math"
	"slices"

	"dessim.example/dessim.git/models/mission"
	mobile "dessim.example/dessim.git/models/mobility"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/mobility"
	"dessim.example/dessim.git/sim"
)

// A forecast is what a point's structure says of all its missions. No number of
// replications would give such a value a relative precision.
type forecast struct {
	// settled says that every replication starts from the same network. Then
	// start has its hops and distance, or 0 hops if there is no path.
	settled bool
	start   outcome
	// whole, if set, is the outcome of every mission.
	whole *outcome
	// A successful mission takes from fewest to most slots.
	fewest, most int64
	// assured says that every mission succeeds.
	assured bool
}

// hopeless reports whether no mission can succeed.
func (f *forecast) hopeless() bool { return f.fewest > f.most }

func forecastOf(p *study.Point) *forecast {
	f, _ := study.Memo(p, func() (*forecast, error) { return newForecast(p), nil })
	return f
}

func newForecast(p *study.Point) *forecast {
	s, places, traits := study.Get[settings](p), mobility.Of(p), p.Traits()
	f := &forecast{settled: startsAlike(p), fewest: s.Packets, most: s.slots}
	longest, lossless := s.MaxHops, s.TransmitProbability == 0 || len(p.Network.Nodes) == 2
	if f.settled {
		// If even the most interference loses no packet, none is ever lost.
		// Failures only silence interferers, so they can be left out.
		w, repeats := p.NewWorld(), traits.Deterministic
		if !repeats && places.Process.New == nil && !heldAtStart(p.Network) {
			w, repeats = p.StillWorld(), true
		}
		f.start = rehearse(p, w, math.Ceil(s.TransmitProbability))
		longest = f.start.Hops
		f.fewest = s.Packets * int64(max(longest, 1))
		lossless = lossless || longest+1 == len(p.Network.Nodes) || repeats && f.start.Losses == 0 && f.start.Ending != mission.Unfinished
		if traits.Deterministic && f.start.Ending != mission.Unfinished && (lossless || s.TransmitProbability == 1) {
			f.whole, f.fewest, f.most = &f.start, f.start.Slots, f.start.Slots
			if f.whole.Ending != mission.Success {
				f.fewest, f.most = 1, 0
			}
			return f
		}
	}
	if slowest := s.Packets * int64(longest); lossless && slowest <= s.slots {
		f.most, f.assured = slowest, !traits.Clock
	}
	return f
}

// heldAtStart reports whether some working part may be out of use at time 0, as a
// spare or in maintenance. A world with no processes would let a path take it.
func heldAtStart(net *network.Network) bool {
	return len(net.Standby) > 0 || slices.ContainsFunc(net.Maintenance, func(m network.Maintenance) bool { return m.First == 0 && m.Duration > 0 })
}

// startsAlike reports whether every replication has the same positions and links
// when its mission starts.
func startsAlike(p *study.Point) bool {
	places := mobility.Of(p)
	drawn := func(r *mobile.Role) bool {
		if r.Moves && places.Kind == mobile.Trace {
			return false
		}
		return r.Random || r.Moves && r.Stationary
	}
	rewires := func(q study.Process) bool { return q.Rewires && q.Does != study.Links }
	if places.Count(drawn) > 0 || slices.ContainsFunc(p.Processes, rewires) {
		return false
	}
	start, traits := study.Get[settings](p).Start, p.Traits()
	if start == 0 || !traits.Clock {
		return true
	}
	if !traits.Deterministic {
		return false
	}
	w := p.NewWorld()
	w.Begin(sim.Seeds{}, false)
	return w.Run(start, rehearsalEvents(p))
}

// rehearsalEvents keeps a rehearsal to a fraction of a second.
func rehearsalEvents(p *study.Point) int64 { return 1 << 24 / int64(8+len(p.Network.Nodes)) }

// rehearse runs one mission in w, with another chance of transmitting. It leaves
// a very long one unfinished.
func rehearse(p *study.Point, w *world.World, transmit float64) outcome {
	o := study.Get[settings](p).Options
	o.TransmitProbability, o.OnEnd = transmit, w.Stop
	m := must(mission.New(w, o))
	w.Add(m)
	w.Begin(sim.Seeds{}, false)
	if o.Start > 0 {
		w.Run(o.Start, math.MaxInt64) // startsAlike has been that far
	}
	if m.Outcome().Hops > 0 {
		w.Run(math.Inf(1), rehearsalEvents(p))
	}
	return m.Outcome()
}

// fix fixes a row if the forecast gives its value.
func (f *forecast) fix(s *settings, r *study.Row) {
	const same = "every replication starts from the same network"
	switch name := r.Measure.Name; {
	case name == reliability && f.hopeless():
		r.Fix(0, noneInTime)
	case name == reliability && f.assured:
		r.Fix(1, "nothing interferes, moves or fails")
	case name == failure && f.assured:
		r.Fix(0, "nothing interferes, moves or fails")
	case name == delayCDF && s.SlotsBy(r.At) < f.fewest, name == gridName && int64(r.Index) < f.fewest:
		r.Fix(0, "no mission can be so quick")
	case name == delayCDF && s.SlotsBy(r.At) >= f.most, name == gridName && int64(r.Index) >= f.most:
		r.Fix(1, "no successful mission can take longer")
	case name == meanDelay && f.fewest == f.most:
		r.Fix(s.time(f.most), "every successful mission takes as long")
	case name == meanHops && s.MaxHops == 1:
		r.Fix(1, "a path has one hop")
	case !f.settled:
	case name == meanHops:
		r.Fix(float64(f.start.Hops), same)
	case name == meanDistance:
		r.Fix(f.start.Distance, same)
	case name == distancePerHop:
		r.Fix(f.start.Distance/float64(f.start.Hops), same)
	case name == pathProbability:
		r.Fix(1, same)
	}
}

const noneInTime = "no mission can finish in time"
