package radio

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"

	mobile "dessim.example/dessim.git/models/mobility"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/radio"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/mobility"
	"dessim.example/dessim.git/validate/formula"
)

// loosePairs describes the pairs with a loose end, where every loose node is
// uniform in the field and independent of the others.
type loosePairs struct {
	field formula.Field
	nodes int
	fixed []network.Node
}

// uniformPairs returns the point's loose pairs, or why they are not like that.
func uniformPairs(p *study.Point) (pairs loosePairs, unsolved string) {
	net, places := p.Network, mobility.Of(p)
	switch {
	case len(p.Absent) > 0:
		return pairs, "some parts are absent"
	case places.Traced():
		return pairs, "the movement is a trace"
	case settingsOf(p).Model == "":
		return pairs, "the links are listed"
	case places.Kind == mobile.Waypoint:
		return pairs, "random waypoint crowds the centre"
	case places.Kind == mobile.Direction && (places.Wall == mobile.Uniform || places.Pause > 0):
		return pairs, "the nodes crowd the walls"
	}
	for link := range settingsOf(p).written {
		if _, fixed := fixedLength(p, link); !fixed {
			return pairs, "a listed link has an end that is random or moves"
		}
	}
	pairs.field = formula.Field{Width: net.Width, Height: net.Height, Torus: net.Torus}
	for node, n := range net.Nodes {
		if places.Loose(node) {
			pairs.nodes++
		} else {
			pairs.fixed = append(pairs.fixed, n)
		}
	}
	return pairs, ""
}

// within returns how many of the pairs are expected to be at most r apart.
func (l loosePairs) within(r float64) float64 {
	n := float64(l.nodes)
	each := (n - 1) / 2 * l.field.PairWithin(r)
	for _, other := range l.fixed {
		each += l.field.PointWithin(other.X, other.Y, r)
	}
	return n * each
}

// overUniform makes a Solve function for a measure of uniform nodes. Unless
// withFixed is set, there must be no others.
func overUniform(withFixed bool, answer func(p *study.Point, l loosePairs, r *study.Row) *study.Answer) solver {
	return func(_ context.Context, p *study.Point, rows []*study.Row) error {
		pairs, why := uniformPairs(p)
		switch {
		case why != "":
			study.Unsolved(rows, why)
		case pairs.nodes == 0:
			study.Unsolved(rows, "no node is random or moves")
		case len(pairs.fixed) > 0 && !withFixed:
			study.Unsolved(rows, "the formula has no place for fixed nodes")
		default:
			for _, r := range rows {
				r.Answer = answer(p, pairs, r)
			}
		}
		return nil
	}
}

var (
	solveConnected = byFades(solveFadedConnected, overUniform(false, func(p *study.Point, l loosePairs, r *study.Row) *study.Answer {
		if !l.field.Torus {
			r.Note("the minimum-degree formula ignores the borders, which matter: compare network.torus = true")
		}
		return study.Approximation("minimum degree (Eq. 8)", l.field.MinimumDegree(l.nodes, max(1, int(r.At)), settingsOf(p).Range))
	}))

	solveMeanDegree = byFades(solveFadedDegree, overUniform(true, func(p *study.Point, l loosePairs, _ *study.Row) *study.Answer {
		s, lasting := settingsOf(p), map[[2]int32]bool{}
		for link, ends := range p.Network.Links {
			if length, _ := fixedLength(p, link); link < s.written || radio.Within(length, s.Range) {
				lasting[[2]int32{min(ends.From, ends.To), max(ends.From, ends.To)}] = true
			}
		}
		return study.Exact(closedForm, 2*(float64(len(lasting))+l.within(s.Range))/float64(len(p.Network.Nodes)))
	}))

	solveIsolated = byFades(solveFadedIsolated, overUniform(false, func(p *study.Point, l loosePairs, _ *study.Row) *study.Answer {
		f, r, n := l.field, settingsOf(p).Range, float64(l.nodes)
		alone := func(x, y float64) float64 { return n * math.Pow(max(0, 1-f.PointWithin(x, y, r)), n-1) }
		if f.Torus {
			return study.Exact(closedForm, alone(0, 0))
		}
		mean := func(points int) float64 {
			return meanOverSide(f.Width, r, points, func(x float64) float64 {
				return meanOverSide(f.Height, r, points, func(y float64) float64 { return alone(x, y) })
			})
		}
		a := study.Exact(quadrature, mean(96))
		a.Error = math.Abs(a.Value - mean(48))
		return a
	}))
)

// meanOverSide averages a function that is symmetric about the middle of a
// side, and has kinks where a disc of radius r meets either end.
func meanOverSide(side, r float64, points int, f func(float64) float64) (mean float64) {
	kinks := []float64{0, side / 2, max(0, min(r, side-r))}
	slices.Sort(kinks)
	for i, to := range kinks[1:] {
		mean += quad.Fixed(f, kinks[i], to, points, nil, 0) * 2 / side
	}
	return mean
}

// straightLines says why the nodes do not all start uniform and go in
// uniform directions at one speed, and whether they do so for ever.
func straightLines(p *study.Point) (unsolved string, endless bool) {
	net, places := p.Network, mobility.Of(p)
	switch _, why := uniformPairs(p); {
	case places.Kind != mobile.Direction || places.MinSpeed != places.MaxSpeed:
		return "the formula is for random direction at one speed", false
	case why != "":
		return why, false
	case places.Count(func(r *mobile.Role) bool { return r.Moves && (r.Random || r.Stationary) }) < len(net.Nodes):
		return "some nodes are fixed, or start at given positions", false
	case 2*settingsOf(p).Range > min(net.Width, net.Height):
		return "the range is over half a side", false
	}
	return "", net.Torus && places.Wall == mobile.Wrap
}

func solveSurvival(_ context.Context, p *study.Point, rows []*study.Row) error {
	why, endless := straightLines(p)
	if why != "" {
		study.Unsolved(rows, why)
		return nil
	}
	for _, r := range rows {
		value := formula.LinkSurvival(mobility.Of(p).MaxSpeed * r.At / settingsOf(p).Range)
		r.Answer = study.Exact(closedForm, value)
		if !endless {
			r.Answer = study.Approximation("closed form without walls", value)
		}
	}
	return nil
}

// solveChanges counts the crossings of a circle of radius R, in and out, by a
// uniform offset: 4R·E|w|/area in a unit of time. The relative speed w of two
// nodes at speed v has the mean 4v/π.
func solveChanges(_ context.Context, p *study.Point, rows []*study.Row) error {
	why, endless := straightLines(p)
	if why == "" && !endless {
		why = `the formula is for a torus with wall = "wrap"`
	}
	if why != "" {
		study.Unsolved(rows, why)
		return nil
	}
	net, n := p.Network, float64(len(p.Network.Nodes))
	perPair := 16 * settingsOf(p).Range * mobility.Of(p).MaxSpeed / (math.Pi * net.Width * net.Height)
	rows[0].Answer = study.Exact(closedForm, n*(n-1)/2*perPair*p.Run.Horizon)
	return nil
}
