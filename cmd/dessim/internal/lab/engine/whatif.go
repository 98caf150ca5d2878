package engine

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"dessim.example/dessim.git/internal/cutoff"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/result"
	"dessim.example/dessim.git/sim"
)

// Parts are nodes and links, by their indices in a trace's layout.
type Parts struct {
	Nodes []int `json:"nodes"`
	Links []int `json:"links"`
}

// A WhatIf asks about the network that a scenario's picture has at some time,
// with the Failed parts down and all others working.
type WhatIf struct {
	Scenario string  `json:"scenario"`
	Time     float64 `json:"time"`
	Failed   Parts   `json:"failed"`
}

// An Outcome answers a [WhatIf], unless Fault is set.
type Outcome struct {
	// Up is by the scenario's criterion.
	Up     bool  `json:"up"`
	CutOff []int `json:"cut_off"`
	// Spares are the working parts that are left in standby.
	Spares Parts `json:"spares"`
	// Note says what was assumed, if anything.
	Note  string `json:"note,omitempty"`
	Fault *Fault `json:"fault,omitempty"`
}

var errNoSuchPart = errors.New("the picture has no such part")

// Suppose answers a question.
func (e Engine) Suppose(ctx context.Context, q WhatIf) Outcome {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	go e.Limits.enforce(ctx, cancel)
	outcome, err := e.suppose(ctx, q)
	if err != nil {
		return Outcome{Fault: FaultOf(cmp.Or(context.Cause(ctx), err))}
	}
	return outcome
}

func (e Engine) suppose(ctx context.Context, q WhatIf) (Outcome, error) {
	scenario, err := e.Limits.load(q.Scenario)
	if err != nil {
		return Outcome{}, err
	}
	// The same scenario always gives the same trace.
	trace, err := readLesson(q.Scenario).picture(ctx, scenario)
	if err != nil {
		return Outcome{}, err
	}
	if trace == nil || !within(q.Failed.Nodes, len(trace.Layout.Nodes)) || !within(q.Failed.Links, len(trace.Layout.Links)) {
		return Outcome{}, errNoSuchPart
	}
	live, err := scenario.World(0)
	if err != nil {
		return Outcome{}, err
	}
	net := live.Network()
	// With no process, nothing is down but what is held here.
	w := world.New(net)
	w.Begin(sim.Seeds{}, false)
	for _, v := range slices.Concat(absentAt(trace.Nodes, q.Time), q.Failed.Nodes) {
		w.Hold(world.Node(v))
	}
	unusable := make([]bool, len(trace.Layout.Links))
	for _, i := range slices.Concat(absentAt(trace.Links, q.Time), q.Failed.Links) {
		unusable[i] = true
	}
	for i, link := range trace.Layout.Links {
		if listed := i < len(net.Links); listed && unusable[i] {
			w.Hold(world.Link(i))
		} else if !listed && !unusable[i] {
			w.AddLink(link.From, link.To)
		}
	}
	var o Outcome
	for _, set := range net.Standby {
		o.Spares.Nodes = append(o.Spares.Nodes, holdSpares(w, set.Active, set.Nodes, world.Node)...)
		o.Spares.Links = append(o.Spares.Links, holdSpares(w, set.Active, set.Links, world.Link)...)
	}
	if net.Features()&network.ImperfectCoverage != 0 {
		o.Note = "Each failure is taken to be handled."
	}
	o.Up = w.Up()
	for v, cut := range cutoff.Terminals(w) {
		if cut {
			o.CutOff = append(o.CutOff, v)
		}
	}
	return o, nil
}

func within(indices []int, count int) bool {
	return !slices.ContainsFunc(indices, func(i int) bool { return i < 0 || i >= count })
}

// absentAt returns the parts that the changes leave absent at a time.
func absentAt(changes []result.Change, time float64) (absent []int) {
	states := map[int]result.State{}
	for _, c := range changes {
		if c.Time <= time {
			states[c.Index] = c.State
		}
	}
	for i, state := range states {
		if state == result.Absent {
			absent = append(absent, i)
		}
	}
	return absent
}

// holdSpares leaves the first working members of a set in use, and returns the others.
func holdSpares(w *world.World, active int, members []int, part func(int) world.Part) []int {
	working := slices.DeleteFunc(slices.Clone(members), func(i int) bool { return w.Held(part(i)) })
	spares := working[min(active, len(working)):]
	for _, i := range spares {
		w.Hold(part(i))
	}
	return spares
}
