package history

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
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
	f.From, f.To, f.Outliers, f.Together = u.spell(u.from), u.spell(u.to), u.outliers, u.together()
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

func (d *duration) describe(confidence float64) (*result.FitValue, *result.FitLaw) {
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

// rules writes the fitted laws as TOML. Names are quoted, in comments too.
func (h *history) rules() string {
	var b strings.Builder
	for _, c := range h.classes {
		law := c.law(0, 0)
		if law == nil {
			fmt.Fprintf(&b, "\n# %s: no failure in %s %s up, so no rule.\n", config.Quote(c.name), report.Number(c.up), h.unit)
			continue
		}
		name := c.name
		if c.value != "" && (h.byKey[classKey{!c.link, c.value}] != nil || c.value == "nodes" || c.value == "links") {
			name += " " + c.of()
		}
		fmt.Fprintf(&b, "\n# From %s and %s.\n[[failure.rules]]\nname = %s\n%s = %s\n",
			report.Count(c.failures, "failure"), report.Count(c.repairs, "repair"), config.Quote(name), c.of(), h.selector(c))
		if law.Life == nil {
			fmt.Fprintf(&b, "unavailability = %.10g\n", law.Unavailability)
			continue
		}
		b.WriteString(h.statement("mttf", "lifetime", law.Life))
		if law.Repair == nil {
			b.WriteString("# The log has no finished repair. Add an mttr, or mttr = \"inf\" if there never is one.\n")
		} else {
			b.WriteString(h.statement("mttr", "repair_time", law.Repair))
		}
	}
	return b.String()
}

func (h *history) statement(meanKey, lawKey string, d *network.Dist) string {
	mean := config.Quote(strconv.FormatFloat(d.Mean, 'g', 10, 64) + h.unit)
	switch d.Family {
	case network.Weibull:
		return fmt.Sprintf("%s = { dist = \"weibull\", shape = %.10g, mean = %s }\n", lawKey, d.Shape, mean)
	case network.Lognormal:
		return fmt.Sprintf("%s = { dist = \"lognormal\", sigma = %.10g, mean = %s }\n", lawKey, d.Sigma, mean)
	}
	return meanKey + " = " + mean + "\n"
}

// selector matches the class by attribute where that is enough, so that it holds for parts built later too.
func (h *history) selector(c *class) string {
	if !slices.ContainsFunc(h.classes, func(other *class) bool { return other.link == c.link && other.value != "" }) {
		return "{}"
	}
	if !slices.ContainsFunc(c.parts, func(part world.Part) bool { return h.attribute(h.net, part) == "" }) {
		return fmt.Sprintf("{ %s = %s }", config.QuoteKey(h.by), config.Quote(c.name))
	}
	names := make([]string, len(c.parts))
	for i, part := range c.parts {
		names[i] = config.Quote(h.name(part))
	}
	return "[" + strings.Join(names, ", ") + "]"
}
