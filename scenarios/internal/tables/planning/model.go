// Package planning reads the [plan] table, and scores the designs that package
// plan chooses among.
package planning

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/plan"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
)

// Model reads the [plan] table. It comes before the terminals are read,
// because a candidate is never one by default.
var Model = study.Model{Tables: tables, Read: read}

// settings is the [plan] table.
type settings struct {
	table config.Value
	// names and costs follow the point's Absent parts. costs is nil without any.
	names  []string
	costs  []float64
	budget *float64
	// absence is the note that the point has for a plain run.
	absence string
	varied  []varied
	gains   *gainMap
}

// A varied is one entry of plan.vary.
type varied struct {
	plan.Range
	at config.Value
	// unit is the time unit if the range was written with units, and else "".
	unit string
}

const maxVaried = 20

func read(p *study.Point) {
	t := p.Root.Get("plan").Keys()
	if !t.Present() || t.Err() != nil {
		return
	}
	s := &settings{table: t}
	study.Put(p, s)
	p.Objective = study.FindMeasure(p.Models, t.Need("objective"))
	if t.Has("vary") {
		t.Refuse("beside plan.vary", "candidates", "candidate_links", "built", "budget")
		s.readVaried(p, t.Get("vary").Table(), "")
		if len(s.varied) == 0 || len(s.varied) > maxVaried {
			t.Get("vary").Fail(fmt.Sprintf("plan.vary has %d keys", len(s.varied)), fmt.Sprintf(`give from 1 to %d, as in { "radio.range" = [20, 300] }`, maxVaried))
		}
		s.readMap(p, t.Get("map"))
		return
	}
	t.Refuse("without plan.vary", "map")
	s.readCandidates(p)
	if t.Err() == nil {
		s.readCosts(p)
	}
}

func (s *settings) readCandidates(p *study.Point) {
	source := topology.Of(p)
	nodes, links := source.Nodes(s.table.Get("candidates")), source.Links(s.table.Get("candidate_links"))
	if len(nodes)+len(links) == 0 {
		s.table.Fail("the plan has nothing to choose", "list candidates or candidate_links, or give vary")
	}
	if s.table.Err() != nil {
		return
	}
	for _, v := range nodes {
		p.Candidates, s.names = append(p.Candidates, world.Node(v)), append(s.names, p.Network.Nodes[v].ID)
	}
	ids := p.Network.LinkIDs()
	for _, l := range links {
		p.Candidates, s.names = append(p.Candidates, world.Link(l)), append(s.names, ids[l])
	}
	built := s.table.Get("built").IntIn(0, len(p.Candidates))
	p.Absent, s.names = slices.Clone(p.Candidates[built:]), s.names[built:]
	if s.table.Has("built") {
		return
	}
	s.absence = fmt.Sprintf("The plan's candidates are absent (%s); dessim plan adds them, and plan.built = N makes the first N present.", firstFew(s.names))
	p.Note("%s", s.absence)
}

func firstFew(names []string) string {
	const few = 8
	if len(names) > few {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:few], ", "), len(names)-few)
	}
	return strings.Join(names, ", ")
}

func (s *settings) readCosts(p *study.Point) {
	source := topology.Of(p)
	var unpriced []string
	for _, part := range p.Absent {
		cost := source.Record(part).Get("cost")
		if !cost.Present() {
			cost = source.Attributes(part, "cost").Get("cost")
		}
		s.costs = append(s.costs, cost.NonNegative())
		if !cost.Present() {
			unpriced = append(unpriced, source.Name(part))
		}
	}
	budget := s.table.Get("budget")
	switch {
	case budget.Present() && unpriced != nil:
		budget.Fail("there is a budget, and "+unpriced[0]+" has no cost", "give every candidate's node or link a cost, which may be 0")
	case budget.Present():
		s.budget = new(budget.NonNegative())
	case unpriced != nil:
		s.costs = nil
	}
}

// readVaried also descends into tables, which a dotted key without quotes makes.
func (s *settings) readVaried(p *study.Point, t config.Value, prefix string) {
	for _, name := range t.Names() {
		v, key := t.Get(name), prefix+name
		if v.IsTable() {
			s.readVaried(p, v, key+".")
			continue
		}
		if top, _, _ := strings.Cut(key, "."); slices.Contains([]string{"seed", "format", "run", "plan", "sweep", "checks", "published"}, top) {
			v.Fail(key+" is no part of the design", "vary a key of the network or its models")
		}
		ends := v.Tuple("[low, high]")
		entry := varied{Range: plan.Range{Key: key}, at: v}
		read := config.Value.Float
		if slices.ContainsFunc(ends, hasUnit) {
			read, entry.unit = config.Value.Duration, p.Root.TimeUnit()
		}
		entry.Low, entry.High = read(ends[0]), read(ends[1])
		if entry.Low >= entry.High {
			v.Fail("the range of "+key+" is empty", "write [low, high], with low below high")
		}
		s.varied = append(s.varied, entry)
	}
}

func hasUnit(v config.Value) bool {
	word := v.Word()
	_, err := strconv.ParseFloat(word, 64)
	return err != nil && word != "" && (word[0] == '.' || word[0] >= '0' && word[0] <= '9')
}
