package history_test

import (
	"flag"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat/distuv"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/result"
)

var logs = flag.Int("logs", 30, "how many logs the round trip simulates for each pair of laws")

// A tree is a gateway, hubs and their leaves, whose nodes all fail by one law.
// Its simulation shares no code with the fit, or with package failure.
type tree struct {
	hubs, leaves int
	hours        float64
	life, repair func(*rand.Rand) float64
}

func weibull(shape, mean float64) func(*rand.Rand) float64 {
	return func(r *rand.Rand) float64 { return mean / math.Gamma(1+1/shape) * math.Pow(r.ExpFloat64(), 1/shape) }
}

func lognormal(sigma, mean float64) func(*rand.Rand) float64 {
	return func(r *rand.Rand) float64 { return mean * math.Exp(sigma*r.NormFloat64()-sigma*sigma/2) }
}

func date(hours float64) string {
	return time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC).Add(time.Duration(hours * float64(time.Hour))).Format(time.DateTime)
}

func (w tree) parent(node int) int {
	if node <= w.hubs {
		return 0
	}
	return 1 + node%w.hubs
}

// scenario has a gap in the monitoring, from 40% to 45% of the time.
func (w tree) scenario() string {
	var links []string
	for node := 1; node <= w.hubs+w.leaves; node++ {
		links = append(links, fmt.Sprintf(`["n%d", "n%d"]`, w.parent(node), node))
	}
	return fmt.Sprintf("[network]\nlinks = [%s]\ngateways = [\"n0\"]\n[history]\nfile = \"log.csv\"\nfrom = %q\nto = %q\ngaps = [[%q, %q]]\n",
		strings.Join(links, ", "), date(0), date(w.hours), date(0.4*w.hours), date(0.45*w.hours))
}

// log is what a monitor at the gateway records of a network that has long been
// running. A node's outage shows, up to a minute early or late, at all those behind it.
func (w tree) log(r *rand.Rand) string {
	own := make([][][2]float64, 1+w.hubs+w.leaves)
	var b strings.Builder
	b.WriteString("host,start,end\n")
	for node := range own {
		for now := -min(10*w.hours, 1e5) * (1 + r.Float64()); now < w.hours; {
			start := now + w.life(r)
			if now = start + w.repair(r); now > 0 && start < w.hours {
				own[node] = append(own[node], [2]float64{start, now})
			}
		}
		for cause := node; ; cause = w.parent(cause) {
			for _, o := range own[cause] {
				if cause != node {
					o[0] += (2*r.Float64() - 1) / 60
					o[1] = max(o[0], o[1]+(2*r.Float64()-1)/60)
				}
				end := date(o[1])
				if o[1] > w.hours {
					end = ""
				}
				if o[0] < 0.4*w.hours || o[1] > 0.45*w.hours {
					fmt.Fprintf(&b, "n%d,%s,%s\n", node, date(o[0]), end)
				}
			}
			if cause == 0 {
				break
			}
		}
	}
	return b.String()
}

// TestRoundTrip fits logs that were simulated from known laws. A right interval
// fails it less than once in 10⁴. Those of a family's parameters must not be too wide either.
func TestRoundTrip(t *testing.T) {
	covers := func(v *result.FitValue, truth float64) bool {
		return float64(v.Low) <= truth && truth <= float64(*v.High)
	}
	within := func(f *result.FitFamily, key string, truth float64) bool {
		return f != nil && float64(f.Intervals[key][0]) <= truth && truth <= float64(f.Intervals[key][1])
	}
	const mttf, mttr = 2000, 24
	for seed, c := range []struct {
		name         string
		shape, sigma float64
	}{{"exponential", 1, 0}, {"wear and lognormal repair", 2, 1}, {"bursts and a long tail", 0.7, 1.5}} {
		w, counts := tree{4, 30, 8760, weibull(c.shape, mttf), lognormal(c.sigma, mttr)}, map[string]int{}
		if c.sigma == 0 {
			w.repair = weibull(1, mttr)
		}
		random := rand.New(rand.NewPCG(7, uint64(seed)))
		for range *logs {
			f := fit(t, w.scenario(), w.log(random))
			nodes := f.Classes[0]
			outcomes := map[string]bool{
				"mttf": covers(nodes.MTTF, mttf), "mttr": covers(nodes.MTTR, mttr),
				"life's shape": within(nodes.Lifetime.Weibull, "shape", c.shape), "life's mean": within(nodes.Lifetime.Weibull, "mean", mttf),
				"no shared risk": len(f.Together) == 0, "no outlier": len(f.Outliers) == 0,
				"no silence": !slices.ContainsFunc(f.Warnings, func(w result.Warning) bool { return !strings.Contains(w.Text, "has no end") }),
			}
			if c.sigma == 0 {
				outcomes["repair's shape"] = within(nodes.RepairTime.Weibull, "shape", 1)
			} else {
				outcomes["repair's sigma"], outcomes["repair's mean"] = within(nodes.RepairTime.Lognormal, "sigma", c.sigma), within(nodes.RepairTime.Lognormal, "mean", mttr)
			}
			for what, good := range outcomes {
				counts[what] += map[bool]int{true: 1}[good]
			}
		}
		for _, what := range slices.Sorted(maps.Keys(counts)) {
			t.Logf("%s: %s in %.1f%%", c.name, what, 100*float64(counts[what])/float64(*logs))
			misses := distuv.Binomial{N: float64(*logs), P: 0.05}
			if strings.HasPrefix(what, "no ") {
				misses.P = 0.01
			}
			missed := float64(*logs - counts[what])
			promised := what != "no outlier" || c.shape >= 1 // that promise is for a constant rate
			if promised && missed > 0 && misses.Survival(missed-1) < 1e-4 || strings.Contains(what, "'s ") && misses.CDF(missed) < 1e-4 {
				t.Errorf("%s: %s in %d logs of %d", c.name, what, counts[what], *logs)
			}
		}
	}
}

// Without the gateway the hubs' outages count against their leaves, and the round trip fails.
func TestTheRoundTripNeedsTheHubs(t *testing.T) {
	w := tree{4, 30, 8760, weibull(1, 2000), weibull(1, 24)}
	f := fit(t, w.scenario(), w.log(rand.New(rand.NewPCG(8, 0))), "network.gateways=")
	if high := *f.Classes[0].MTTF.High; high > 1500 || len(f.Together) == 0 {
		t.Errorf("the mttf is up to %v, with %d shared risks", high, len(f.Together))
	}
}

func TestFindings(t *testing.T) {
	w := tree{4, 30, 8760, weibull(1, 2000), weibull(1, 2)}
	random := rand.New(rand.NewPCG(9, 0))
	log := w.log(random)
	for i := range 30 {
		at := w.hours * random.Float64()
		log += fmt.Sprintf("n20,%s,%s\n", date(at), date(at+1))
		for _, node := range []int{11, 12, 13}[:3*min(1, max(0, i-24))] {
			log += fmt.Sprintf("n%d,%s,%s\n", node, date(at+5+random.Float64()/60), date(at+6))
		}
	}
	f := fit(t, w.scenario(), log)
	if len(f.Outliers) != 1 || f.Outliers[0].Part != "n20" || len(f.Together) != 1 || !slices.Equal(f.Together[0].Nodes, []string{"n11", "n12", "n13"}) {
		t.Errorf("found %+v and %+v", f.Outliers, f.Together)
	}
}

// BenchmarkFit reads and fits logs of about so many lines, on 2,041 nodes.
func BenchmarkFit(b *testing.B) {
	for _, lines := range []float64{1e4, 1e5, 1e6} {
		b.Run(fmt.Sprint(int(lines)), func(b *testing.B) {
			const hours = 2e5
			w := tree{40, 2000, hours, weibull(1.5, 2041*3*0.95*hours/lines), lognormal(1, 2)}
			log := w.log(rand.New(rand.NewPCG(10, 0)))
			path := scenariotest.Write(b, w.scenario(), "log.csv", log)
			b.ReportAllocs()
			for b.Loop() {
				if _, err := scenarios.Fit(b.Context(), path, scenarios.FitOptions{}); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(strings.Count(log, "\n")), "lines")
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*strings.Count(log, "\n")), "ns/line")
		})
	}
}
