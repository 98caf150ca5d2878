package formula

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/internal/relay"
)

// A Mission is Xiang and Yang's (2017): packets relayed over one path of
// uniformly placed nodes, and sent again until they arrive, the path breaks or
// the reservation ends. docs/models/mission.md states the formula.
type Mission struct {
	// MaxHops is less than the number of nodes.
	MaxHops int
	Packets int64
	// HopTime is the length of a slot, and Reservation how long the path is held.
	HopTime, Reservation float64
	// Nodes link and interfere within Range, and all move in random directions
	// at one Speed, which may be 0.
	Range, Speed float64
	// PathLossExponent is from 1 to 20, and SIRThreshold is not in decibels.
	TransmitProbability, PathLossExponent, SIRThreshold float64
	// Walks selects the published hop law instead of that of the shortest path.
	Walks bool
}

// An Estimate is a value with a sampled input.
type Estimate struct {
	// Rest is 1 − Value, for a probability. Stderr is the jackknife's standard
	// error, and 0 only if the value rests on nothing that was sampled.
	Value, Rest, Stderr float64
}

// A MissionSolution gives a mission's measures from the samples drawn so far.
// All but PathProbability are conditional on a path. The delays are those of
// successes, and NaN if there are none.
type MissionSolution struct {
	hopTime float64
	solver  *relay.Solver
}

// maxSampledNodes bounds a placement, whose search takes time in its square.
const maxSampledNodes = 2000

// Solve returns a first solution, which does not depend on workers. The network
// must be random nodes in an area, with no laws or listed links. Missions solved
// with one seed have common random numbers.
func (m Mission) Solve(ctx context.Context, net *network.Network, seed uint64, workers int) (*MissionSolution, error) {
	field := Field{Width: net.Width, Height: net.Height, Torus: net.Torus}
	switch err := net.Within(network.Gateways|network.Crews, "the mission's formula"); {
	case err != nil:
		return nil, err
	case !field.valid() || len(net.Links) > 0 || slices.ContainsFunc(net.Nodes, func(n network.Node) bool { return !n.Random }):
		return nil, errors.New("the mission's formula is for random nodes in an area, with no listed links")
	case !(m.MaxHops > 0 && m.MaxHops < len(net.Nodes) && m.Packets > 0 && m.HopTime > 0 && m.Reservation > 0 && m.Range > 0 && m.Speed >= 0),
		!(m.TransmitProbability >= 0 && m.TransmitProbability <= 1 && m.PathLossExponent >= 1 && m.PathLossExponent <= 20 && m.SIRThreshold > 0):
		return nil, errors.New("a parameter of the mission is outside the formula's domain")
	}
	s, rangesPerSlot := &MissionSolution{hopTime: m.HopTime}, m.Speed*m.HopTime/m.Range
	problem := relay.Problem{
		Nodes: len(net.Nodes), MaxHops: m.MaxHops, Walks: m.Walks,
		Width: net.Width, Height: net.Height, Torus: net.Torus, Range: m.Range,
		InRange: field.PairWithin(m.Range), InRangeDistance: field.meanDistanceWithin(m.Range),
		Transmit: m.TransmitProbability, Exponent: m.PathLossExponent, Threshold: m.SIRThreshold,
		Packets: m.Packets, Slots: s.slots(m.Reservation), Reservation: m.Reservation / m.HopTime,
		Survival: func(slots float64) float64 { return LinkSurvival(slots * rangesPerSlot) },
	}
	if problem.SamplesHops() && problem.Nodes > maxSampledNodes {
		return nil, errors.New("the mission's hop law is sampled for at most 2,000 nodes")
	}
	s.solver = relay.NewSolver(problem, seed)
	if err := s.Refine(ctx, workers); err != nil {
		return nil, err
	}
	return s, nil
}

// slots returns how many whole slots a time holds, allowing for rounding.
func (s *MissionSolution) slots(t float64) int64 { return int64(min(t/s.hopTime*(1+1e-13), 1e12)) }

// meanDistanceWithin returns the mean distance of the uniform pairs that are in
// range. It integrates their survival function, piece by smooth piece.
func (f Field) meanDistanceWithin(reach float64) (mean float64) {
	width, height := f.Width, f.Height
	if f.Torus {
		width, height = width/2, height/2
	}
	from, inRange := 0.0, f.PairWithin(reach)
	for _, to := range []float64{min(width, height), max(width, height), math.Hypot(width, height)} {
		to = min(to, reach)
		if to > from {
			mean += quad.Fixed(func(r float64) float64 { return 1 - f.PairWithin(r)/inRange }, from, to, 200, nil, 0)
			from = to
		}
	}
	return mean
}

// Refine doubles the sample. After an error the solution is of no further use.
func (s *MissionSolution) Refine(ctx context.Context, workers int) error {
	return s.solver.Refine(ctx, max(1, workers))
}

// Sampling reports whether the hop law is sampled and whether any input is,
// and the effort so far, in units of about 50 ns.
func (s *MissionSolution) Sampling() (hops, anything bool, work int64) {
	return s.solver.SamplesHops(), !s.solver.Exact(), s.solver.Work()
}

func (s *MissionSolution) estimate(f func(*relay.Solution) float64) Estimate {
	value := f(s.solver.Solution())
	return Estimate{value, 1 - value, s.solver.Stderr(f)}
}

// probability keeps the digits of one near 1, if rest gives its complement.
func (s *MissionSolution) probability(f, rest func(*relay.Solution) float64) Estimate {
	if rest != nil && f(s.solver.Solution()) > 0.5 {
		e := s.estimate(rest)
		return Estimate{e.Rest, e.Value, e.Stderr}
	}
	e := s.estimate(f)
	return Estimate{min(e.Value, 1), max(e.Rest, 0), e.Stderr}
}

// Reliability returns the chance of success.
func (s *MissionSolution) Reliability() Estimate {
	return s.probability(func(x *relay.Solution) float64 { return x.Success }, func(x *relay.Solution) float64 { return x.Broken + x.Late })
}

// OutOfRange returns the chance that the path breaks first.
func (s *MissionSolution) OutOfRange() Estimate {
	return s.probability(func(x *relay.Solution) float64 { return x.Broken }, nil)
}

// Deadline returns the chance that the reservation ends first.
func (s *MissionSolution) Deadline() Estimate {
	return s.probability(func(x *relay.Solution) float64 { return x.Late }, nil)
}

// PathProbability returns the chance that two nodes are within MaxHops.
func (s *MissionSolution) PathProbability() Estimate {
	return s.probability(func(x *relay.Solution) float64 { return x.Within }, func(x *relay.Solution) float64 { return x.Beyond })
}

// MeanHops returns the mean length of the path.
func (s *MissionSolution) MeanHops() Estimate {
	return s.estimate(func(x *relay.Solution) float64 { return x.Hops })
}

// MeanDistance returns the mean distance between the path's ends.
func (s *MissionSolution) MeanDistance() Estimate {
	return s.estimate(func(x *relay.Solution) float64 { return x.Distance })
}

// DistancePerHop returns the mean distance over the mean hops.
func (s *MissionSolution) DistancePerHop() Estimate {
	return s.estimate(func(x *relay.Solution) float64 { return x.Distance / x.Hops })
}

// MeanDelay returns the mean time taken.
func (s *MissionSolution) MeanDelay() Estimate {
	return s.estimate(func(x *relay.Solution) float64 { return x.Delay * s.hopTime })
}

// DelayCDF returns the share that take at most time t.
func (s *MissionSolution) DelayCDF(t float64) Estimate {
	return s.probability(func(x *relay.Solution) float64 { return x.DelayCDF(s.slots(t)) }, nil)
}

// DelayQuantile returns the least time that at least a share keep within. That
// moves in steps, so its error is taken from the distribution's there, which is
// returned too.
func (s *MissionSolution) DelayQuantile(share float64) (e Estimate, cdfStderr float64) {
	whole := s.solver.Solution()
	if whole.Success == 0 {
		return Estimate{Value: math.NaN()}, 0
	}
	slots := whole.DelayQuantile(share)
	for _, near := range []int64{slots - 1, slots} {
		cdfStderr = max(cdfStderr, s.solver.Stderr(func(x *relay.Solution) float64 { return x.DelayCDF(near) }))
	}
	low, high := whole.DelayQuantile(share-3*cdfStderr), whole.DelayQuantile(min(1, share+3*cdfStderr))
	return Estimate{Value: float64(slots) * s.hopTime, Stderr: float64(max(slots-low, high-slots)) * s.hopTime / 3}, cdfStderr
}
