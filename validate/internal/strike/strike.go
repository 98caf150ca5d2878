// Package strike finds the chance of each set of nodes that a circular
// disaster may bring down. It integrates over the epicentre by adaptive
// Gauss–Legendre quadrature, cut at the circles on which the integrand jumps or
// kinks. For the linear law the integral over the radius is taken in closed form.
package strike

import (
	"cmp"
	"context"
	"errors"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/models/network"
)

// MaxSites is the most sites that a Model may have.
const MaxSites = 10

// errTooIntricate is the error where the work would run far over its budget.
var errTooIntricate = errors.New("the strike's circles cut the field into too many pieces for quadrature")

const (
	// budget is in units of about two nanoseconds.
	budget = 400_000_000
	// tolerance is for each stretch of an integral, relative to its scale.
	tolerance = 1e-6
	// converged is the error, relative to the chance of any victim, up to
	// which a distribution counts as exact.
	converged = 5e-5
)

// A Model is a kind of strike, and the sites that it may bring down.
type Model struct {
	// Net measures distance. It must not be a torus.
	Net   *network.Network
	Sites []Site
	// The epicentre is uniform, by area, in this box.
	West, East, South, North float64
	// The radius is uniform from Least to Most, which may be equal.
	Least, Most float64
	// Rings ascend to an Edge of 1. With none the law is linear: a site fails
	// with probability max(0, 1 − distance/radius).
	Rings []Ring
}

// A Site is a node's position.
type Site struct{ X, Y float64 }

// A Ring gives the Chance of failure out to a share of the radius, its Edge.
type Ring struct{ Edge, Chance float64 }

// A Distribution gives the chance of each outcome.
type Distribution struct {
	Chance []float64
	// Error is an estimated bound on the error in the chance of any event.
	Error float64
	// Rough says that a quadrature behind it did not converge.
	Rough bool
}

// Victims returns the distribution of the set of sites that one strike brings
// down, as a mask with bit i for site i.
func (m *Model) Victims(ctx context.Context) (Distribution, error) {
	sum, work := make([]float64, 1<<len(m.Sites)), int64(budget)
	if m.Rings == nil || m.Least == m.Most {
		m.overField(ctx, &work, 1, sum)
	} else {
		// Taken first, the integral over the radius would leave a kink
		// between every two rings of every two sites.
		across, up := m.cover()
		radii := integrator{tolerance: 3 * tolerance * across * up, work: &work}
		radii.mean(func(r, weight float64, sum []float64) {
			fixed := *m
			fixed.Least, fixed.Most = r, r
			fixed.overField(ctx, &work, weight, sum)
		}, []float64{m.Least, m.Most}, 1, sum)
	}
	if work < -budget {
		return Distribution{}, cmp.Or(ctx.Err(), errTooIntricate)
	}
	d, struck := Distribution{Chance: sum, Error: sum[0]}, 0.0
	for _, chance := range sum[1:] {
		struck += chance
	}
	d.Chance[0], d.Rough = max(0, 1-struck), !(d.Error <= converged*struck)
	return d, nil
}

// overField adds weight times the mean over all epicentres to sum, line by
// line. It gives up once the work is a whole budget overdrawn.
func (m *Model) overField(ctx context.Context, work *int64, weight float64, sum []float64) {
	circles := m.circles()
	across, up := m.cover()
	inner, outer := integrator{tolerance: tolerance * across, work: work}, integrator{tolerance: tolerance * across * up, work: work}
	at := epicentre{Model: m, work: work}
	var xs []float64
	outer.mean(func(y, weight float64, sum []float64) {
		if *work < -budget || ctx.Err() != nil {
			*work = -2 * budget
			return
		}
		progress.Report(ctx, float64(budget-*work)/float64(budget))
		at.y, xs = y, xs[:0]
		for _, c := range circles {
			xs = m.crossings(xs, c, y)
		}
		xs = between(m.West, m.East, xs)
		weight *= m.density(y)
		if m.Rings == nil || len(xs) == 1 {
			inner.mean(at.add, xs, weight, sum)
			return
		}
		for i := 1; i < len(xs); i++ { // the integrand is constant between crossings
			at.add((xs[i-1]+xs[i])/2, weight*(xs[i]-xs[i-1])/(m.East-m.West), sum)
		}
	}, m.levels(circles), weight, sum)
}

// levels returns the values of Y between which no piece of the field begins
// or ends, so that none can hide between the nodes of a rule.
func (m *Model) levels(circles []circle) (ys []float64) {
	for i, c := range circles {
		ys = m.extremes(ys, c)
		for _, other := range circles[:i] {
			// Averaging over the radius leaves no edge where circles meet.
			if m.Least == m.Most {
				ys = m.meetings(ys, c, other)
			}
		}
	}
	return between(m.South, m.North, ys)
}
