//go:build linux

package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"regexp"
	"strconv"
	"strings"

	"dessim.example/dessim.git/scenarios/result"
)

const perSimulatedTime = "µs per simulated unit"

func hold(b *bench) error {
	if _, err := measure("go", "test", "-c", "-o", b.path("sim.test"), "./sim"); err != nil {
		return err
	}
	for _, pending := range []int{100, 10_000, 1_000_000} {
		ours := func() (float64, error) {
			u, err := measure(b.path("sim.test"), "-test.run=^$", fmt.Sprintf("-test.bench=^BenchmarkHold$/^pending=%d$", pending), "-test.benchtime=5000000x")
			found := regexp.MustCompile(`([\d.]+) ns/op`).FindSubmatch(u.out)
			if found == nil {
				return 0, cmp.Or(err, errors.New("BenchmarkHold did not run"))
			}
			return strconv.ParseFloat(string(found[1]), 64)
		}
		theirs := func() (float64, error) {
			r, err := b.ns3("hold", fmt.Sprint("--n=", pending), "--events=1000000")
			return r.PerEvent, err
		}
		if err := b.compare(fmt.Sprintf("calendar, %d pending", pending), "ns per event", ours, theirs); err != nil {
			return err
		}
	}
	return nil
}

func flappingGrid(side int, mu float64) string {
	return fmt.Sprintf("measures = ['availability']\nnetwork = { grid = [%d, %[1]d], terminals = [1, %d] }\n"+
		"failure.links = { failure_rate = 1, repair_rate = %g }\nrun.rare_events = 'off'\n", side, side*side, mu)
}

func flap(b *bench) error {
	for _, c := range []struct {
		side          int
		mu, low, high float64
		clocks        string
	}{
		{5, 30, 0.995, 0.9995, "auto"}, {5, 3, 0.76, 0.82, "auto"}, {30, 30, 0.995, 0.9995, "auto"},
		{30, 3, 0.76, 0.82, "auto"}, {100, 30, 0.995, 0.9995, "auto"}, {30, 30, 0.995, 0.9995, "per-part"},
	} {
		const events = 2e7
		horizon := math.Round(events / (4 * float64(c.side*(c.side-1)) * c.mu / (1 + c.mu)))
		ours := b.simulated(flappingGrid(c.side, c.mu)+fmt.Sprintf("run.clocks = %q", c.clocks), horizon, 1, c.low, c.high)
		theirs := func() (float64, error) {
			best := math.Inf(1)
			for _, check := range []string{"witness", "local"} {
				r, err := b.ns3("flap", fmt.Sprint("--k=", c.side), fmt.Sprint("--mu=", c.mu), "--check="+check, "--events=300000")
				if err != nil {
					return 0, err
				}
				best = min(best, 1e6*r.CPU/r.SimulatedTime)
			}
			return best, nil
		}
		if err := b.compare(fmt.Sprintf("failures, %d² grid, μ = %g, %s", c.side, c.mu, c.clocks), perSimulatedTime, ours, theirs); err != nil {
			return err
		}
	}
	return nil
}

func waypoints(measure string, nodes int, side float64) string {
	return fmt.Sprintf("measures = [%q]\nnetwork = { area = [%g, %[2]g], random_nodes = %d }\n"+
		"radio = { model = 'disk', range = 250 }\nmobility = { model = 'random-waypoint', speed = [1, 20] }\n", measure, side, nodes)
}

func (b *bench) ns3Over(seconds float64, model string, flags ...string) side {
	return func() (float64, error) {
		r, err := b.ns3(model, append(flags, fmt.Sprint("--time=", seconds))...)
		return 1e6 * r.CPU / seconds, err
	}
}

func mobility(b *bench) error {
	for _, c := range []struct {
		nodes                          int
		ours, theirs, changesPerSecond float64
	}{{50, 300_000, 10_000, 12.45}, {1000, 10_000, 400, 327}} {
		scenario, changes := waypoints("link_changes", c.nodes, 1000*math.Sqrt(float64(c.nodes)/50)), c.changesPerSecond*c.ours
		err := b.compare(fmt.Sprintf("mobility, %d nodes", c.nodes), perSimulatedTime,
			b.simulated(scenario, c.ours, 1, 0.85*changes, 1.15*changes), b.ns3Over(c.theirs, "mobility", fmt.Sprint("--n=", c.nodes)))
		if err != nil {
			return err
		}
	}
	return nil
}

func aodv(b *bench) error {
	scenario := waypoints("delivery_ratio", 27, 600) + "traffic.flows = [{ from = 'n1', to = 'n2', bytes = 1000, interval = 0.5, start = 1 }]"
	// ns-3 sends hellos from every node, and not only along active routes.
	return cmp.Or(
		b.compare("AODV, 27 nodes", perSimulatedTime, b.simulated(scenario, 500, 10, 0.85, 1), b.ns3Over(500, "aodv")),
		b.compare("AODV, 27 nodes, all send hellos", perSimulatedTime, b.simulated(scenario+"\ntraffic.hello = 'always'", 500, 10, 0.85, 1), b.ns3Over(500, "aodv")),
		b.compare("the same with SINR reception", perSimulatedTime,
			b.simulated(scenario+"\ntraffic.hello = 'always'\nmac.reception = 'sinr'", 500, 10, 0.85, 1), b.ns3Over(500, "aodv")))
}

// diagonalLinks lists a grid's links in the order that suits TdZdd best.
func diagonalLinks(side int) string {
	var lines strings.Builder
	for sum := range 2*side - 1 {
		for row := max(0, sum-side+1); row <= min(sum, side-1); row++ {
			node := row*side + sum - row + 1
			if sum-row+1 < side {
				fmt.Fprintln(&lines, node, node+1, 0.9)
			}
			if row+1 < side {
				fmt.Fprintln(&lines, node, node+side, 0.9)
			}
		}
	}
	return lines.String()
}

func exact(b *bench) error {
	if b.tdzdd == "" {
		return errors.New("name the peer with -tdzdd")
	}
	all := make([]string, 12*12)
	for i := range all {
		all[i] = strconv.Itoa(i + 1)
	}
	return cmp.Or(b.exactGrid("exact, 12² grid, all nodes", 12, all), b.exactGrid("exact, 10² grid, corners", 10, []string{"1", "100"}))
}

func (b *bench) exactGrid(name string, side int, terminals []string) error {
	err := cmp.Or(os.WriteFile(b.path("links"), []byte(diagonalLinks(side)), 0o600),
		os.WriteFile(b.path("terminals"), []byte(strings.Join(terminals, " ")+"\n"), 0o600))
	if err != nil {
		return err
	}
	scenario := fmt.Sprintf("measures = ['availability']\nnetwork = { grid = [%d, %[1]d], terminals = [%s] }\n"+
		"failure.links.availability = 0.9\nrun.method = 'analytic'", side, strings.Join(terminals, ", "))
	var ours, theirs usage
	err = b.compare(name, "CPU seconds", func() (_ float64, err error) {
		var rows []result.Row
		ours, rows, err = b.dessim(scenario, 1)
		if err == nil && rows[0].Analytic.Kind != result.Exact {
			err = errors.New("the answer is not exact")
		}
		return ours.cpu, err
	}, func() (_ float64, err error) {
		theirs, err = measure(b.tdzdd, b.path("links"), b.path("terminals"))
		return theirs.cpu, err
	})
	return cmp.Or(err, b.compare(name, "MB at the peak", known(ours.megabytes), known(theirs.megabytes)))
}

func known(cost float64) side { return func() (float64, error) { return cost, nil } }

// workers compares two workers with one, by the clock on the wall.
func workers(b *bench) error {
	with := func(workers int) side {
		return func() (float64, error) {
			u, _, err := b.dessim(flappingGrid(30, 30)+"run.method = 'simulate'\nrun.replications = 50000", workers)
			return u.wall, err
		}
	}
	return b.compare("two workers against one", "seconds", with(2), with(1))
}

// memory compares a huge network's peak with that over ten times as long.
func memory(b *bench) error {
	over := func(horizon float64) side {
		return func() (float64, error) {
			u, _, err := b.dessim(flappingGrid(1000, 30)+fmt.Sprintf("run.method = 'simulate'\nrun.replications = 2\nrun.horizon = %g", horizon), 2)
			return u.megabytes, err
		}
	}
	return b.compare("1000² grid, 0.5 h against 5 h", "MB at the peak", over(0.5), over(5))
}
