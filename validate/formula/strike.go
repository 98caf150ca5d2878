package formula

import (
	"context"
	"errors"
	"fmt"
	"math"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/internal/strike"
)

// A Strike is Rak's (2014) region failure: a circular disaster, given which the
// nodes fail independently. Its methods take the nodes' listed positions. They
// return an error for a network that they decline or a domain that is broken,
// and the context's if that ends.
type Strike struct {
	// The epicentre is uniform, by area, in this box, which holds the nodes.
	// East is over 180° if it crosses the antimeridian. A torus is the box.
	West, East, South, North float64
	// The radius is uniform between these, which may be equal.
	MinRadius, MaxRadius float64
	// Rings ascend to an Edge of 1. With none the law is linear: a node fails
	// with probability max(0, 1 − distance/radius).
	Rings []Ring
}

// A Ring gives the Chance of failure out to its Edge, a share of the radius.
type Ring struct{ Edge, Chance float64 }

// MaxVictims is the most nodes that [Strike.Victims] takes.
const MaxVictims = strike.MaxSites

// strikeFeatures have no bearing on whom a strike brings down.
const strikeFeatures = network.FailingNodes | network.Gateways | network.SharedRisks | network.Holdup | network.Crews | network.Priorities | network.Travel |
	network.BareAvailability | network.Unrepaired | network.GeneralLaws | network.Ages | network.AnyCriterion |
	network.MinimalRepair | network.PlannedOutages | network.PlannedRenewal

func (s Strike) check(net *network.Network) error {
	valid := s.West <= s.East && s.South <= s.North && s.MinRadius >= 0 && s.MinRadius <= s.MaxRadius && s.MaxRadius > 0
	edge := 0.0
	for _, r := range s.Rings {
		edge, valid = r.Edge, valid && r.Edge > edge && r.Chance >= 0 && r.Chance <= 1
	}
	if !valid || s.Rings != nil && edge != 1 || math.IsInf(s.East-s.West+s.North-s.South+s.MaxRadius, 0) {
		return errors.New("a strike needs a finite box and radii, each from low to high, and rings that ascend to an edge of 1")
	}
	return net.Within(strikeFeatures, "the integral over strikes")
}

// Victims returns the distribution of the set of nodes that one strike brings
// down, by adaptive Gauss–Legendre quadrature. It does not cover a torus.
func (s Strike) Victims(ctx context.Context, net *network.Network) (Distribution, error) {
	switch err := s.check(net); {
	case err != nil:
		return Distribution{}, err
	case net.Torus:
		return Distribution{}, errors.New("the quadrature does not cover a torus")
	case len(net.Nodes) > MaxVictims:
		return Distribution{}, fmt.Errorf("the quadrature is for networks of up to %d nodes", MaxVictims)
	}
	return s.among(ctx, net, net.Nodes...)
}

func (s Strike) among(ctx context.Context, net *network.Network, nodes ...network.Node) (Distribution, error) {
	m := strike.Model{Net: net, West: s.West, East: s.East, South: s.South, North: s.North, Least: s.MinRadius, Most: s.MaxRadius}
	for _, n := range nodes {
		if net.Geographic && n.X < s.West {
			n.X += 360
		}
		m.Sites = append(m.Sites, strike.Site{X: n.X, Y: n.Y})
	}
	for _, r := range s.Rings {
		m.Rings = append(m.Rings, strike.Ring(r))
	}
	d, err := m.Victims(ctx)
	return Distribution{Chance: d.Chance, Error: d.Error, Rough: d.Rough}, err
}

// Hits returns a distribution for each node, whose Chance[1] is that of one strike
// bringing it down: [LinearHit] or [DiscHit] averaged over the radius, or on the
// globe by quadrature. With an error it returns those of the nodes before it.
func (s Strike) Hits(ctx context.Context, net *network.Network) (hits []Distribution, err error) {
	if err := s.check(net); err != nil {
		return nil, err
	}
	for _, n := range net.Nodes {
		var d Distribution
		switch {
		case ctx.Err() != nil:
			err = ctx.Err()
		case net.Geographic:
			d, err = s.among(progress.With(ctx, nil), net, n)
		case net.Torus: // where every node is in the middle
			d = s.planarHit((s.East-s.West)/2, (s.North-s.South)/2)
		default:
			d = s.planarHit(n.X-s.West, n.Y-s.South)
		}
		if err != nil {
			break
		}
		hits = append(hits, d)
		progress.Report(ctx, float64(len(hits))/float64(len(net.Nodes)))
	}
	return hits, err
}

// planarHit takes a position from the box's south-west corner.
func (s Strike) planarHit(x, y float64) Distribution {
	width, height := s.East-s.West, s.North-s.South
	hit := func(r float64) (chance float64) {
		if s.Rings == nil {
			return LinearHit(x, y, width, height, r)
		}
		inside := 0.0
		for _, ring := range s.Rings {
			within := DiscHit(x, y, width, height, ring.Edge*r)
			chance, inside = chance+ring.Chance*(within-inside), within
		}
		return chance
	}
	// The form changes where a circle reaches a side or a corner.
	var kinks []float64
	for _, across := range []float64{0, x, width - x} {
		for _, up := range []float64{0, y, height - y} {
			kinks = append(kinks, math.Hypot(across, up))
			for _, ring := range s.Rings {
				kinks = append(kinks, math.Hypot(across, up)/ring.Edge)
			}
		}
	}
	mean, errorBound := strike.Mean(hit, s.MinRadius, s.MaxRadius, kinks)
	d := Distribution{Chance: []float64{max(0, 1-mean), min(mean, 1)}}
	if errorBound > 1e-9*mean {
		d.Error, d.Rough = errorBound, true
	}
	return d
}
