package mobility

import (
	"fmt"
	"math"
	"slices"

	"dessim.example/dessim.git/models/mobility"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/movement"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
)

// readTrace adds the trace's nodes to the network. One that is already listed,
// to give it a law or a link, is the node with the same id.
func (s *Settings) readTrace(p *study.Point, t config.Value) {
	file, dimensions := t.Need("file"), t.Get("dimensions").IntIn(2, 3)
	trace := config.ParseFile(file, fmt.Sprint("movement ", dimensions), func(f config.File) (*movement.Trace, error) {
		return movement.Read(f.Name, f.Data, dimensions)
	})
	source := topology.Of(p)
	if t.Err() != nil || !source.Room(file, len(trace.Nodes), 0) {
		return
	}
	s.trace, s.traced = trace, map[string]int{}
	moved := 0
	for _, n := range trace.Nodes {
		s.checkInside(file, n)
		i, start := source.AddNode(n.ID), n.Track[0]
		node := &p.Network.Nodes[i]
		if node.Placed && (node.X != start.X || node.Y != start.Y) {
			moved++
		}
		node.X, node.Y, node.Placed = start.X, start.Y, true
		s.castNodes(p)
		s.traced[n.ID] = i
		s.Nodes[i] = mobility.Role{X: start.X, Y: start.Y, Moves: true, Track: inUnit(n.Track, t.Seconds())}
	}
	s.End = trace.End / t.Seconds()
	for _, note := range trace.Notes {
		p.Note("%s", note)
	}
	if moved > 0 {
		p.Note("%d of the nodes start where the trace says, not where [network] does.", moved)
	}
}

// checkInside records a mistake if a trace's node leaves a stated area.
func (s *Settings) checkInside(file config.Value, n movement.Node) {
	const rounding = 1e-9
	outside := func(at, size float64) bool { return math.Abs(at-size/2) > size*(0.5+rounding) }
	for i, leg := range n.Track {
		x, y := leg.X, leg.Y
		if !outside(x, s.Width) && !outside(y, s.Height) && leg.Speed() > 0 {
			x, y = leg.At(leg.Until)
		}
		if s.Width > 0 && (outside(x, s.Width) || outside(y, s.Height)) {
			file.Report(&config.Error{
				File: file.Text(), Line: n.Lines[i],
				Problem: fmt.Sprintf("node %s, at (%.6g, %.6g), is outside the area of %g by %g", n.ID, x, y, s.Width, s.Height),
				Remedy:  "enlarge network.area, which starts at (0, 0), or remove it: a trace needs none",
			})
			return
		}
	}
}

// inUnit converts a track from seconds to a unit of that many.
func inUnit(track []mobility.Leg, seconds float64) []mobility.Leg {
	if seconds == 1 {
		return track
	}
	track = slices.Clone(track)
	for i, l := range track {
		track[i] = mobility.Leg{X: l.X, Y: l.Y, VX: l.VX * seconds, VY: l.VY * seconds, From: l.From / seconds, Until: l.Until / seconds}
	}
	return track
}
