package uncertainty

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"

	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/result"
)

// maxSamples keeps the values of all rows in all draws within about a gigabyte.
const maxSamples = 25_000_000

// A rowKey finds a row in another draw. A node and a link may have one name,
// so repeats are counted.
type rowKey struct {
	measure, of string
	at          result.Number
	repeat      int
}

func keyed(rows []result.Row) map[rowKey]*result.Row {
	byKey := make(map[rowKey]*result.Row, len(rows))
	for i, r := range rows {
		if r.Check != "" {
			continue
		}
		key := rowKey{measure: r.Measure, of: string(r.Of), at: *cmp.Or(r.At, new(result.Number))}
		for byKey[key] != nil {
			key.repeat++
		}
		byKey[key] = &rows[i]
	}
	return byKey
}

// Evaluate is [study.Evaluate], after which the rows of a point with uncertain
// inputs get their spread. The draws share a budget as large as the point's own.
func Evaluate(ctx context.Context, p *study.Point, read study.Reader, how study.Options) (out study.Outcome, notes []string, err error) {
	d := NewDraws(p, read)
	if d == nil {
		out, err = study.Evaluate(ctx, p, how)
		return out, nil, err
	}
	out, err = d.evaluate(ctx, how)
	return out, []string{d.Remark()}, err
}

func (d *Draws) evaluate(ctx context.Context, how study.Options) (study.Outcome, error) {
	progress := how.Progress
	if progress != nil {
		how.Progress = func(done float64, rows func() []result.Row) { progress(done/2, rows) }
	}
	out, err := study.Evaluate(ctx, d.stated, how)
	if err != nil {
		return out, err
	}
	stated := keyed(out.Rows)
	if len(stated)*d.draws > maxSamples {
		return out, d.table.Mistake(fmt.Sprintf("%d draws of %d rows are too many to hold", d.draws, len(stated)), "lower uncertainty.draws, or ask for fewer rows")
	}
	samples := make(map[rowKey][]Sample, len(stated))
	for key := range stated {
		samples[key] = slices.Repeat([]Sample{{Value: math.NaN()}}, d.draws)
	}
	var (
		group     errgroup.Group
		mu        sync.Mutex
		done      int
		simulated = d.needSimulating(out.Rows)
		warnings  = make([]result.Warnings, d.draws)
		errs      = make([]error, d.draws)
	)
	group.SetLimit(max(1, how.Workers))
	for draw := 0; draw < d.draws && ctx.Err() == nil; draw++ {
		group.Go(func() error {
			var drawn study.Outcome
			drawn, errs[draw] = d.evaluateDraw(ctx, draw, simulated)
			for key, row := range keyed(drawn.Rows) {
				if samples[key] != nil {
					samples[key][draw] = d.sampleOf(row)
				}
			}
			mu.Lock()
			defer mu.Unlock()
			done, out.Events, warnings[draw] = done+1, out.Events+drawn.Events, drawn.Warnings
			if progress != nil {
				progress(0.5+float64(done)/float64(2*d.draws), func() []result.Row { return slices.Clone(out.Rows) })
			}
			return errs[draw]
		})
	}
	if group.Wait() != nil || ctx.Err() != nil {
		for _, row := range stated {
			note(row, "no spread: the draws were interrupted")
		}
		return out, cmp.Or(ctx.Err(), cmp.Or(errs...))
	}
	d.addSpreads(&out, stated, samples)
	out.Warnings = NewWarnings(slices.Concat(out.Warnings, d.Unused()), slices.Concat(warnings...))
	return out, nil
}

// NewWarnings adds to the stated point's warnings the draws' first of each other code.
func NewWarnings(stated, drawn result.Warnings) result.Warnings {
	for _, w := range drawn {
		if !slices.ContainsFunc(stated, func(known result.Warning) bool { return known.Code == w.Code }) {
			stated = append(slices.Clip(stated), result.Warning{Code: w.Code, Text: "In a draw of [uncertainty]: " + w.Text})
		}
	}
	return stated
}

func (d *Draws) addSpreads(out *study.Outcome, stated map[rowKey]*result.Row, samples map[rowKey][]Sample) {
	withheld := map[string]string{}
	for key, row := range stated {
		if row.Simulated == nil && row.Analytic == nil {
			continue
		}
		var remark string
		row.Spread, remark = d.Spread(samples[key], d.measure(row).Describe().Probability)
		note(row, remark)
		// A row with no value at the stated inputs either says why already.
		if row.Spread == nil && !math.IsNaN(d.sampleOf(row).Value) {
			withheld[row.Measure] = max(withheld[row.Measure], remark)
		}
	}
	p := d.stated.Again()
	p.Warnings = out.Warnings
	for _, m := range p.Measures {
		if withheld[m.Name] != "" {
			p.Warn(study.Unseen, "%s", Withheld("a row of "+m.Name, withheld[m.Name]))
		}
	}
	out.Warnings = p.Warnings
}

func note(row *result.Row, remark string) {
	if remark != "" {
		row.Notes = append(slices.Clip(row.Notes), remark)
		row.Note = result.Text(strings.Join(row.Notes, "; "))
	}
}

func (d *Draws) measure(row *result.Row) *study.Measure {
	return d.stated.Measures[slices.IndexFunc(d.stated.Measures, func(m *study.Measure) bool { return m.Name == row.Measure })]
}

// settled reports whether a row's analytic value is as good as a simulation would be.
func (d *Draws) settled(row *result.Row) bool {
	a := row.Analytic
	if a == nil || a.Kind != result.Bounds {
		return a != nil && a.Kind == result.Exact
	}
	return float64(*a.High-*a.Low)/2 <= d.stated.Run.Precision*d.measure(row).Scale.Size(float64(a.Value))
}

// needSimulating marks the measures that have a row which only a simulation settles.
func (d *Draws) needSimulating(rows []result.Row) map[string]bool {
	need := map[string]bool{}
	for i, row := range rows {
		m := d.measure(&rows[i])
		if row.Check == "" && d.stated.Run.Simulate && (m.Observe != nil || m.From != nil) && !d.settled(&rows[i]) {
			need[row.Measure] = true
		}
	}
	return need
}

// evaluateDraw solves the measures that the stated point did not need to
// simulate. It simulates the others, and any that solving leaves open.
func (d *Draws) evaluateDraw(ctx context.Context, draw int, simulated map[string]bool) (study.Outcome, error) {
	if ctx.Err() != nil {
		return study.Outcome{}, ctx.Err()
	}
	p, err := d.Read(d.stated.Root.Document(), draw)
	if err != nil {
		return study.Outcome{}, err
	}
	side := func(simulate bool, wanted func(name string) bool) (study.Outcome, error) {
		q := p.Again()
		q.Run.Simulate, q.Run.Solve = simulate, !simulate
		q.Measures = slices.DeleteFunc(slices.Clone(p.Measures), func(m *study.Measure) bool {
			return !wanted(m.Name) || !slices.ContainsFunc(d.stated.Measures, func(asked *study.Measure) bool { return asked.Name == m.Name })
		})
		if len(q.Measures) == 0 {
			return study.Outcome{}, nil
		}
		return study.Evaluate(ctx, q, study.Options{Workers: 1})
	}
	solved, err := side(false, func(name string) bool { return !simulated[name] && p.Run.Solve })
	if err != nil {
		return study.Outcome{}, err
	}
	open := d.needSimulating(solved.Rows)
	out, err := side(true, func(name string) bool { return simulated[name] || open[name] })
	out.Rows = append(out.Rows, slices.DeleteFunc(solved.Rows, func(r result.Row) bool { return open[r.Measure] })...)
	out.Warnings = slices.Concat(out.Warnings, solved.Warnings)
	return out, err
}

func (d *Draws) sampleOf(row *result.Row) Sample {
	a, s := row.Analytic, row.Simulated
	switch {
	case s == nil && a == nil:
		return Sample{Value: math.NaN()}
	case s == nil || d.settled(row):
		return Sample{Value: float64(a.Value), Noise: float64(*cmp.Or(a.Stderr, new(result.Number))), Kind: a.Kind}
	case s.Low == s.High:
		return Sample{Value: float64(s.Value), Kind: result.BySimulation}
	case s.Bound || s.Censored > 0 || !(float64(s.Stderr) < math.Inf(1)):
		bound := s.Low
		if s.Low <= 0 && !math.IsInf(float64(s.High), 1) {
			bound = s.High
		}
		return Sample{Value: float64(bound), Kind: result.BySimulation, Blind: true}
	}
	return Sample{Value: float64(s.Value), Noise: float64(s.Stderr), Kind: result.BySimulation}
}
