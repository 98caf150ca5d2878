package radio

import (
	"context"

	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/mobility"
	"dessim.example/dessim.git/sim/stats"
)

func needsContacts(p *study.Point) *study.Refusal {
	if mobility.Of(p).Contacts != nil {
		return nil
	}
	refusal := mobility.NeedsMovement(p)
	if refusal == nil && settingsOf(p).Model == "" {
		return &study.Refusal{Problem: "is about nodes that come into range and leave it, and there is no [radio]", Remedy: `add one, such as model = "disk" with a range`}
	}
	return refusal
}

var changeMeasures = []*study.Measure{
	{
		Name: "link_changes", Family: "Movement", LowerIsBetter: true,
		Title:      "Link changes",
		Definition: "How many times a pair comes into range or leaves it, up to run.horizon or else the end of a trace.",
		Check:      study.All(needsContacts, needsHorizon), Solve: solveChanges,
		Observe: study.By(linkChanges, func(changes *float64, _ *study.Row) study.Sample { return study.Value(*changes) }),
	},
	{
		Name: "link_survival", Family: "Movement", Curve: "time", Scale: stats.Probability, Complement: true,
		Title:      "Share of first links still there",
		Definition: "Of the pairs in range at time 0 with an end that moves, the share that have stayed in range until time t.",
		Check:      study.All(needsContacts, study.NeedsTimes), Rows: study.AtTimes, Solve: solveSurvival,
		Observe: study.By(firstLinks, func(c *cohort, r *study.Row) study.Sample { return study.Ratio(c.broken[r.Index], c.size) }),
	},
}

func needsHorizon(p *study.Point) *study.Refusal {
	if mobility.Horizon(p) == 0 {
		return &study.Refusal{Problem: "is a count up to run.horizon, which is missing", Remedy: "set run.horizon"}
	}
	return nil
}

// fromStart is the setup of an experiment that follows a point from mobility.start.
func fromStart(p *study.Point) study.Setup {
	return study.Setup{Method: "replications", Basis: study.OnPositions, Once: p.Traits().Deterministic}
}

// there reports whether neither end of a link is absent, in a world where
// nothing else holds a node down.
func there(w *world.World, link int) bool {
	a, b := w.Ends(link)
	return !w.Held(world.Node(a)) && !w.Held(world.Node(b))
}

var linkChanges = &study.Experiment[float64]{Name: "link changes", Design: designChanges}

func designChanges(_ context.Context, p *study.Point, _ []*study.Row) study.Design[float64] {
	alone := inRangeOnly(p)
	return study.Design[float64]{Setup: fromStart(alone), Worker: func() func(*study.Trial, func(*float64)) {
		w, changes, allThere := alone.NewWorld(), 0.0, len(p.Absent) == 0
		w.WatchLinks(func(link int, _ bool) {
			if allThere || there(w, link) {
				changes++
			}
		})
		return func(t *study.Trial, emit func(*float64)) {
			t.Begin(w, false)
			changes = 0
			if t.Run(w, mobility.Horizon(p), nil) {
				emit(&changes)
			}
		}
	}}
}

// A cohort is the links of time 0, and how many had broken by each of run.times.
type cohort struct {
	size   float64
	broken []float64
}

var firstLinks = &study.Experiment[cohort]{Name: "first links", Design: designFirstLinks}

func designFirstLinks(_ context.Context, p *study.Point, _ []*study.Row) study.Design[cohort] {
	alone, places := inRangeOnly(p), mobility.Of(p)
	return study.Design[cohort]{Setup: fromStart(alone), Worker: func() func(*study.Trial, func(*cohort)) {
		w, c := alone.NewWorld(), cohort{broken: make([]float64, len(p.Run.Times))}
		var (
			member []bool
			broken float64
		)
		w.WatchLinks(func(link int, _ bool) {
			if link < len(member) && member[link] {
				member[link] = false
				broken++
			}
		})
		return func(t *study.Trial, emit func(*cohort)) {
			t.Begin(w, false)
			member, c.size = enrol(w, places, member[:0])
			broken = 0
			for i, at := range p.Run.Times {
				if broken < c.size && !t.Run(w, at, nil) {
					return
				}
				c.broken[i] = broken
			}
			emit(&c)
		}
	}}
}

// enrol marks the added links that have an end that moves, and counts them.
func enrol(w *world.World, places *mobility.Settings, member []bool) (_ []bool, size float64) {
	for link := range w.Links() {
		a, b := w.Ends(link)
		moves := places.Contacts != nil || places.Nodes[a].Moves || places.Nodes[b].Moves
		member = append(member, link >= len(w.Network().Links) && moves && there(w, link))
		if member[link] {
			size++
		}
	}
	return member, size
}
