package differential

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/result"
)

var (
	count = flag.Int("scenarios", 30, "how many random scenarios to run")
	first = flag.Uint64("first", 1, "the number of the first")
	seeds = flag.Int("seeds", 100, "how many seeds to try for false alarms")
)

const (
	// risk is the chance that each of the statistical checks fails a
	// program that keeps its promises.
	risk = 1e-4
	// falseAlarm is the promised share of runs.
	falseAlarm = 0.001
	// An outlier is so many standard errors off, and z95 of them make a 95% interval.
	outlier, z95 = 4.5, 1.96
	// measuresAsked of each scenario, among those with an exact value.
	measuresAsked = 3
)

// A trial is one scenario's rows that have both a simulated and an exact value.
type trial struct {
	source string
	rows   []comparison
	alarm  bool
	err    error
}

type comparison struct {
	result.Row
	value, stderr, low, high, exact float64
	probability                     bool
}

// tryAll tries and inspects so many scenarios from the first, on every core.
func tryAll(t *testing.T, count int, draftOf func(number uint64) *draft) (trials []trial) {
	var taken atomic.Uint64
	done := make(chan trial)
	for range runtime.GOMAXPROCS(0) {
		go func() {
			for n := taken.Add(1); n <= uint64(count); n = taken.Add(1) {
				done <- try(t, draftOf(*first+n-1))
			}
		}()
	}
	for len(trials) < count {
		if len(trials) > 0 && len(trials)%100 == 0 {
			t.Log("so far,", scoreOf(trials, exactValue))
		}
		trials = append(trials, <-done)
		trials[len(trials)-1].inspect(t)
	}
	return trials
}

func TestSimulatedAgainstSolved(t *testing.T) {
	trials := tryAll(t, *count, newDraft)
	s := scoreOf(trials, exactValue)
	t.Log(s)
	for _, broken := range s.brokenPromises() {
		t.Error(broken)
	}
	aTenthOff := func(c comparison) float64 { return c.exact + c.size()/10 }
	if len(scoreOf(trials, aTenthOff).brokenPromises()) == 0 && *count >= 30 {
		t.Error("exact values that are 10% off went unnoticed")
	}
}

func exactValue(c comparison) float64 { return c.exact }

func run(t *testing.T, source string, overrides ...string) (*result.Document, error) {
	s, err := scenarios.Sandbox("random.toml", []byte(source), overrides...)
	if err != nil {
		return nil, err
	}
	return scenarios.Run(t.Context(), s, scenarios.Options{Workers: 1})
}

func isExact(r result.Row) bool { return r.Analytic != nil && r.Analytic.Kind == result.Exact }

// try picks the measures before anything is simulated, so no outcome sways the choice.
func try(t *testing.T, d *draft) trial {
	var asked []string
	for _, i := range d.Perm(len(d.measures)) {
		doc, err := run(t, d.source(d.measures[i]), "run.method=analytic")
		if refusal := (*scenarios.Error)(nil); err != nil && !errors.As(err, &refusal) {
			return trial{source: d.source(d.measures[i]), err: err}
		}
		if err == nil && slices.ContainsFunc(doc.Results, isExact) {
			asked = append(asked, d.measures[i])
		}
		if len(asked) == measuresAsked {
			break
		}
	}
	if asked == nil {
		// Nothing has an exact value, unless the scenario is refused as a whole.
		_, err := run(t, d.source("point_availability"), "run.method=analytic")
		return trial{source: d.source("point_availability"), err: err}
	}
	tr := trial{source: d.source(asked...)}
	doc, err := run(t, tr.source)
	if err != nil {
		return trial{source: tr.source, err: err}
	}
	for _, r := range doc.Results {
		tr.alarm = tr.alarm || r.Verdict == result.Disagrees
		if s := r.Simulated; s != nil && isExact(r) {
			probability := slices.ContainsFunc(doc.Measures, func(m result.Measure) bool { return m.Name == r.Measure && m.Probability })
			tr.rows = append(tr.rows, comparison{r, float64(s.Value), float64(s.Stderr), float64(s.Low), float64(s.High), float64(r.Analytic.Value), probability})
		}
	}
	return tr
}

// inspect fails the test for what may never happen, and logs what seldom may.
func (tr trial) inspect(t *testing.T) {
	if tr.err != nil {
		t.Errorf("%v, in\n%s", tr.err, tr.source)
	}
	odd := ""
	for _, c := range tr.rows {
		switch {
		case !(c.low >= 0 && c.low <= c.high) || c.value < c.low || c.value > c.high || c.probability && c.high > 1:
			t.Errorf("out of range: %v, in\n%s", c, tr.source)
		case c.Verdict == result.Disagrees || c.distance(c.exact) > outlier:
			odd += fmt.Sprintln(c)
		}
	}
	if odd != "" {
		t.Logf("far off:\n%s%s", odd, tr.source)
	}
}

func (c comparison) String() string {
	return fmt.Sprintf("%s %s: %g ± %.2g (%g to %g) by %s from %d samples, exactly %g: %s, %s [%s]",
		c.Measure, c.Of, c.value, c.stderr, c.low, c.high, c.Simulated.Method, c.Simulated.Samples, c.exact, c.Verdict, c.Status, c.Note)
}

func (c comparison) size() float64 {
	if c.probability {
		return min(c.exact, 1-c.exact)
	}
	return c.exact
}

func (c comparison) holds(x float64) bool {
	rounding := 1e-9*c.size() + 1e-15*x
	if x == 1 && c.probability {
		rounding = 1e-12 // within which the solvers call a share whole
	}
	return x == c.value || c.low-rounding <= x && x <= c.high+rounding
}

// plain reports whether the interval is about the value ± 1.96 standard errors.
// Others are bounds, rest on a few sightings, or were widened on purpose.
func (c comparison) plain() bool {
	return c.stderr > 0 && c.high-c.low < 1.1*2*z95*c.stderr
}

// distance returns how many standard errors x is from the value. Where the
// interval reaches further than they explain, it gives their size.
func (c comparison) distance(x float64) float64 {
	if c.holds(x) {
		return 0
	}
	reach := c.high - c.value
	if x < c.low {
		reach = c.value - c.low
	}
	if c.stderr*z95 > reach {
		reach = c.stderr * z95
	}
	return z95 * math.Abs(x-c.value) / reach
}

// A coverage is the share of intervals that hold the truth. The rows of one
// scenario are correlated, so each scenario adds one number: its own share.
type coverage struct{ sum, scenarios float64 }

func (c *coverage) add(held, rows int) {
	if rows > 0 {
		c.sum, c.scenarios = c.sum+float64(held)/float64(rows), c.scenarios+1
	}
}

func (c coverage) share() float64 { return c.sum / c.scenarios }

// rulesOut reports whether the share is too far from p to be chance. It uses
// Hoeffding's form of the Chernoff bound, which holds for any independent
// numbers from 0 to 1.
func (c coverage) rulesOut(p float64) bool {
	divergence := 0.0
	for _, pair := range [][2]float64{{c.share(), p}, {1 - c.share(), 1 - p}} {
		if pair[0] > 0 {
			divergence += pair[0] * math.Log(pair[0]/pair[1])
		}
	}
	return math.Exp(-c.scenarios*divergence) < risk
}

type score struct {
	all, plain, others coverage
	rows, plainRows    int
	// These count scenarios.
	compared, outliers, alarms int
}

func scoreOf(trials []trial, truth func(comparison) float64) (s score) {
	for _, tr := range trials {
		held, rows, far := map[bool]int{}, map[bool]int{}, false
		for _, c := range tr.rows {
			far = far || c.distance(truth(c)) > outlier
			if c.low == c.high && c.holds(truth(c)) {
				continue // nothing was left to chance
			}
			rows[c.plain()]++
			if c.holds(truth(c)) {
				held[c.plain()]++
			}
		}
		s.all.add(held[true]+held[false], rows[true]+rows[false])
		s.plain.add(held[true], rows[true])
		s.others.add(held[false], rows[false])
		s.rows, s.plainRows = s.rows+rows[true]+rows[false], s.plainRows+rows[true]
		s.compared, s.outliers, s.alarms = s.compared+oneIf(len(tr.rows) > 0), s.outliers+oneIf(far), s.alarms+oneIf(tr.alarm)
	}
	return s
}

func oneIf(b bool) int {
	if b {
		return 1
	}
	return 0
}

// Chance alone gives at most these numbers of scenarios, on average.
func (s score) dueOutliers() float64 {
	return float64(s.rows) * 2 * distuv.UnitNormal.Survival(outlier)
}
func (s score) dueAlarms() float64 { return float64(s.compared) * falseAlarm }

func tooMany(seen int, due float64) bool {
	return seen > 0 && distuv.Poisson{Lambda: due}.Survival(float64(seen-1)) < risk
}

func (s score) brokenPromises() (broken []string) {
	for promise, isBroken := range map[string]bool{
		"too few intervals hold the exact value": s.all.share() < 0.95 && s.all.rulesOut(0.95),
		"the plain intervals do not hold it in 93 to 97% of cases": s.plain.share() < 0.93 && s.plain.rulesOut(0.93) ||
			s.plain.share() > 0.97 && s.plain.rulesOut(0.97),
		"too many scenarios have an outlier":    tooMany(s.outliers, s.dueOutliers()),
		"too many scenarios have a false alarm": tooMany(s.alarms, s.dueAlarms()),
	} {
		if isBroken {
			broken = append(broken, promise)
		}
	}
	slices.Sort(broken)
	return broken
}

func (s score) String() string {
	return fmt.Sprintf("%d scenarios with an exact value, %d intervals: %.1f%% hold it; %.1f%% of the %d plain ones, %.1f%% of the others\n"+
		"%d scenarios beyond %g standard errors (chance: %.2f), %d with a false alarm (promised: %.1f)",
		s.compared, s.rows, 100*s.all.share(), 100*s.plain.share(), s.plainRows, 100*s.others.share(),
		s.outliers, outlier, s.dueOutliers(), s.alarms, s.dueAlarms())
}

// TestFalseAlarms repeats one right value under many seeds. The precision is
// coarse, so every run is prolonged by the wait for its verdict.
func TestFalseAlarms(t *testing.T) {
	const source = `measures = ["mtff"]
network.links = [{ from = "a", to = "b", mttf = 1 }]
run.precision = 0.1`
	alarms := 0
	for seed := range *seeds {
		doc, err := run(t, source, fmt.Sprint("seed=", seed))
		if err != nil {
			t.Fatal(err)
		}
		alarms += oneIf(doc.Results[0].Verdict != result.Agrees)
	}
	t.Logf("%d of %d runs do not agree", alarms, *seeds)
	if tooMany(alarms, float64(*seeds)*falseAlarm) {
		t.Error("that is more than is promised")
	}
}
