package region

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/models/region"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/validate/exact"
	"dessim.example/dessim.git/validate/formula"
)

// Every state is routed, so these keep a solution to a few seconds.
const maxStateBits, maxRoutingEvents = 20, 40_000_000

// states numbers the states of a small network by a mask of causes. If there
// are strikes, the first bits are the nodes.
type states struct {
	hazard *hazard
	router *region.Router
	absent []world.Part
	// causes lists the parts that each bit holds down, and ordinary how likely
	// it is to be set without any strike.
	causes   [][]world.Part
	ordinary []chances
	// percent is 1 more than a state's percentage, once that is known.
	percent []uint8
	events  int64
	// known holds the percentages, and struck the victims, by stratum.
	known, struck map[region.Span]formula.Distribution
}

type chances struct{ up, down float64 }

func statesOf(ctx context.Context, p *study.Point) (*states, error) {
	return study.Memo(p, func() (*states, error) { return newStates(ctx, p) })
}

func newStates(ctx context.Context, p *study.Point) (*states, error) {
	tr := study.Get[traffic](p)
	s := &states{hazard: study.Get[hazard](p), absent: p.Absent, known: map[region.Span]formula.Distribution{}, struck: map[region.Span]formula.Distribution{}}
	switch {
	case tr.random():
		return nil, errRandomDemands
	case s.hazard == nil:
	case len(p.Network.Nodes) > formula.MaxVictims:
		return nil, fmt.Errorf("the quadrature is for networks of up to %d nodes", formula.MaxVictims)
	default:
		for _, node := range allNodes(p.Network) {
			s.causes, s.ordinary = append(s.causes, []world.Part{node}), append(s.ordinary, chances{up: 1})
		}
	}
	if err := s.addOrdinaryCauses(p); err != nil {
		return nil, err
	}
	pilot, err := pilotOf(ctx, p)
	if err != nil {
		return nil, err
	}
	if len(s.causes) > 0 && pilot.events > maxRoutingEvents>>len(s.causes) {
		return nil, errTooManyStates
	}
	s.router, s.percent = pilot.router.Clone(), make([]uint8, 1<<len(s.causes))
	return s, nil
}

var (
	errRandomDemands = errors.New("the demands are random")
	errTooManyStates = errors.New("too many parts can fail for every state to be routed")
)

// addOrdinaryCauses enters each part or shared risk that fails on its own.
func (s *states) addOrdinaryCauses(p *study.Point) error {
	// Strikes are dealt with here, and absent parts are held down in every state.
	q := p.Again()
	q.Absent = nil
	q.Processes = slices.DeleteFunc(slices.Clone(p.Processes), func(q study.Process) bool { return q.Does == study.Strikes })
	described := q.Described()
	if described.Unsolved != "" {
		return errors.New(described.Unsolved)
	}
	all, err := exact.PartsLongRun(described.Network)
	if err != nil {
		return err
	}
	for _, part := range all {
		own := chances{part.Up, part.Down}
		if part.Kind == exact.Node && s.hazard != nil {
			s.ordinary[part.Index] = own
			continue
		}
		if len(s.causes) == maxStateBits {
			return errTooManyStates
		}
		var members []world.Part
		nodes, links := part.Members(described.Network)
		for _, v := range nodes {
			members = append(members, world.Node(v))
		}
		for _, l := range links {
			members = append(members, world.Link(l))
		}
		s.causes, s.ordinary = append(s.causes, members), append(s.ordinary, own)
	}
	return nil
}

func (s *states) method() string {
	if s.hazard == nil {
		return "enumeration"
	}
	return "quadrature"
}

// chances returns the distribution of the state in the long run, after a further
// strike if the stratum has one.
func (s *states) chances(ctx context.Context, stratum region.Span) (formula.Distribution, error) {
	d, err := s.victims(ctx, stratum)
	if h := s.hazard; err == nil && h != nil && h.Rate > 0 {
		var one formula.Distribution
		one, err = s.victims(ctx, h.Radius)
		if err == nil {
			d = d.Union(one.Standing(h.Rate * h.MTTR))
		}
	}
	if err != nil {
		return formula.Distribution{}, err
	}
	for bit, c := range s.ordinary {
		d = d.With(bit, c.up, c.down)
	}
	return d, nil
}

// percentages returns the distribution of the percentage that those states deliver.
func (s *states) percentages(ctx context.Context, stratum region.Span) (formula.Distribution, error) {
	if d, ok := s.known[stratum]; ok {
		return d, nil
	}
	d, err := s.chances(ctx, stratum)
	if err != nil {
		return d, err
	}
	s.router.Spend = func(events int64) bool {
		s.events += events
		return ctx.Err() == nil
	}
	d = d.Percentages(func(state int) int {
		if s.percent[state] == 0 && err == nil {
			s.percent[state] = 1 + uint8(s.router.Percent(s.down(state)))
			err = ctx.Err()
			progress.Report(ctx, float64(state)/float64(len(s.percent)))
			if s.events > 4*maxRoutingEvents {
				err = errTooManyStates
			}
		}
		return max(0, int(s.percent[state])-1)
	})
	if err == nil {
		s.known[stratum] = d
	}
	return d, err
}

// victims returns the distribution of the nodes that a strike brings down.
func (s *states) victims(ctx context.Context, radius region.Span) (d formula.Distribution, err error) {
	if d, ok := s.struck[radius]; ok {
		return d, nil
	}
	if radius == (region.Span{}) {
		return formula.Distribution{Chance: []float64{1}}, nil
	}
	d, err = s.hazard.formula(radius).Victims(ctx, s.hazard.net)
	if err == nil {
		s.struck[radius] = d
	}
	return d, err
}

func (s *states) down(state int) []world.Part {
	down := slices.Clone(s.absent)
	for bit, members := range s.causes {
		if state>>bit&1 != 0 {
			down = append(down, members...)
		}
	}
	return down
}
