package study

import (
	"slices"

	"dessim.example/dessim.git/scenarios/internal/config"
)

// A claim is one entry of [[checks]]: what the user says a measure comes to.
type claim struct {
	name, source string
	measure      *Measure
	within       float64
	values       map[Key]float64
}

func (p *Point) readClaims() {
	for _, t := range p.Root.Get("checks").List() {
		t.Keys("name", "measure", "formula", "file", "within", "of")
		c := claim{name: t.Get("name").ID(), within: t.Get("within").NonNegative(), values: map[Key]float64{}}
		c.measure = p.ask(t.Need("measure"))
		if t.Err() != nil {
			return
		}
		if c.name == "" {
			c.name = t.Path()
		}
		if slices.ContainsFunc(p.claims, func(other claim) bool { return other.name == c.name && other.measure == c.measure }) {
			t.Get("name").Invalid("is the name of an earlier check of "+c.measure.Name, "give each its own")
		}
		keys := claimedKeys(t.Get("of"), c.measure.keys(p))
		switch {
		case t.Has("formula") == t.Has("file"):
			t.Fail(t.Path()+" needs either a formula or a file of predictions", "give exactly one of the two")
		case t.Has("file"):
			c.source = t.Get("file").Text()
			p.readPredictions(t.Get("file"), &c, keys)
		default:
			c.source = t.Get("formula").Word()
			c.readFormula(t.Get("formula"), keys)
		}
		p.claims = append(p.claims, c)
	}
}

// claimedKeys narrows a measure's rows to those of one node or link.
func claimedKeys(of config.Value, keys []Key) []Key {
	if !of.Present() {
		return keys
	}
	var (
		known []string
		kept  []Key
	)
	for _, key := range keys {
		if key.Of == of.ID() {
			kept = append(kept, key)
		} else if key.Of != "" {
			known = append(known, key.Of)
		}
	}
	if kept == nil {
		of.Invalid("names no row of this measure", config.Suggest(of.ID(), known))
	}
	return kept
}

func (c *claim) readFormula(v config.Value, keys []Key) {
	var variables []string
	if c.measure.Curve != "" {
		variables = []string{"t"}
	}
	formula := v.Formula(variables...)
	for _, key := range keys {
		c.values[key] = formula(key.At)
	}
}

func (e *evaluation) attachClaims(c *curve) {
	for i := range e.p.claims {
		claim := &e.p.claims[i]
		for _, r := range c.rows {
			if _, claimed := claim.values[r.Key]; claimed && claim.measure == c.measure {
				r.claims = append(r.claims, claim)
			}
		}
	}
}
