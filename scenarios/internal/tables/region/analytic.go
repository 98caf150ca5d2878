package region

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"dessim.example/dessim.git/internal/solve/laws"
	"dessim.example/dessim.git/internal/solve/strike"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/study"
)

// The analytic side routes every state once, with the simulation's router. Its
// verdicts therefore check the sampling, and not the routing.
const maxStateBits, maxRoutingEvents = 20, 40_000_000

// An unsolved error says why a point has no analytic value.
type unsolved string

func (u unsolved) Error() string { return string(u) }

// solver returns a Solve that answers each row from its stratum's
// distribution of the delivered percentage.
func (s survey) solver(answer func(r *study.Row, method string, d strike.Distribution)) func(context.Context, *study.Point, []*study.Row) error {
	return func(ctx context.Context, p *study.Point, rows []*study.Row) error {
		space, err := study.Memo(p, func() (*states, error) { return newStates(p) })
		strata := s.strata(study.Get[hazard](p))
		for _, r := range rows {
			var d strike.Distribution
			if err == nil {
				d, err = space.percentages(ctx, strata[r.Index])
			}
			if err == nil {
				answer(r, space.method(), d)
			} else if why := unsolved(""); errors.As(err, &why) || errors.Is(err, strike.ErrTooIntricate) {
				study.Unsolved([]*study.Row{r}, err.Error())
			} else {
				return err
			}
		}
		return nil
	}
}

func answerMean(r *study.Row, method string, d strike.Distribution) {
	r.Answer = numerical(r, method, d, d.Mean(), 100*d.Error)
}

func answerShare(r *study.Row, method string, d strike.Distribution) {
	below, rest := d.Split(int(r.At))
	r.Answer = numerical(r, method, d, rest, d.Error)
	r.Answer.Rest = below
}

func answerFractile(r *study.Row, method string, d strike.Distribution) {
	r.Answer = numerical(r, method, d, float64(d.Quantile(r.At, 0)), 0)
	if low, high := d.Quantile(r.At, d.Error), d.Quantile(r.At, -d.Error); low < high && !d.Rough {
		r.Answer = study.Bounds(method, float64(low), float64(high))
		r.Note("the fractile is within the quadrature's error of a step")
	}
}

// numerical returns a value that rests on d: exact only if that converged.
func numerical(r *study.Row, method string, d strike.Distribution, value, errorBound float64) *study.Answer {
	answer := study.Exact(method, value)
	if d.Rough {
		answer = study.Approximation(method, value)
		r.Note("the quadrature did not converge: its chances may be out by %.1g", d.Error)
	}
	answer.Error = errorBound
	return answer
}

// model describes strikes on some nodes to the analytic side.
func (h *hazard) model(radius span, nodes ...network.Node) *strike.Model {
	f := h.field
	m := &strike.Model{Net: h.net, West: f.x.low, East: f.x.high, South: f.y.low, North: f.y.high, Least: radius.low, Most: radius.high}
	for _, n := range nodes {
		m.Sites = append(m.Sites, strike.Site{X: f.unwrapped(n.X), Y: n.Y})
	}
	for _, r := range h.rings {
		m.Rings = append(m.Rings, strike.Ring{Edge: r.edge, Chance: r.chance})
	}
	return m
}

// states numbers the states of a small network by a mask of causes. If there
// are strikes, the first bits are the nodes.
type states struct {
	hazard *hazard
	meter  *meter
	absent []world.Part
	// causes lists the parts that each bit holds down, and ordinary how likely
	// it is to be set without any strike.
	causes   [][]world.Part
	ordinary []chances
	// percent is 1 more than a state's percentage, once that is known.
	percent []uint8
	events  int64
	// known holds the percentages, and struck the victims, by stratum.
	known, struck map[span]strike.Distribution
}

type chances struct{ up, down float64 }

func newStates(p *study.Point) (*states, error) {
	tr := study.Get[traffic](p)
	s := &states{hazard: study.Get[hazard](p), absent: p.Absent, known: map[span]strike.Distribution{}, struck: map[span]strike.Distribution{}}
	switch {
	case tr.random():
		return nil, unsolved("the demands are random")
	case s.hazard == nil:
	case p.Network.Torus:
		return nil, unsolved("the quadrature does not cover a torus")
	case len(p.Network.Nodes) > strike.MaxSites:
		return nil, unsolved(fmt.Sprintf("the quadrature is for networks of up to %d nodes", strike.MaxSites))
	default:
		for _, node := range allNodes(p.Network) {
			s.causes, s.ordinary = append(s.causes, []world.Part{node}), append(s.ordinary, chances{up: 1})
		}
	}
	if err := s.addOrdinaryCauses(p); err != nil {
		return nil, err
	}
	pilot, err := pilotOf(p)
	if err != nil {
		return nil, unsolved(err.Error())
	}
	if len(s.causes) > 0 && pilot.events > maxRoutingEvents>>len(s.causes) {
		return nil, errTooManyStates
	}
	s.meter, s.percent = tr.newMeter(pilot), make([]uint8, 1<<len(s.causes))
	return s, nil
}

const errTooManyStates = unsolved("too many parts can fail for every state to be routed")

// addOrdinaryCauses enters each part or shared risk that fails on its own.
func (s *states) addOrdinaryCauses(p *study.Point) error {
	// Strikes are dealt with here, and absent parts are held down in every state.
	q := p.Again()
	q.Absent = nil
	q.Processes = slices.DeleteFunc(slices.Clone(p.Processes), func(q study.Process) bool { return q.Does == study.Strikes })
	described := q.Described()
	if described.Unsolved != "" {
		return unsolved(described.Unsolved)
	}
	all, err := laws.LongRun(described.Network)
	if err != nil {
		return unsolved(err.Error())
	}
	for _, part := range laws.Failing(described.Network) {
		own := chances{part.In(all).Up, part.In(all).Down}
		if part.Kind == laws.Node && s.hazard != nil {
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

// percentages returns the distribution of the delivered percentage in the
// long run, after a further strike if the stratum has one.
func (s *states) percentages(ctx context.Context, stratum span) (strike.Distribution, error) {
	if d, ok := s.known[stratum]; ok {
		return d, nil
	}
	d, err := s.victims(ctx, stratum)
	if h := s.hazard; err == nil && h != nil && h.rate > 0 {
		var one strike.Distribution
		one, err = s.victims(ctx, h.radius)
		if err == nil {
			d = strike.Union(d, strike.Standing(one, h.rate*h.mttr))
		}
	}
	if err != nil {
		return d, err
	}
	for bit, c := range s.ordinary {
		d = d.With(bit, c.up, c.down)
	}
	s.meter.spend = func(events int64) bool {
		s.events += events
		return true
	}
	d = d.Percentages(func(state int) int {
		if s.percent[state] == 0 && err == nil {
			s.percent[state] = 1 + uint8(s.meter.percent(s.down(state)))
			if err = ctx.Err(); s.events > 4*maxRoutingEvents {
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
func (s *states) victims(ctx context.Context, radius span) (d strike.Distribution, err error) {
	switch d, ok := s.struck[radius]; {
	case ok:
		return d, nil
	case s.hazard == nil:
		return strike.Certain(0), nil
	case radius == span{}:
		return strike.Certain(len(s.hazard.net.Nodes)), nil
	}
	d, err = s.hazard.model(radius, s.hazard.net.Nodes...).Victims(ctx)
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
