package radio

import (
	"context"
	"math"

	"gonum.org/v1/gonum/integrate/quad"

	"dessim.example/dessim.git/internal/solve/fading"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/mobility"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
	"dessim.example/dessim.git/validate/formula"
)

const (
	closedForm = "closed form"
	looseEnd   = "an end of the link is random or moves"
)

func (s *Settings) outageMethod() string {
	if s.wimax == nil {
		return closedForm
	}
	return "joint Rician outage"
}

func (m *wimax) describe(r reception) fading.Reception {
	described := fading.Reception{Signal: fading.Rician{Mean: r.signal.mean, K: r.signal.k}, Sensitivity: 1, Protection: m.protection}
	for _, other := range r.interferers {
		described.Interferers = append(described.Interferers, fading.Rician{Mean: other.mean, K: other.k})
	}
	return described
}

// receptions describes both directions of one of the network's links, with the
// random terms left to be averaged over.
func (m *wimax) receptions(net *network.Network, link int) (both [2]fading.Reception) {
	from, to := int(net.Links[link].From), int(net.Links[link].To)
	for direction, receiver := range [2]int{to, from} {
		signal, shadowingDB := m.signal(link, direction, between(net, from, to))
		at := net.Nodes[receiver]
		both[direction] = m.describe(reception{signal, m.interference(nil, net, receiver, at.X, at.Y)})
		both[direction].ShadowDB, both[direction].SpreadDB = shadowingDB, m.spreadDB
	}
	return both
}

// bothWays returns the outage of a link that needs two independent receptions.
func bothWays(both [2]fading.Reception) chance {
	outFails, outWorks := both[0].Outage()
	backFails, backWorks := both[1].Outage()
	return chance{outFails + outWorks*backFails, outWorks * backWorks}
}

func (s *Settings) shadowedOutage(length float64) (c chance) {
	switch {
	case s.psi > 0:
		c.fails, c.works = formula.Shadowing(length, s.Range, s.psi)
	case within(length, s.Range):
		c.works = 1
	default:
		c.fails = 1
	}
	return c
}

// pathOutage returns the outage of a link whose length and terms are drawn.
func (s *Settings) pathOutage(l *path) chance {
	if s.wimax == nil {
		return s.shadowedOutage(l.length)
	}
	return bothWays([2]fading.Reception{s.wimax.describe(l.receptions[0]), s.wimax.describe(l.receptions[1])})
}

// networkOutages returns the outage of each of the network's links that fades
// and has fixed ends.
func networkOutages(p *study.Point) []chance {
	s := Of(p)
	s.solveOutages.Do(func() {
		s.outages = make([]chance, len(p.Network.Links))
		for _, link := range fadingLinks(p) {
			if length, fixed := fixedLength(p, link); fixed && s.wimax == nil {
				s.outages[link] = s.shadowedOutage(length)
			} else if fixed {
				s.outages[link] = bothWays(s.wimax.receptions(p.Network, link))
			}
		}
	})
	return s.outages
}

// describeOutages gives each fading link a group of its own, so that its outage
// is independent of its failure law.
func describeOutages(p *study.Point, net *network.Network) (unsolved string) {
	s := Of(p)
	if s.outageTime > 0 && s.randomTerms() {
		return "each replication draws the radio's terms, and so its own rates of outage"
	}
	if why := tooManyOutages(p); why != "" {
		return why
	}
	for link, c := range networkOutages(p) {
		if c.fails == 0 {
			continue
		}
		law := &network.Law{Availability: c.works, Unavailability: c.fails}
		if meanUp := min(s.outageTime*c.works/c.fails, 1e300); meanUp > 0 {
			law = &network.Law{
				Life:   &network.Dist{Family: network.Exponential, Mean: meanUp},
				Repair: &network.Dist{Family: network.Exponential, Mean: s.outageTime},
			}
		}
		net.Groups = append(net.Groups, network.Group{Name: "outage of " + topology.Of(p).Name(world.Link(link)), Law: law, Links: []int{link}})
	}
	return ""
}

// A solver is a measure's Solve function.
type solver = func(context.Context, *study.Point, []*study.Row) error

// perLink makes a Solve function from one that answers for a link of fixed length.
func perLink(answer func(p *study.Point, link int, length float64) *study.Answer) solver {
	return func(ctx context.Context, p *study.Point, rows []*study.Row) error {
		for i, r := range rows {
			if length, fixed := fixedLength(p, r.Index); !fixed {
				study.Unsolved(rows[i:i+1], looseEnd)
			} else if ctx.Err() == nil {
				r.Answer = answer(p, r.Index, length)
			}
		}
		return ctx.Err()
	}
}

var (
	solvePathLoss = perLink(func(p *study.Point, _ int, length float64) *study.Answer {
		return study.Exact(closedForm, Of(p).wimax.pathLoss(length))
	})

	solveLinkOutage = withinBudget(perLink(func(p *study.Point, link int, _ float64) *study.Answer {
		c := networkOutages(p)[link]
		return study.ExactProbability(Of(p).outageMethod(), c.fails, c.works)
	}))

	solveIndependentOutage = withinBudget(perLink(func(p *study.Point, link int, _ float64) *study.Answer {
		fails := 0.0
		for _, r := range Of(p).wimax.receptions(p.Network, link) {
			weak, drowned := r.Causes()
			fails += (1 - fails) * min(1, weak+(1-weak)*drowned)
		}
		a := study.Approximation("independent causes (Eq. 9)", fails)
		a.Truth = networkOutages(p)[link].fails
		return a
	}))

	solveMeanOutage = withinBudget(meanOutage)
)

func withinBudget(solve solver) solver {
	return func(ctx context.Context, p *study.Point, rows []*study.Row) error {
		why := tooManyOutages(p)
		if why == "" {
			return solve(ctx, p, rows)
		}
		for _, r := range rows {
			r.OverBudget()
		}
		study.Unsolved(rows, why)
		return nil
	}
}

func meanOutage(_ context.Context, p *study.Point, rows []*study.Row) error {
	s, links := Of(p), countedLinks(p)
	var (
		loose loosePairs
		why   string
	)
	if mobility.Of(p).Process.New != nil {
		loose, why = uniformPairs(p)
	}
	if why == "" && loose.nodes > 0 && s.wimax != nil {
		why = "802.16 outages are not averaged over random positions"
	}
	if why != "" {
		study.Unsolved(rows, why)
		return nil
	}
	count, sum := float64(len(links)), 0.0
	if count == 0 && loose.nodes == 0 {
		study.Unsolved(rows, "every link is absent")
		return nil
	}
	for _, link := range links {
		sum += networkOutages(p)[link].fails
	}
	rows[0].Answer = study.Exact(s.outageMethod(), sum/count)
	if loose.nodes > 0 {
		// A pair in range is out if it is beyond the range that its shadowing
		// leaves it, which is Range·10^(ψz/10) for a standard normal z.
		inRange := loose.within(s.Range)
		out := func(points int) float64 {
			return quad.Fixed(func(z float64) float64 {
				return math.Exp(-z*z/2) / math.Sqrt(2*math.Pi) * (inRange - loose.within(s.Range*math.Pow(10, s.psi*z/10)))
			}, -9, 0, points, nil, 0)
		}
		fine := out(400)
		rows[0].Answer = study.Exact("quadrature", (sum+fine)/(count+inRange))
		rows[0].Answer.Error = math.Abs(fine-out(200)) / (count + inRange)
	}
	return nil
}
