package radio

import (
	"context"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/radio"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
	"dessim.example/dessim.git/validate/formula"
)

const (
	closedForm = "closed form"
	quadrature = "quadrature"
	looseEnd   = "an end of the link is random or moves"
)

func (s *settings) outageMethod() string {
	if s.Model != radio.WiMAX {
		return closedForm
	}
	return "joint Rician outage"
}

// A chance is the probability that a link fails, with its complement.
type chance struct{ fails, works float64 }

func describe(r radio.Reception) formula.Reception {
	described := formula.Reception{Signal: formula.Rician(r.Signal), Sensitivity: 1, Protection: r.Protection, ShadowDB: r.ShadowingDB, SpreadDB: r.SpreadDB}
	for _, other := range r.Interferers {
		described.Interferers = append(described.Interferers, formula.Rician(other))
	}
	return described
}

// pathOutage returns the outage of a link, averaged over any terms still to be drawn.
func (s *settings) pathOutage(path *radio.Path) (c chance) {
	switch {
	case s.Model == radio.WiMAX: // it needs two independent receptions
		outFails, outWorks := describe(path.Receptions[0]).Outage()
		backFails, backWorks := describe(path.Receptions[1]).Outage()
		c = chance{outFails + outWorks*backFails, outWorks * backWorks}
	case s.Model == radio.Formula:
		if radio.Within(path.Length, s.Range) {
			c.works, _ = s.options.Availability(min(path.Length, s.Range)) // a mistake is reported where links are checked or drawn
		}
		c.fails = 1 - c.works
	case s.options.Psi > 0:
		c.fails, c.works = formula.Shadowing(path.Length, s.Range, s.options.Psi)
	case radio.Within(path.Length, s.Range):
		c.works = 1
	default:
		c.fails = 1
	}
	return c
}

// networkOutages returns the outage of each of the network's links that fades
// and has fixed ends.
func networkOutages(p *study.Point) []chance {
	s := settingsOf(p)
	s.solveOutages.Do(func() {
		s.outages = make([]chance, len(p.Network.Links))
		for _, link := range fadingLinks(p) {
			if _, fixed := fixedLength(p, link); fixed {
				path := s.radio.Path(p.Network, link)
				s.outages[link] = s.pathOutage(&path)
			}
		}
	})
	return s.outages
}

// describeOutages gives each fading link a group of its own, so that its outage
// is independent of its failure law.
func describeOutages(p *study.Point, net *network.Network) (unsolved string) {
	s := settingsOf(p)
	if s.options.OutageTime > 0 && s.randomTerms() {
		return "each replication draws the radio's terms, and so its own rates of outage"
	}
	if why := tooManyOutages(p); why != "" {
		return why
	}
	for link, c := range networkOutages(p) {
		if c.fails == 0 {
			continue
		}
		net.Groups = append(net.Groups, network.Group{Name: "outage of " + topology.Of(p).Name(world.Link(link)), Law: s.outageLaw(c), Links: []int{link}})
	}
	return ""
}

// A solver is a measure's Solve function.
type solver = func(context.Context, *study.Point, []*study.Row) error

// perLink makes a Solve function from one that answers for a link of fixed length.
func perLink(answer func(p *study.Point, link int, length float64) *study.Answer) solver {
	return perRow(1, answer)
}

// perRow is [perLink] for a measure with so many rows for each link.
func perRow(rowsPerLink int, answer func(p *study.Point, index int, length float64) *study.Answer) solver {
	return func(ctx context.Context, p *study.Point, rows []*study.Row) error {
		for i, r := range rows {
			length, fixed := fixedLength(p, r.Index/rowsPerLink)
			if !fixed {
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
		return study.Exact(closedForm, settingsOf(p).radio.PathLoss(length))
	})

	solveLinkOutage = withinBudget(perLink(func(p *study.Point, link int, _ float64) *study.Answer {
		c := networkOutages(p)[link]
		return study.ExactProbability(settingsOf(p).outageMethod(), c.fails, c.works)
	}))

	solveIndependentOutage = withinBudget(perLink(func(p *study.Point, link int, _ float64) *study.Answer {
		fails := 0.0
		for _, r := range settingsOf(p).radio.Path(p.Network, link).Receptions {
			weak, drowned := describe(r).Causes()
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
		study.OverBudget(rows)
		study.Unsolved(rows, why)
		return nil
	}
}

func meanOutage(_ context.Context, p *study.Point, rows []*study.Row) error {
	s, links := settingsOf(p), countedLinks(p)
	loose, why := fadingPairs(p)
	if why == "" && len(links)+loose.nodes == 0 {
		why = "every link is absent"
	}
	if why != "" {
		study.Unsolved(rows, why)
		return nil
	}
	count, sum := float64(len(links)), 0.0
	for _, link := range links {
		sum += networkOutages(p)[link].fails
	}
	if loose.nodes == 0 {
		rows[0].Answer = study.Exact(s.outageMethod(), sum/count)
		return nil
	}
	out, doubt, err := s.overPairs(loose, s.Range, func(c chance) float64 { return c.fails })
	count += loose.within(s.Range)
	rows[0].Answer = study.Exact(quadrature, (sum+out)/count)
	rows[0].Answer.Error = doubt / count
	return err
}
