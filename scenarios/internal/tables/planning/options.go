package planning

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/plan"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/failure"
	"dessim.example/dessim.git/scenarios/internal/tables/gateway"
	"dessim.example/dessim.git/scenarios/result"
)

// An option is one of [[plan.options]]: any change of the scenario's keys.
type option struct {
	name    string
	at      config.Value
	changes []config.Change
}

// notDesign are the top-level keys that say what is asked, and not what is built.
var notDesign = []string{
	"seed", "format", "run", "plan", "sweep", "checks", "published", "uncertainty", "measures", "time_unit", "title", "paper", "accept",
}

func (s *settings) readOptions() {
	for _, t := range s.table.Get("options").List() {
		t.Keys()
		o := option{name: t.Need("name").ID(), at: t, changes: t.Need("set").Changes()}
		if slices.ContainsFunc(s.choices, func(c result.Choice) bool { return c.Name == o.name }) {
			t.Get("name").Invalid("is the name of a candidate or an earlier option", "give each its own")
		}
		if len(o.changes) == 0 {
			t.Get("set").Fail("the option "+o.name+" changes nothing", `give it keys, as in set = { "failure.crews" = 2 }`)
		}
		for _, c := range o.changes {
			if slices.Contains(notDesign, c.Table()) {
				c.Value.Fail(c.Key+" is no part of the design", "set a key of the network or its models")
			}
			if c.Table() == "history" && !strings.HasSuffix(c.Key, "_factor") {
				c.Value.Fail(c.Key+" says what was observed, which no option can change", `set "history.mttf_factor" or "history.mttr_factor"`)
			}
		}
		s.options = append(s.options, o)
		s.addChoice(result.Choice{Name: o.name, Type: plan.Option}, t.Get("cost"), "the option "+o.name)
	}
}

// apply returns the document with the first so many of the option's changes.
func (o option) apply(doc *config.Document, changes int) (_ *config.Document, err error) {
	for i := 0; i < changes && err == nil; i++ {
		doc, err = doc.Changed(o.changes[i])
	}
	return doc, err
}

// try reads the scenario with the option. A mistake is placed at the change from
// which on the scenario stays refused, since earlier ones may need later ones.
func (o option) try(doc *config.Document, read study.Reader) (*study.Point, error) {
	with := func(changes int) (*study.Point, error) {
		changed, err := o.apply(doc, changes)
		if err != nil {
			return nil, err
		}
		return read(changed)
	}
	p, mistake := with(len(o.changes))
	if mistake == nil {
		return p, nil
	}
	culprit := len(o.changes) - 1
	for ; culprit > 0; culprit-- {
		if _, err := with(culprit); err == nil || err.Error() != mistake.Error() {
			break
		}
	}
	return nil, o.changes[culprit].Blame("with the option "+o.name+", ", mistake)
}

// CheckOptions returns the first mistake in the keys that the point's options set.
func CheckOptions(p *study.Point, read study.Reader) error {
	if s := study.Get[settings](p); s != nil {
		for _, o := range s.options {
			if _, err := o.try(p.Root.Document(), read); err != nil {
				return err
			}
		}
	}
	return nil
}

// overlaps reports whether two options set the same key.
func (o option) overlaps(other option, doc *config.Document) bool {
	return slices.ContainsFunc(o.changes, func(c config.Change) bool {
		return slices.ContainsFunc(other.changes, func(d config.Change) bool { return doc.Overlap(c.Key, d.Key) })
	})
}

// admitOptions makes sure that each option is judged on the same question as
// the baseline, and passes on the warnings that it brings.
func (a *adviser) admitOptions() error {
	points := make([]*study.Point, len(a.options))
	for i, o := range a.options {
		p, err := o.try(a.p.Root.Document(), a.Read)
		if err != nil {
			return err
		}
		if _, err := readObjective(p); err != nil {
			return o.changes[0].Blame("with the option "+o.name+", ", err)
		}
		if !slices.EqualFunc(study.Get[settings](p).choices, a.choices, func(c, d result.Choice) bool { return c.Name == d.Name }) {
			return o.at.Mistake("the option "+o.name+" changes which parts are candidates", "list the candidates by name, and leave them in the network")
		}
		for _, w := range slices.Concat(p.Warnings, p.Idle) {
			if !slices.Contains(a.p.Warnings, w) && !slices.Contains(a.p.Idle, w) {
				a.p.Warn(study.Code(w.Code), "With the option %s: %s", o.name, w.Text)
			}
		}
		for _, c := range o.changes {
			if why := failure.Shadowed(c.Key, a.p, p); why != "" {
				a.p.Warn(study.Unused, "In the option %s, %s has no effect: %s.", o.name, c.Key, why)
			}
		}
		if !a.overUsers() && a.measure.Each == "" && !slices.Equal(terminalIDs(p), terminalIDs(a.p)) {
			a.note(fmt.Sprintf("The option %s changes the terminals, so its value is about other nodes than the baseline's.", o.name))
		}
		points[i] = p
	}
	if !a.overUsers() {
		return nil
	}
	return a.fixPopulation(points)
}

func terminalIDs(p *study.Point) (ids []string) {
	for _, v := range p.Network.Terminals {
		ids = append(ids, p.Network.Nodes[v].ID)
	}
	slices.Sort(ids)
	return ids
}

// overUsers reports whether the objective is a mean over the population.
func (o objective) overUsers() bool {
	return o.measure.In(study.ServiceFamily) && o.measure.Each == "" && o.measure.Curve == ""
}

// fixPopulation has every design count the nodes that any option would connect,
// as it does those that any candidate would. It is given each option's point.
func (a *adviser) fixPopulation(points []*study.Point) error {
	before := usersOf(a.p)
	for _, p := range points {
		cutOff := map[string]bool{}
		for _, id := range p.CutOff {
			cutOff[id] = true
		}
		a.p.CutOff = slices.DeleteFunc(slices.Clone(a.p.CutOff), func(id string) bool { return !cutOff[id] })
	}
	a.p = a.p.Again()
	users := usersOf(a.p)
	for i, p := range points {
		p = p.Again()
		p.CutOff = a.p.CutOff
		if !maps.Equal(usersOf(p), users) {
			return a.options[i].at.Mistake(fmt.Sprintf("the option %s changes the users that %s counts, so the two values cannot be compared", a.options[i].name, a.measure.Name),
				"leave the weights alone, give any new node weight = 0, or make it a candidate")
		}
	}
	if a.plan.Covers == nil || len(users) == len(before) {
		return nil
	}
	covers := *a.plan.Covers
	for _, m := range gateway.PopulationOf(a.p) {
		if before[a.p.Network.Nodes[m.Node].ID] == 0 {
			covers.Nodes, covers.Weight = covers.Nodes+1, covers.Weight+result.Number(m.Weight)
		}
	}
	a.plan.Covers = &covers
	if covers.Weight >= covers.AllWeight*(1-1e-12) {
		a.plan.Covers = nil
	}
	return nil
}

func usersOf(p *study.Point) map[string]float64 {
	users := map[string]float64{}
	for _, m := range gateway.PopulationOf(p) {
		users[p.Network.Nodes[m.Node].ID] = m.Weight
	}
	return users
}

// excluded reports whether a choice is an option that one of the chosen rules
// out: they set the same key, or the scenario refuses them together.
func (s *scorer) excluded(choice int, chosen plan.Set) bool {
	_, others := s.split(chosen)
	if choice < len(s.p.Absent) || len(others) == 0 {
		return false
	}
	if slices.ContainsFunc(others, func(c int) bool { return s.option(c).overlaps(s.option(choice), s.p.Root.Document()) }) {
		return true
	}
	together := others.With(choice)
	_, err := s.stage(together)
	if mistake, ok := errors.AsType[*config.Error](err); ok && len(s.plan.Notes) < 20 {
		s.note(fmt.Sprintf("The options %s exclude each other: %s.", s.namesOf(together), mistake.Problem))
	}
	return err != nil
}

func (a *adviser) option(choice int) option { return a.options[choice-len(a.p.Absent)] }

// split parts a set into its candidates and its options, which come after them.
func (a *adviser) split(set plan.Set) (candidates, options plan.Set) {
	i, _ := slices.BinarySearch(set, len(a.p.Absent))
	return set[:i], set[i:]
}
