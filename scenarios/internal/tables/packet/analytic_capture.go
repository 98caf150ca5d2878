package packet

import (
	"context"
	"fmt"
	"math"
	"slices"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/packet"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/validate/formula"
)

// maxInStep bounds the flows, since each subset of them needs an outage.
const maxInStep = 8

// solveFrameLoss covers flows that keep in step under Rayleigh fading. Their
// frames all start and end together, so each meets fixed interferers: first the
// other data, and then the ACKs of those that arrived.
func solveFrameLoss(ctx context.Context, p *study.Point, rows []*study.Row) error {
	s := study.Get[settings](p)
	if why := s.outOfStep(p); why != "" {
		study.Unsolved(rows, "the outage under Rayleigh fading needs "+why)
		return nil
	}
	lost, arrives := make([]float64, len(s.Flows)), make([]float64, len(s.Flows))
	for i, f := range s.Flows {
		var others []int
		for _, g := range s.Flows {
			if g.From != f.From {
				others = append(others, g.From)
			}
		}
		lost[i], arrives[i] = s.outage(p.Network, f.From, f.To, others)
	}
	for i, f := range s.Flows {
		fails, works := lost[i], 0.0
		// Fades are independent from one receiver to the next, and so are arrivals.
		for arrived := range 1 << len(s.Flows) {
			if arrived>>i&1 == 0 {
				continue
			}
			chance, others := 1.0, []int(nil)
			for j, g := range s.Flows {
				if arrived>>j&1 == 0 {
					chance *= lost[j]
					continue
				}
				chance *= arrives[j]
				if j != i {
					others = append(others, g.To)
				}
			}
			unheard, heard := s.outage(p.Network, f.To, f.From, others)
			fails, works = fails+chance*unheard, works+chance*heard
		}
		for _, r := range rows {
			if l := p.Network.Links[r.Index]; ends(int(l.From), int(l.To)) == ends(f.From, f.To) && !math.IsNaN(fails) {
				r.Answer = study.ExactProbability("Rayleigh outage", fails, works)
			}
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

// outage gives the chances that a frame is lost and that it is not. Powers are
// in units of the sensitivity.
func (s *settings) outage(net *network.Network, from, to int, interferers []int) (fails, works float64) {
	c, at := s.MAC.SINR, net.Nodes[to]
	power := func(v int) formula.Rician {
		distance := net.Distance(net.Nodes[v].X, net.Nodes[v].Y, at.X, at.Y)
		return formula.Rician{Mean: math.Pow(c.Range/distance, c.PathLossExponent)}
	}
	r := formula.Reception{Signal: power(from), Sensitivity: 1, Protection: math.Pow(10, c.CaptureDB/10)}
	for _, v := range interferers {
		r.Interferers = append(r.Interferers, power(v))
	}
	return r.Outage()
}

// outOfStep names a condition of solveFrameLoss that the point does not meet.
func (s *settings) outOfStep(p *study.Point) string {
	c, first, net := s.MAC, s.Flows[0], p.Network
	switch {
	case c.SINR == nil || !c.SINR.Rayleigh || c.SINR.Range == 0 || c.SINR.ShadowingDB > 0 || s.Variant == packet.NS3:
		return `mac.fading = "rayleigh", a disk radio and the standard receiver`
	case s.Routing != packet.Direct || c.RTS || c.RetryLimit > 1:
		return "direct routing and one attempt at each frame, with no RTS"
	case len(p.Processes) > 0 || len(p.Absent) > 0 || net.Within(rulesOfService, "") != nil:
		return "a fixed network in which nothing fails"
	case len(s.Flows) > maxInStep:
		return fmt.Sprintf("at most %d flows", maxInStep)
	}
	linked, taken := adjacent(net), map[[2]float64]bool{}
	for _, f := range s.Flows {
		if f.Saturated || f.Start != first.Start || f.Interval != first.Interval || f.Bytes != first.Bytes || f.Packets != first.Packets {
			return "flows with the same start, interval, size and number of packets"
		}
		for _, v := range []int{f.From, f.To} {
			place := [2]float64{net.Nodes[v].X, net.Nodes[v].Y}
			if taken[place] || !linked(f.From, f.To) {
				return "flows along links, with no place in common"
			}
			taken[place] = true
		}
	}
	// By this many seconds after a turn every station is idle again: the frame,
	// its ACK, an EIFS and the longest back-off are over.
	d := s.durations()
	busy := d.data + d.sifs + d.ack + d.eifs + d.slot*float64(c.CWMin+1)
	start, interval := first.Start*s.UnitSeconds, first.Interval*s.UnitSeconds
	if start < d.difs || interval < busy {
		return fmt.Sprintf("a start of %.3g s or more and an interval of %.3g s or more, so that all find the medium idle", d.difs, busy)
	}
	// A success and a failure end at different times, so a count that began or
	// ended between the two would favour one.
	midway := func(t float64) bool {
		since := math.Mod(t*s.UnitSeconds-start, interval)
		return since > d.data/2 && since < busy
	}
	if slices.ContainsFunc([]float64{s.Warmup, s.End()}, midway) {
		return "a warm-up and a horizon that fall between exchanges"
	}
	return ""
}
