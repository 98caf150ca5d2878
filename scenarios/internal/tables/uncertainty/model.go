// Package uncertainty reads the [uncertainty] table, draws the inputs that it
// names, and sums up how far a value moves with them.
package uncertainty

import (
	"errors"
	"fmt"
	"slices"

	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/history"
)

// Model reads the [uncertainty] table.
var Model = study.Model{Tables: tables, Read: read, Assumptions: assumptions}

// settings is the [uncertainty] table.
type settings struct {
	table   config.Value
	factors []factor
	history bool
	draws   int
}

// A factor says that a key may be up to so many times more or less than stated.
type factor struct {
	config.Change
	times float64
}

const (
	maxDraws   = 100_000
	maxFactors = 100
)

// notInputs are the top-level keys that say what is asked, and not how the world is.
var notInputs = []string{"seed", "format", "run", "plan", "sweep", "checks", "published", "uncertainty"}

func read(p *study.Point) {
	t := p.Root.Get("uncertainty").Keys()
	if !t.Present() || t.Err() != nil {
		return
	}
	s := &settings{table: t, history: t.Get("history").Bool(), draws: t.Get("draws").Or(200).IntIn(2, maxDraws)}
	for _, c := range t.Get("factors").Changes() {
		f := factor{c, c.Value.Positive()}
		if f.times < 1 {
			c.Value.Invalid("is below 1", "give how many times more or less than stated it may be, as in 3")
		}
		if slices.Contains(notInputs, c.Table()) {
			c.Value.Fail(c.Key+" is no input of the network or its models", "name a rate, a time or a parameter")
		}
		if i := slices.IndexFunc(s.factors, func(g factor) bool { return t.Document().Overlap(g.Key, f.Key) }); i >= 0 {
			c.Value.Fail(c.Key+" has a factor already, as "+s.factors[i].Key, "keep one of them")
		}
		s.factors = append(s.factors, f)
	}
	switch {
	case len(s.factors) > maxFactors:
		t.Get("factors").Fail(fmt.Sprintf("uncertainty.factors has over %d keys", maxFactors), "let several share a parameter, and give that a factor")
	case s.history && history.Means(p) == nil:
		t.Get("history").Fail("uncertainty.history draws fitted laws, and there is no [history]", "add that table, or give factors")
	case s.factors == nil && !s.history && !t.Has("history"):
		t.Fail("[uncertainty] names nothing that is uncertain", `give factors = { "failure.links.mttf" = 3 }, or history = true`)
	case s.factors != nil || s.history:
		study.Put(p, s)
	}
}

// Stated reports whether the point has uncertain inputs.
func Stated(p *study.Point) bool { return study.Get[settings](p) != nil }

func assumptions(p *study.Point) []string {
	s := study.Get[settings](p)
	if s == nil {
		return nil
	}
	return []string{
		study.When(s.factors != nil, "Each uncertain key is log-uniform within its factor, independently of the others, and is off by the same factor for all the parts that it covers."),
		study.When(s.history, "Fitted laws are drawn from their likelihood, in the family that was chosen."),
	}
}

// Check tries each factor over its range, so that no draw is the first to show a mistake.
func Check(p *study.Point, read study.Reader) error {
	s := study.Get[settings](p)
	if s == nil {
		return nil
	}
	for _, f := range s.factors {
		// The last is no ratio of small numbers, so it finds the keys that must be whole.
		for _, times := range []float64{f.times, 1 / f.times, 1 + (f.times-1)*0.3183} {
			doc, err := p.Root.Document().Scaled(f.Change, times)
			if err != nil {
				return err
			}
			if _, err := read(doc); err != nil {
				return f.blame(times, err)
			}
		}
	}
	return nil
}

func (f factor) blame(times float64, err error) error {
	err = f.Blame(fmt.Sprintf("at %.3g times its stated value, ", times), err)
	if mistake, ok := errors.AsType[*config.Error](err); ok {
		mistake.Remedy = "use a smaller factor, or a key that any multiple suits, such as an mttf or an unavailability"
	}
	return err
}
