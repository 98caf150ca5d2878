package uncertainty

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"strings"

	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/failure"
	"dessim.example/dessim.git/scenarios/internal/tables/history"
	"dessim.example/dessim.git/scenarios/result"
	"dessim.example/dessim.git/sim"
)

// Draws are the draws of one point's uncertain inputs. Different draws may be
// read at the same time, and each one first from the point's own keys.
type Draws struct {
	*settings
	stated *study.Point
	read   study.Reader
	// multiples has, for each draw, what each factor's key is multiplied by.
	multiples [][]float64
	// inputs has, for each draw that was read, each input's value by its key.
	inputs []map[string]float64
	ranks  *regression
}

// NewDraws returns the point's draws, or nil if it has no uncertain input.
//
// The factors form a Latin hypercube: each one's range is cut into as many
// equally likely strata as there are draws, and each stratum is drawn once.
func NewDraws(p *study.Point, read study.Reader) *Draws {
	s := study.Get[settings](p)
	if s == nil {
		return nil
	}
	d := &Draws{settings: s, stated: p, read: read, multiples: make([][]float64, s.draws), inputs: make([]map[string]float64, s.draws)}
	for _, f := range s.factors {
		random := sim.Seeds{Seed: uint64(p.Seed)}.Stream("uncertainty of "+f.Key, 0)
		strata := make([]int, s.draws)
		for i := range strata {
			j := random.IntN(i + 1)
			strata[i] = strata[j]
			strata[j] = i
		}
		for i, stratum := range strata {
			u := (float64(stratum) + random.Float64()) / float64(s.draws)
			d.multiples[i] = append(d.multiples[i], math.Pow(f.times, 2*u-1))
		}
	}
	return d
}

// Unused warns of the factors that move no law, whose spread would pass for certainty.
func (d *Draws) Unused() result.Warnings {
	p := d.stated.Variant()
	p.Warnings = nil
	for _, f := range d.factors {
		doc, err := p.Root.Document().Scaled(f.Change, f.times)
		if err != nil || f.times == 1 || f.Table() != "failure" {
			continue // Check reports mistakes
		}
		if scaled, err := d.read(doc); err == nil {
			if why := failure.Shadowed(f.Key, d.stated, scaled); why != "" {
				p.Warn(study.Unused, "The factor of %s adds no spread: %s.", f.Key, why)
			}
		}
	}
	return p.Warnings
}

// Len returns the number of draws.
func (d *Draws) Len() int { return d.draws }

// looser is how many times less precise than the stated run a draw is. At the
// default precision its noise is then 2.5%, which is a twenty-fifth of the work,
// and adds under a hundredth to the variance that a factor of 1.6 gives.
const looser = 5

// Read returns a variant of the point that doc describes, with the inputs of
// one draw. Each draw has random numbers of its own, so that the errors of
// simulated draws are independent. A key that doc no longer has is left alone.
func (d *Draws) Read(doc *config.Document, draw int) (p *study.Point, err error) {
	inputs := map[string]float64{}
	for k, f := range d.factors {
		inputs[f.Key] = d.multiples[draw][k]
		if scaled, err := doc.Scaled(f.Change, inputs[f.Key]); err == nil {
			doc = scaled
		}
	}
	if d.history {
		doc, err = doc.With("history.draw", draw+1)
	}
	if err == nil {
		p, err = d.read(doc)
	}
	if mistake, ok := errors.AsType[*config.Error](err); ok {
		return nil, d.table.Mistake(d.describe(draw)+", "+mistake.Problem, "use smaller factors, or tie the keys that must go together to one parameter")
	} else if err != nil {
		return nil, err
	}
	if d.inputs[draw] == nil {
		if d.history {
			maps.Copy(inputs, history.Means(p))
		}
		d.inputs[draw] = inputs
	}
	p = p.Variant()
	random := sim.Seeds{Seed: uint64(d.stated.Seed)}.Stream("uncertainty", uint64(draw))
	p.Seed = int64(random.Uint64() >> 12)
	p.Run.Precision = max(p.Run.Precision, min(0.1, looser*p.Run.Precision))
	p.Run.MaxEvents = d.Share(p.Run.MaxEvents)
	return p, nil
}

// Share returns one draw's part of a budget of events. It is enough to see
// something, unless the whole is not.
func (d *Draws) Share(events int64) int64 {
	const least = 100_000
	return max(min(least, events), events/int64(d.draws))
}

func (d *Draws) describe(draw int) string {
	words := []string{fmt.Sprintf("in draw %d of [uncertainty]", draw+1)}
	for k, f := range d.factors {
		words = append(words, fmt.Sprintf("%s × %.3g", f.Key, d.multiples[draw][k]))
	}
	return strings.Join(words, ", ")
}

// Remark says what a spread is, for the notes of a run or a plan.
func (d *Draws) Remark() string {
	var inputs []string
	for _, f := range d.factors {
		inputs = append(inputs, fmt.Sprintf("%s within a factor of %g", f.Key, f.times))
	}
	if d.history {
		inputs = append(inputs, "the fitted laws by their likelihood")
	}
	remark := fmt.Sprintf("Spreads run from the 5th to the 95th percentile of %d draws, of %s.", d.draws, strings.Join(inputs, ", "))
	if d.draws < 20 {
		remark += " So few draws do not reach those percentiles; raise uncertainty.draws."
	}
	return remark
}
