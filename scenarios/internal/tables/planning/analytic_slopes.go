package planning

import (
	"context"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/plan"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/gateway"
	"dessim.example/dessim.git/scenarios/result"
	"dessim.example/dessim.git/validate/exact"
)

// slopes gives the gain of every candidate from one derivative pass.
//
// Where parts are independent, a long-run share is linear in each one's
// availability. An absent candidate is a part that is never up, so adding it
// gains exactly its availability times the slope. One solver, for the network
// with all its candidates, serves every step.
type slopes struct {
	solver *exact.Solver
	// weights are nil for the network's own availability.
	weights []float64
	// up has the availability of each part that can fail.
	up map[exact.Part]float64
	// ofDown says that the objective is the share without service.
	ofDown bool
}

// independent lists the features under which a part's absence changes no other
// part's chances. Crews count only while no repair can queue, which the laws check.
const independent = network.FailingNodes | network.Gateways | network.SharedRisks | network.Holdup | network.Crews |
	network.BareAvailability | network.GeneralLaws | network.Ages | network.AnyCriterion

// newSlopes returns nil where the objective is not linear in that way.
func newSlopes(p *study.Point, o objective, workers int) *slopes {
	s := &slopes{up: map[exact.Part]float64{}, ofDown: o.measure.LowerIsBetter}
	switch o.measure.Name {
	case "availability", "unavailability":
	case "served_share":
		s.weights = gateway.Weights(p)
	case "node_availability":
		s.weights = make([]float64, len(p.Network.Nodes))
		s.weights[o.key.Index] = 1
	default:
		return nil
	}
	whole := p.Variant()
	whole.Absent = nil
	net := whole.Described().Network
	if !p.Run.Solve || o.refused != "" || p.Traits().Rewires || net == nil || net.Within(independent, "a derivative pass") != nil {
		return nil
	}
	chances, err := exact.PartsLongRun(net)
	if err != nil {
		return nil
	}
	for _, c := range chances {
		s.up[c.Part] = c.Up
	}
	s.solver, err = exact.New(net, exact.Options{Memory: p.Run.Memory, Workers: max(1, workers)})
	if err != nil {
		return nil
	}
	return s
}

func exactPart(part world.Part) exact.Part {
	if part.IsLink() {
		return exact.Part{Kind: exact.Link, Index: part.Index()}
	}
	return exact.Part{Kind: exact.Node, Index: part.Index()}
}

// A tangent is the value and the slopes of one design.
type tangent struct {
	*slopes
	gradient exact.Gradient
}

func (s *slopes) at(ctx context.Context, absent []world.Part) (tangent, error) {
	never := make([]exact.Chance, len(absent))
	for i, part := range absent {
		never[i] = exact.Chance{Part: exactPart(part), Down: 1}
	}
	gradient, err := s.solver.Gradient(ctx, s.weights, never)
	return tangent{s, gradient}, err
}

func (t tangent) score() plan.Score { return t.gaining(0) }

// with scores the design with one more candidate. The gain is good to about 1e-13
// of the share without service, so a score under a thousandth of that share,
// or as near to 1, would have fewer than ten digits and is not precise.
func (t tangent) with(candidate world.Part) (s plan.Score, precise bool) {
	gain := t.gradient.Nodes
	if candidate.IsLink() {
		gain = t.gradient.Links
	}
	up, fails := t.up[exactPart(candidate)]
	if !fails {
		up = 1
	}
	s = t.gaining(up * gain[candidate.Index()])
	return s, min(s.Value, s.Rest) >= 1e-3*t.gradient.Complement
}

func (t tangent) gaining(gain float64) plan.Score {
	up, down := t.gradient.Value+gain, t.gradient.Complement-gain
	if down < 0.5 {
		up = 1 - down
	}
	if t.ofDown {
		up, down = down, up
	}
	return plan.Score{Value: up, Rest: down, Kind: result.Exact}
}
