package differential

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"dessim.example/dessim.git/scenarios/result"
)

var (
	plants      = flag.Uint64("plants", 6, "how many random networks to set against a chain")
	upkeepSeeds = flag.Int("upkeep-seeds", 1, "how many seeds to try for each hard schedule")
)

func (d *draft) addMaintenance() {
	var schedules []string
	period := d.someTime()
	for range 1 + d.IntN(2) {
		every := period * pick(d, 1, 1, 2, 1.5, math.Sqrt2)
		members := fmt.Sprintf(`links = ["l0", "l%d"]`, d.IntN(len(d.links)))
		if d.IntN(4) == 0 {
			members = fmt.Sprintf(`nodes = ["n%d"]`, d.IntN(d.nodes))
		}
		duration := every * d.logUniform(-1-max(0, d.nines), -0.5)
		schedules = append(schedules, fmt.Sprintf("{ %s, every = %g, duration = %g, first = %g, stagger = %g, renew = %t }",
			members, every, duration, every*d.Float64(), pick(d, 0, duration, every/2), d.has("renewal")))
	}
	d.set("failure.maintenance = [%s]", strings.Join(schedules, ", "))
}

// A plant is a few exponential links from node 0 to node 2 that queue for crews, with
// schedules on a grid of whole time units. It is solved here by brute force.
type plant struct {
	links           [][2]int
	failure, repair []float64
	crews           int
	schedules       []timetable
}

type timetable struct {
	members                         []int
	every, duration, first, stagger int
}

// gridPeriod is a multiple of every period.
const gridPeriod = 12

func newPlant(r *rand.Rand) *plant {
	p := &plant{links: [][2]int{{0, 1}, {1, 2}, {0, 2}, {r.IntN(2), 2}}, crews: []int{1, 2, 4}[r.IntN(3)]}
	for range p.links {
		p.failure, p.repair = append(p.failure, 0.01+r.Float64()), append(p.repair, 1+5*r.Float64())
	}
	for range r.IntN(3) {
		every := []int{4, 6, 12}[r.IntN(3)]
		p.schedules = append(p.schedules, timetable{r.Perm(4)[:1+r.IntN(3)], every, 1 + r.IntN(2), r.IntN(20), r.IntN(4)})
	}
	return p
}

// source counts in tenths, which binary numbers do not hold exactly.
func (p *plant) source() string {
	s := fmt.Sprintf("measures = [\"unavailability\", \"failure_frequency\", \"criticality\", \"outage_share\"]\nnetwork.terminals = [0, 2]\nfailure.crews = %d\n", p.crews)
	for i, l := range p.links {
		s += fmt.Sprintf("[[network.links]]\nid = \"l%d\"\nfrom = %d\nto = %d\nfailure_rate = %v\nrepair_rate = %v\n", i, l[0], l[1], 10*p.failure[i], 10*p.repair[i])
	}
	for i, m := range p.schedules {
		ids := strings.ReplaceAll(fmt.Sprint(m.members), " ", `", "l`)
		s += fmt.Sprintf("[[failure.maintenance]]\nname = \"m%d\"\nlinks = [\"l%s\"]\nevery = %de-1\nduration = %de-1\nfirst = %de-1\nstagger = %de-1\n",
			i, strings.Trim(ids, "[]"), m.every, m.duration, m.first, m.stagger)
	}
	return s
}

func (p *plant) up(out []int) bool {
	reached := [3]bool{true}
	for range 2 {
		for i, l := range p.links {
			if !slices.Contains(out, i) && reached[l[0]] != reached[l[1]] {
				reached[l[0]], reached[l[1]] = true, true
			}
		}
	}
	return reached[2]
}

// closed lists the links in maintenance during a unit of time, but for one schedule's.
func (p *plant) closed(t, but int) (links []int) {
	for i, m := range p.schedules {
		for k, link := range m.members {
			if i != but && (t+100*gridPeriod-m.first-k*m.stagger)%m.every < m.duration {
				links = append(links, link)
			}
		}
	}
	return links
}

// settle returns every order in which links may have failed, with its long-run chance.
func (p *plant) settle() (queues [][]int, chances []float64) {
	queues = [][]int{nil}
	for i := 0; i < len(queues); i++ {
		for link := range p.links {
			if !slices.Contains(queues[i], link) {
				queues = append(queues, append(slices.Clone(queues[i]), link))
			}
		}
	}
	balance := mat.NewDense(len(queues), len(queues), nil)
	for from, q := range queues {
		for link := range p.links {
			next, rate := append(slices.Clone(q), link), p.failure[link]
			if place := slices.Index(q, link); place >= p.crews {
				continue
			} else if place >= 0 {
				next, rate = slices.Delete(slices.Clone(q), place, place+1), p.repair[link]
			}
			to := slices.IndexFunc(queues, func(other []int) bool { return slices.Equal(other, next) })
			balance.Set(to, from, balance.At(to, from)+rate)
			balance.Set(from, from, balance.At(from, from)-rate)
		}
	}
	balance.SetRow(0, slices.Repeat([]float64{1}, len(queues)))
	var x mat.VecDense
	_ = x.SolveVec(balance, mat.NewVecDense(len(queues), append([]float64{1}, make([]float64, len(queues)-1)...)))
	return queues, x.RawVector().Data
}

// truth returns the value of each row, by its measure and part.
func (p *plant) truth() map[string]float64 {
	sums := map[string]float64{}
	queues, chances := p.settle()
	for t := range gridPeriod {
		for i, failed := range queues {
			p.add(sums, t, failed, chances[i]/gridPeriod)
		}
	}
	for key := range sums {
		if strings.HasPrefix(key, "criticality") {
			sums[key] /= sums["unavailability"]
		} else if strings.HasPrefix(key, "outage_share") {
			sums[key] /= sums["failure_frequency"]
		}
	}
	sums["failure_frequency"] *= 10
	return sums
}

func (p *plant) add(sums map[string]float64, t int, failed []int, chance float64) {
	out := slices.Concat(failed, p.closed(t, -1))
	begins := func(cause string, rate float64) {
		sums["failure_frequency"] += rate
		sums["outage_share"+cause] += rate
	}
	if p.up(out) {
		for link := range p.links {
			if !p.up(append(slices.Clone(out), link)) {
				begins(fmt.Sprint("l", link), chance*p.failure[link])
			}
		}
		return
	}
	sums["unavailability"] += chance
	for k, link := range failed {
		if p.up(slices.Delete(slices.Clone(out), k, k+1)) {
			sums[fmt.Sprint("criticalityl", link)] += chance
		}
	}
	var opening []string
	for i, m := range p.schedules {
		if p.up(slices.Concat(failed, p.closed(t, i))) {
			sums[fmt.Sprint("criticalitym", i)] += chance
		}
		for k := range m.members {
			if name := fmt.Sprint("m", i); (t+100*gridPeriod-m.first-k*m.stagger)%m.every == 0 && !slices.Contains(opening, name) {
				opening = append(opening, name)
			}
		}
	}
	for i := 0; i < len(opening) && p.up(slices.Concat(failed, p.closed(t-1, -1))); i++ {
		begins(opening[i], chance/float64(len(opening)))
	}
}

// Both sides must match a chain that is built here, the simulation whether or not it
// forces outages. A row may be off by 5.5 standard errors, which gives a false
// alarm about once in 25,000 runs of a hundred networks.
func TestBlameAndSchedulesAgainstAChain(t *testing.T) {
	for number := range *plants {
		p := newPlant(rand.New(rand.NewPCG(*first+number, 1)))
		settings := []string{"run.replications=30", `run.rare_events="off"`}
		if number%2 == 1 {
			settings = []string{"run.replications=100", `run.rare_events="on"`}
		}
		doc, err := run(t, p.source(), settings...)
		if err != nil {
			t.Fatal(err, "\n", p.source())
		}
		truth := p.truth()
		for _, r := range doc.Results {
			want := truth[r.Measure+string(r.Of)]
			if !isExact(r) || !(math.Abs(float64(r.Analytic.Value)-want) <= 1e-9*want+1e-13) {
				t.Errorf("%s %s is solved as %+v, want %g (%s), in\n%s", r.Measure, r.Of, r.Analytic, want, r.Note, p.source())
			}
			s := r.Simulated
			if c := (comparison{r, float64(s.Value), float64(s.Stderr), float64(s.Low), float64(s.High), want, false}); c.distance(want) > 5.5 {
				t.Errorf("%v, in\n%s", c, p.source())
			}
		}
	}
}

// hardSchedules would each bias a run that started at time 0, or that took the
// schedules' phases to be independent or fixed. Their exact values are tested elsewhere.
var hardSchedules = map[string]string{
	"incommensurate periods": `failure.links = { mttf = 1, mttr = 0.05 }
failure.maintenance = [{ links = ["a"], every = 1, duration = 0.2 }, { links = ["b"], every = "=sqrt(2)", duration = 0.3 }]`,
	"a slow beat": `failure.links = { mttf = 1, mttr = 0.05 }
failure.maintenance = [{ links = ["a"], every = 1, duration = 0.2 }, { links = ["b"], every = 1.0001, duration = 0.3 }]`,
	"a period of many runs": `failure.links = { mttf = 1, mttr = 0.05 }
failure.maintenance = [{ links = ["a", "b"], every = 1e6, duration = 2e4, stagger = 5e5 }]`,
	"renewal among fast parts": `failure.rules = [{ links = ["a"], mttf = 1, mttr = 0.1 }, { links = ["b"], lifetime = { dist = "weibull", shape = 2, scale = 1e5 } }]
failure.maintenance = [{ links = ["b"], every = 1e5, duration = 1e3, renew = true }]`,
	"five nines": `failure.links = { mttf = 5000, mttr = 4 }
failure.maintenance = [{ links = ["a", "b"], every = 720, duration = 3, stagger = 3 }]`,
	"five nines under a crew": `failure.links = { mttf = 5000, mttr = 4 }
failure.crews = 1
failure.maintenance = [{ links = ["a", "b"], every = 720, duration = 3, stagger = 24 }]`,
	"five nines with travel and coverage": `failure.links = { mttf = 50000, mttr = 4, coverage = 0.99 }
failure.travel_time = 3
failure.maintenance = [{ links = ["a", "b"], every = 720, duration = 3, stagger = 3 }]`,
	"seven nines by renewal": `failure.links = { lifetime = { dist = "weibull", shape = 3, scale = 20000 } }
failure.maintenance = [{ links = ["a", "b"], every = 1000, duration = 1, stagger = 500, renew = true }]`,
	"renewal of repaired parts": `failure.links = { mttf = 1e5, mttr = 200 }
failure.maintenance = [{ links = ["a", "b"], every = 300, duration = 0, stagger = 100, renew = true }]`,
}

func TestIntervalsUnderHardSchedules(t *testing.T) {
	const pair = `measures = ["unavailability", "failure_frequency", "outage_share"]
network.links = [{ id = "a", from = "s", to = "t" }, { id = "b", from = "s", to = "t" }]
run = { precision = 0.1, tolerance = 0.5, max_events = 2e6 }
`
	var all []trial
	for name, schedule := range hardSchedules {
		var trials []trial
		for seed := range *upkeepSeeds {
			doc, err := run(t, pair+schedule, fmt.Sprint("seed=", seed))
			if err != nil {
				t.Fatal(name, err)
			}
			tr := trial{source: pair + schedule}
			for _, r := range doc.Results {
				s := r.Simulated
				if s == nil || !isExact(r) {
					t.Fatalf("%s: %s lacks a side: %s", name, r.Measure, r.Note)
				}
				tr.alarm = tr.alarm || r.Verdict == result.Disagrees
				tr.rows = append(tr.rows, comparison{r, float64(s.Value), float64(s.Stderr), float64(s.Low), float64(s.High), float64(r.Analytic.Value), r.Measure != "failure_frequency"})
			}
			trials = append(trials, tr)
		}
		s := scoreOf(trials, exactValue)
		t.Logf("%s, by %s: %v", name, trials[0].rows[0].Simulated.Method, s)
		if s.all.share() < 0.95 && s.all.rulesOut(0.95) || tooMany(s.outliers, s.dueOutliers()) || tooMany(s.alarms, s.dueAlarms()) {
			t.Errorf("%s: %v", name, s)
		}
		all = append(all, trials...)
	}
	if off := scoreOf(all, func(c comparison) float64 { return 1.5 * c.exact }); !off.all.rulesOut(0.95) {
		t.Error("values that are 50% off went unnoticed")
	}
}
