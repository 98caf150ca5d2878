// Package planning reads the [plan] table, and scores the designs that package
// plan chooses among.
package planning

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/plan"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
	"dessim.example/dessim.git/scenarios/result"
)

// Model reads the [plan] table. It comes before the terminals are read,
// because a candidate is never one by default.
var Model = study.Model{Tables: tables, Read: read}

// settings is the [plan] table.
type settings struct {
	table config.Value
	// choices are the point's Absent parts, and then the options.
	choices []result.Choice
	options []option
	budget  *float64
	steps   *int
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
		t.Refuse("beside plan.vary", "candidates", "candidate_links", "options", "steps", "built", "budget")
		s.readVaried(p, t.Get("vary").Table(), "")
		if len(s.varied) == 0 || len(s.varied) > maxVaried {
			t.Get("vary").Fail(fmt.Sprintf("plan.vary has %d keys", len(s.varied)), fmt.Sprintf(`give from 1 to %d, as in { "radio.range" = [20, 300] }`, maxVaried))
		}
		s.readMap(p, t.Get("map"))
		return
	}
	t.Refuse("without plan.vary", "map")
	if t.Has("budget") {
		s.budget = new(t.Get("budget").NonNegative())
	}
	if t.Has("steps") {
		s.steps = new(t.Get("steps").IntIn(0, math.MaxInt32))
	}
	s.readCandidates(p)
	s.readOptions()
	if len(p.Candidates)+len(s.options) == 0 {
		t.Fail("the plan has nothing to choose", "list candidates, candidate_links or [[plan.options]], or give vary")
	}
}

func (s *settings) readCandidates(p *study.Point) {
	source := topology.Of(p)
	nodes, links := source.Nodes(s.table.Get("candidates")), source.Links(s.table.Get("candidate_links"))
	if s.table.Err() != nil || len(nodes)+len(links) == 0 {
		s.table.Refuse("without candidates", "built")
		return
	}
	for _, v := range nodes {
		p.Candidates = append(p.Candidates, world.Node(v))
	}
	for _, l := range links {
		p.Candidates = append(p.Candidates, world.Link(l))
	}
	p.Absent = slices.Clone(p.Candidates[s.table.Get("built").IntIn(0, len(p.Candidates)):])
	var names []string
	ids := p.Network.LinkIDs()
	for _, part := range p.Absent {
		cost := source.Record(part).Get("cost")
		if !cost.Present() {
			cost = source.Attributes(part, "cost").Get("cost")
		}
		choice := candidate(p.Network, part, ids)
		s.addChoice(choice, cost, source.Name(part))
		names = append(names, choice.Name)
	}
	if s.table.Has("built") {
		return
	}
	s.absence = fmt.Sprintf("The plan's candidates are absent (%s); dessim plan adds them, and plan.built = N makes the first N present.", firstFew(names))
	p.Note("%s", s.absence)
}

// candidate names a part. A link's label names its ends, unless its identity does so already.
func candidate(net *network.Network, part world.Part, linkIDs []string) result.Choice {
	label := func(v int32) string { return cmp.Or(net.Nodes[v].Tags["label"], net.Nodes[v].ID) }
	if !part.IsLink() {
		c := result.Choice{Name: net.Nodes[part.Index()].ID, Type: "node"}
		if own := label(int32(part.Index())); own != c.Name {
			c.Label = own
		}
		return c
	}
	c, link := result.Choice{Name: linkIDs[part.Index()], Type: "link"}, net.Links[part.Index()]
	if from, to := label(link.From), label(link.To); !strings.HasPrefix(c.Name, from+"-"+to) {
		c.Label = from + " to " + to
	}
	return c
}

func (s *settings) addChoice(c result.Choice, cost config.Value, called string) {
	if cost.Present() {
		c.Cost = new(result.Number(cost.NonNegative()))
	} else if s.budget != nil {
		s.table.Get("budget").Fail("there is a budget, and "+called+" has no cost", "give every candidate's node or link, and every option, a cost, which may be 0")
	}
	s.choices = append(s.choices, c)
}

func firstFew(names []string) string { return text.FirstFew(names, 8) }

// readVaried also descends into tables, which a dotted key without quotes makes.
func (s *settings) readVaried(p *study.Point, t config.Value, prefix string) {
	for _, name := range t.Names() {
		v, key := t.Get(name), prefix+name
		if v.IsTable() {
			s.readVaried(p, v, key+".")
			continue
		}
		if top, _, _ := strings.Cut(key, "."); slices.Contains(notDesign, top) {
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
