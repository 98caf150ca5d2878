package study

import (
	"math"
	"slices"

	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/sim/stats"
)

// A claim is one entry of [[checks]]: what the user says a measure comes to.
type claim struct {
	name, source string
	measure      *Measure
	values       map[Key]float64
	// within is the relative error allowed, and scale what it is relative to:
	// "value", "smaller", or "" if the check does not say.
	within float64
	scale  string
	// rounded is the most that rounding to the stated decimals can have changed.
	rounded float64
}

// mostDecimals is where a float64 runs out of them.
const mostDecimals = 300

// nearOne is the most that rounding moves a formula of some sixteen operations
// on numbers near 1.
const nearOne = 8 * ulp

// impossible reports whether a claimed probability is none.
func (c claim) impossible(claimed float64) bool {
	return c.measure.Scale == stats.Probability && (claimed < -nearOne || claimed > 1+nearOne)
}

// allowance returns how far the truth may be from a claimed value.
func (c claim) allowance(claimed float64) float64 {
	switch {
	case math.IsInf(claimed, 0):
		return 0
	case c.scale == "smaller":
		return c.rounded + c.within*stats.Probability.Size(claimed)
	}
	return c.rounded + c.within*math.Abs(claimed)
}

// mayFlatter reports whether the claim could agree with a wrong complement,
// without its author having said that this is meant.
func (c claim) mayFlatter() bool {
	return c.measure.Scale == stats.Probability && c.within > 0 && c.scale == ""
}

func (c claim) onSmaller() claim {
	c.scale = "smaller"
	return c
}

func (c claim) warnOfComplement(r *Row) {
	r.Warn(Complement, `check %q agrees within %g of %s, but not within that of 1 minus it; set scale = "smaller" in the check to judge by that, or scale = "value" if this is meant`,
		c.name, c.within, c.measure.Name)
}

func (p *Point) readClaims() {
	for _, t := range p.Root.Get("checks").List() {
		t.Keys()
		c := claim{name: t.Get("name").ID(), within: t.Get("within").NonNegative(), values: map[Key]float64{}}
		c.measure = p.ask(t.Need("measure"))
		if t.Err() != nil {
			return
		}
		c.readPrecision(t)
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

func (c *claim) readPrecision(t config.Value) {
	if t.Has("decimals") {
		c.rounded = math.Pow10(-t.Get("decimals").IntIn(0, mostDecimals)) / 2
	}
	if t.Has("scale") {
		c.scale = t.Get("scale").Choice()
	}
	if c.scale == "smaller" && c.measure.Scale != stats.Probability {
		t.Get("scale").Invalid("is only for a probability, which "+c.measure.Name+" is not", "remove it")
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
