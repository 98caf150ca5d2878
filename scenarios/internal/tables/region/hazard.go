package region

import (
	"math"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/region"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/study"
)

const (
	// bands is how many equal parts the range of the radius is cut into.
	bands = 10
	// maxAbscissae bounds radii and fractiles, and maxRings the rings.
	maxAbscissae, maxRings = 1000, 100
	// maxInForce bounds the mean number of strikes that overlap.
	maxInForce = 10_000
)

// A hazard is a scenario's [region] table. Its Rate is 0 for a single strike
// outside time.
type hazard struct {
	region.Options
	*region.Hazard
	net *network.Network
	// radii is where epfd is read.
	radii []float64
}

// bands cuts the range of the radius into equal parts.
func (h *hazard) bands() (all []region.Span) {
	for i := range bands {
		all = append(all, region.Span{Low: h.Radius.At(float64(i) / bands), High: h.Radius.At(float64(i+1) / bands)})
	}
	return all
}

func (h *hazard) repaired() bool { return !math.IsInf(h.MTTR, 1) }

// process describes strikes in time to the frame.
func (h *hazard) process() study.Process {
	q := study.Process{
		Name: "[region]", Does: study.Strikes, New: h.NewProcess,
		Traits:  study.Traits{Clock: true, EventRate: h.Rate * float64(1+h.Events())},
		Exposed: func(float64) []world.Part { return allNodes(h.net) },
		Why:     "a region failure brings nodes down together, and strikes overlap",
	}
	if h.repaired() {
		q.Relaxation = h.MTTR
	} else {
		q.NoLongRun = "the victims of a region failure are never repaired (region.mttr)"
	}
	return q
}

func allNodes(net *network.Network) []world.Part {
	nodes := make([]world.Part, len(net.Nodes))
	for v := range nodes {
		nodes[v] = world.Node(v)
	}
	return nodes
}
