//go:build unix

package reroute_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"syscall"
	"testing"
	"time"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/models/internal/reroute"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/formats"
	"dessim.example/dessim.git/sim/stats"
)

const (
	paperSets, paperStrikes, paperCapacity = 100, 9000, 160
	// The plain procedure is timed on this many of each set's strikes. It keeps
	// nothing from one to the next, so its time is proportional to their number.
	plainStrikes = 90
)

// BenchmarkPaperExperiment runs Rak's whole experiment on the N59 stand-in,
// from the scenario's text to its results, and compares the CPU time with
// that of the plain procedure.
func BenchmarkPaperExperiment(b *testing.B) {
	source := fmt.Sprintf(`measures = ["flow_delivered", "rfs", "pfrs"]
network.file = "bundled:stand-in-n59.json"
region = {}
demands = { capacity = %d, share = 0.25, sets = %d }
run.replications = %d`, paperCapacity, paperSets, paperSets*paperStrikes)
	var ours, theirs time.Duration
	for b.Loop() {
		start := cpuTime(b)
		row := scenariotest.Row(b, scenariotest.Run(b, source), "flow_delivered")
		middle := cpuTime(b)
		reference := plainExperiment(b)
		ours, theirs = ours+middle-start, theirs+(cpuTime(b)-middle)*paperStrikes/plainStrikes
		if got := row.Simulated; !(math.Abs(float64(got.Value)-reference.Value) < 4.9*math.Hypot(float64(got.Stderr), reference.Stderr)) {
			b.Fatalf("delivered %.2f%%, and the plain procedure %.2f%%", got.Value, reference.Value)
		}
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(ours.Seconds()/float64(b.N), "cpu-s")
	b.ReportMetric(theirs.Seconds()/float64(b.N), "plain-cpu-s")
	b.ReportMetric(float64(theirs)/float64(ours), "times-faster")
}

func cpuTime(b *testing.B) time.Duration {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		b.Fatal(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

func plainExperiment(b *testing.B) stats.Estimate {
	const name = "../../../scenarios/data/stand-in-n59.json"
	data, err := os.ReadFile(name)
	if err != nil {
		b.Fatal(err)
	}
	net, _, err := formats.Read(name, data, formats.Options{})
	if err != nil {
		b.Fatal(err)
	}
	var pairs []reroute.Demand
	greatest := 0.0
	for i, from := range net.Nodes {
		for j, to := range net.Nodes {
			greatest = max(greatest, math.Hypot(from.X-to.X, from.Y-to.Y))
			if i != j {
				pairs = append(pairs, reroute.Demand{From: int32(i), To: int32(j), Amount: 1})
			}
		}
	}
	var delivered stats.Tally
	var down []world.Part
	reference, random := newPlain(net, slices.Repeat([]int64{paperCapacity}, len(net.Links))), rand.New(rand.NewPCG(1, 0))
	for range paperSets {
		random.Shuffle(len(pairs), func(i, j int) { pairs[i], pairs[j] = pairs[j], pairs[i] })
		demands, sum := pairs[:len(pairs)/4], int64(0)
		intact := reference.carry(demands, nil)
		// The intact routing counts as one of the strikes that are timed.
		for range plainStrikes - 1 {
			down = strike(down[:0], net, greatest/2, random)
			sum += 100 * reference.carry(demands, down) / intact
		}
		delivered.AddRatio(float64(sum), plainStrikes-1)
	}
	return delivered.Estimate(stats.Real, 0.95)
}

func strike(down []world.Part, net *network.Network, greatest float64, random *rand.Rand) []world.Part {
	const side = 10_000
	x, y, radius := side*random.Float64(), side*random.Float64(), greatest*random.Float64()
	for v, n := range net.Nodes {
		if random.Float64() < 1-math.Hypot(n.X-x, n.Y-y)/radius {
			down = append(down, world.Node(v))
		}
	}
	return down
}
