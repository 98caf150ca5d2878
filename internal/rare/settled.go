package rare

import (
	"context"
	"errors"
	"math"
	"slices"

	"dessim.example/dessim.git/internal/duration"
	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/sim"
)

// NewSettled returns histories whose one ask is the long-run unavailability: the
// share of downtime once the parts have forgotten their start. Each is far dearer
// than a draw of a [Proposal], but crews may then meet any life with a hazard rate.
func NewSettled(ctx context.Context, net *network.Network, seeds sim.Seeds, budget int64) (*Transient, error) {
	length := renewal.Scales(net, nil).Settling / 10
	return NewStationary(ctx, net, Question{Asks: []Ask{{Kind: DownShare, To: length}}}, seeds, budget)
}

// NewStationary is [NewTransient] for a start from the long run. It puts the
// question off until the parts have forgotten that they started up.
func NewStationary(ctx context.Context, net *network.Network, q Question, seeds sim.Seeds, budget int64) (*Transient, error) {
	from, err := settling(net)
	if err != nil {
		return nil, err
	}
	later := Question{From: from + q.From, Asks: slices.Clone(q.Asks)}
	for i, a := range q.Asks {
		if a.To > q.From && a.To-q.From < 1e-9*from {
			return nil, errors.New("the clock cannot resolve the times asked for once the parts have reached their long run")
		}
		later.Asks[i].To += from
	}
	return NewTransient(ctx, net, later, seeds, budget)
}

// settling returns the time after which a history is in the long run, but for a
// share of missedShare.
func settling(net *network.Network) (float64, error) {
	from := renewal.Scales(net, nil).Settling
	laws := make([]*network.Law, 0, len(net.Groups))
	for _, law := range renewal.Laws(net) {
		laws = append(laws, law)
	}
	for _, g := range net.Groups {
		laws = append(laws, g.Law)
	}
	for _, law := range laws {
		if !renewal.Timed(law) {
			continue
		}
		if law.Repair == nil {
			return 0, errNoLongRun
		}
		// No history has a spell that has lasted for longer than itself. A repair that
		// keeps a crew from a pair does harm as the cube of its length.
		repairs := from * from * duration.Excess(law.Repair, from) / math.Exp(duration.LogMoment(law.Repair, 3))
		// A life with a heavy tail is remembered for longer still.
		heavy := duration.HeavyTailed(law.Life)
		if repairs > missedShare || heavy && (law.Age > 0 || duration.Excess(law.Life, from) > missedShare*law.Life.Mean) {
			return 0, errUnsettled
		}
	}
	return from, nil
}
