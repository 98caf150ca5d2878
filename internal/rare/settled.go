package rare

import (
	"context"
	"errors"
	"math"

	"dessim.example/dessim.git/internal/duration"
	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/sim"
)

// NewSettled returns histories whose one ask is the long-run unavailability: the
// share of downtime once the parts have forgotten their start. Each is far dearer
// than a draw of a [Proposal], but crews may then meet any life with a hazard rate.
func NewSettled(ctx context.Context, net *network.Network, seeds sim.Seeds, budget int64) (*Transient, error) {
	from := renewal.Scales(net, nil).Settling
	laws := make([]*network.Law, 0, len(net.Groups))
	for _, law := range renewal.Laws(net) {
		laws = append(laws, law)
	}
	for _, g := range net.Groups {
		laws = append(laws, g.Law)
	}
	for _, law := range laws {
		if !renewal.Timed(law) || law.Repair == nil {
			continue
		}
		// No history has a spell that has lasted for longer than itself. A repair that
		// keeps a crew from a pair does harm as the cube of its length.
		lives := duration.Excess(law.Life, from/2) / law.Life.Mean
		repairs := from * from * duration.Excess(law.Repair, from/2) / math.Exp(duration.LogMoment(law.Repair, 3))
		if lives > 10*missedShare || repairs > missedShare || law.Age > 0 && duration.HeavyTailed(law.Life) {
			return nil, errors.New("the parts take too long to reach their long run")
		}
	}
	return NewTransient(ctx, net, Question{From: from, Asks: []Ask{{Kind: DownShare, To: 1.1 * from}}}, seeds, budget)
}
