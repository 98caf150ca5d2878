package history

import (
	"context"
	"math"
	"slices"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/scenarios/internal/outagelog"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/survival"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
	"dessim.example/dessim.git/scenarios/result"
)

// Describe returns what the point's log shows. The point must be the first that was read.
func Describe(ctx context.Context, p *study.Point, workers int) (*result.Fit, error) {
	u := study.Get[inUse](p)
	if u == nil {
		return nil, p.Root.Mistake("the scenario has no log to fit", `add [history] with file = "outages.csv", or give dessim fit the log itself`)
	}
	f := &result.Fit{
		TimeUnit: u.unit, Confidence: u.confidence, ReadAs: string(u.kind), Records: u.records, FalseAlarm: falseAlarm,
		Classes: []result.FitClass{}, Outliers: []result.FitOutlier{}, Together: []result.FitTogether{}, Downtime: []result.FitDowntime{},
		Notes: append([]string{}, slices.Concat(u.windowNote, u.notes)...), Rules: u.rules(),
	}
	for _, c := range u.classes {
		f.Classes = append(f.Classes, c.describe(u.confidence))
	}
	if u.kind == outagelog.Lives {
		return f, nil
	}
	f.From, f.To, f.Outliers, f.Together = u.format(u.from), u.format(u.to), u.outliers, u.together()
	if len(u.net.Gateways) == 0 {
		f.Notes = append(f.Notes, "With no gateways to say which parts hide others, every outage counts as the part's own.")
	}
	if topology.Of(p) == nil {
		f.Notes = append(f.Notes, "The parts are those that the log names. Any that never failed are missing, which makes the rates too high; a scenario with the network counts them.")
		return f, nil
	}
	rows, notes, err := u.downtime(ctx, p, workers)
	f.Downtime, f.Notes = append(f.Downtime, rows...), append(f.Notes, notes...)
	return f, err
}

func value(e survival.Estimate) *result.FitValue {
	switch {
	case math.IsInf(e.Value, 1) && e.Low == 0, e.Value == 0:
		return nil
	case math.IsInf(e.Value, 1):
		return &result.FitValue{Low: result.Number(e.Low)}
	}
	return &result.FitValue{Value: new(result.Number(e.Value)), Low: result.Number(e.Low), High: new(result.Number(e.High))}
}

func (c *class) describe(confidence float64) result.FitClass {
	d := result.FitClass{
		Name: c.name, Of: c.of(), Parts: c.count, Failures: c.failures, Repairs: c.repairs,
		UpTime: result.Number(c.up), DownTime: result.Number(c.down), UnobservedTime: result.Number(c.unobserved),
	}
	memoryless := func(mean *result.FitValue) *result.FitLaw {
		if mean == nil || mean.Value == nil {
			return nil
		}
		return &result.FitLaw{Chosen: string(network.Exponential), Mean: *mean}
	}
	switch {
	case c.panel == nil:
		d.MTTF, d.Lifetime = c.life.describe(confidence)
		d.MTTR, d.RepairTime = c.repair.describe(confidence)
	case c.panel.TooSparse:
		d.Unavailability = value(c.panel.Unavailability)
	default:
		d.MTTF, d.MTTR = value(c.panel.MTTF), value(c.panel.MTTR)
		d.Lifetime, d.RepairTime = memoryless(d.MTTF), memoryless(d.MTTR)
	}
	return d
}

// maxSteps is as many as a figure can resolve.
const maxSteps = 200

func (d *durationFit) describe(confidence float64) (*result.FitValue, *result.FitLaw) {
	if d == nil {
		return nil, nil
	}
	if d.ends == 0 || d.time == 0 {
		return value(d.observed), nil
	}
	law := &result.FitLaw{Chosen: string(d.dist(nil).Family), Mean: *value(d.mean), Spells: len(d.spells), Ended: d.ended}
	if d.ended == 0 {
		return value(d.observed), law
	}
	mean, aic := survival.Exponential(d.spells, confidence)
	law.Exponential = &result.FitFamily{Mean: result.Number(mean.Value), AIC: result.Number(aic), Intervals: map[string][2]result.Number{"mean": ends(mean)}}
	law.Weibull, law.Lognormal = family(d.weibull), family(d.lognormal)
	steps := survival.KaplanMeier(slices.Clone(d.spells), confidence)
	for k := range min(len(steps), maxSteps) {
		s := steps[k]
		if len(steps) > maxSteps {
			s = steps[k*(len(steps)-1)/(maxSteps-1)]
		}
		law.Survival = append(law.Survival, result.FitStep{At: result.Number(s.At), Value: result.Number(s.Value), Low: result.Number(s.Low), High: result.Number(s.High)})
	}
	return value(d.observed), law
}

func ends(e survival.Estimate) [2]result.Number {
	return [2]result.Number{result.Number(e.Low), result.Number(e.High)}
}

func family(fit *survival.Fit) *result.FitFamily {
	if fit == nil {
		return nil
	}
	f := &result.FitFamily{AIC: result.Number(fit.AIC), Intervals: map[string][2]result.Number{}}
	give := func(key string, of func(survival.Law) float64) result.Number {
		f.Intervals[key] = ends(fit.Interval(of))
		return result.Number(of(fit.Law))
	}
	f.Mean = give("mean", survival.Law.Mean)
	if fit.Lognormal {
		f.Sigma = give("sigma", survival.Law.Sigma)
	} else {
		f.Shape, f.Scale = give("shape", survival.Law.Shape), give("scale", survival.Law.Scale)
	}
	return f
}
