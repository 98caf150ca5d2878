package frontier

import (
	"fmt"
	"testing"
	"time"

	"dessim.example/dessim.git/models/network"
)

// BenchmarkSolve times a network from its description to the exact answer,
// ordering included, on one worker.
func BenchmarkSolve(b *testing.B) {
	for _, c := range []struct {
		name string
		net  *network.Network
		node float64
	}{
		{"grid=3x3", grid(3, 3, 0, 8), 0},
		{"grid=10x10,corners", grid(10, 10, 0, 99), 0},
		{"grid=12x12,all", grid(12, 12), 0},
		{"complete=13", complete(13), 0},
		{"backbone=754", backbone(754, 899), 0.001},
	} {
		parts := uniform(c.net, c.node, 0.1)
		b.Run(c.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if !solve(b, prepare(b, c.net, Budget{Workers: 1}), parts).Exact {
					b.Fatal("not exact")
				}
			}
		})
	}
}

// BenchmarkAgainstOneSolve reports the other answers for a backbone of 754
// nodes as multiples of a first Solve, by the sweep, with the ordering left out.
func BenchmarkAgainstOneSolve(b *testing.B) {
	b.Run("nodes=failing", func(b *testing.B) { againstOneSolve(b, 0.001) })
	b.Run("nodes=perfect", func(b *testing.B) { againstOneSolve(b, 0) })
}

func againstOneSolve(b *testing.B, node float64) {
	net := backbone(754, 899)
	net.Gateways, net.Terminals = net.Terminals[:1], net.Terminals[1:]
	s, parts := onlySweeps(b, net, Budget{Workers: 1}), uniform(net, node, 0.01)
	first := func() error {
		s.solved.Store(false)
		_, err := s.Solve(b.Context(), parts)
		return err
	}
	timed := func(b *testing.B, f func() error) time.Duration {
		start := time.Now()
		if err := f(); err != nil {
			b.Fatal(err)
		}
		return time.Since(start)
	}
	for _, c := range []struct {
		name string
		run  func() error
	}{
		{"birnbaum", func() error { _, err := s.Birnbaum(b.Context(), parts); return err }},
		{"served", func() error { _, err := s.Served(b.Context(), parts); return err }},
		{"again", func() error { _, err := s.Solve(b.Context(), parts); return err }},
	} {
		b.Run(c.name, func(b *testing.B) {
			timed(b, c.run) // orders the districts, or records the tapes
			var one, other time.Duration
			for b.Loop() {
				one += timed(b, first)
				other += timed(b, c.run)
			}
			b.ReportMetric(float64(other)/float64(one), "solves")
		})
	}
}

// BenchmarkWorkers times one wide network on one worker and on two.
func BenchmarkWorkers(b *testing.B) {
	net := grid(13, 13)
	parts := uniform(net, 0, 0.1)
	for workers := 1; workers <= 2; workers++ {
		b.Run(fmt.Sprint("workers=", workers), func(b *testing.B) {
			for b.Loop() {
				solve(b, prepare(b, net, Budget{Workers: workers}), parts)
			}
		})
	}
}

// BenchmarkTreeAgainstSweep reports how many times longer each node's service takes
// by the sweep than by the chosen tree, on a backbone of 754 nodes that fail.
func BenchmarkTreeAgainstSweep(b *testing.B) {
	net := backbone(754, 899)
	net.Gateways = net.Terminals[:1]
	parts := uniform(net, 0.001, 0.01)
	var times [2]time.Duration
	for b.Loop() {
		for i, s := range [2]*Solver{prepare(b, net, Budget{Workers: 1}), onlySweeps(b, net, Budget{Workers: 1})} {
			piecesOf(b, s)
			start := time.Now()
			if _, err := s.Served(b.Context(), parts); err != nil {
				b.Fatal(err)
			}
			times[i] += time.Since(start)
		}
	}
	b.ReportMetric(float64(times[1])/float64(times[0]), "times")
}
