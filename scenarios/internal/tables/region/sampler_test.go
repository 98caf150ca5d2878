package region

import (
	"cmp"
	"math"
	"os"
	"testing"

	"gonum.org/v1/gonum/stat"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/region"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/formats"
	"dessim.example/dessim.git/sim"
)

// BenchmarkEvenStrikes gives how many independent strikes each of an even sequence
// is worth: the ratio of the variances of the mean ψ, on one demand set.
func BenchmarkEvenStrikes(b *testing.B) {
	const strikes, means = 200, 500
	for _, name := range []string{"stand-in-n29", "stand-in-n59"} {
		b.Run(name, func(b *testing.B) {
			net, radius := standIn(b, name)
			demands := region.Demands{Random: len(net.Nodes) * (len(net.Nodes) - 1) / 4, Capacity: 160}
			for v := range net.Nodes {
				demands.Ends = append(demands.Ends, v)
			}
			hazard, noHazard := region.NewHazard(net, region.Options{Box: region.BoundingBox(net), Radius: radius})
			traffic, noTraffic := region.NewTraffic(net, demands)
			if err := cmp.Or(noHazard, noTraffic); err != nil {
				b.Fatal(err)
			}
			w, router, random := world.New(net), traffic.NewRouter(), sim.Seeds{Seed: 1}.Stream("strikes", 0)
			w.Begin(sim.Seeds{}, false)
			if err := router.Begin(&random); err != nil {
				b.Fatal(err)
			}
			variance := func(next func(cubePoint) cubePoint) float64 {
				samples := make([]float64, means)
				for i := range samples {
					point := drawPoint(&random)
					for range strikes {
						point = next(point)
						victims := hazard.AppendVictims(nil, hazard.Strike(point, radius), w, &random)
						samples[i] += float64(router.Percent(victims)) / strikes
					}
				}
				return stat.Variance(samples, nil)
			}
			for b.Loop() {
				independent := variance(func(cubePoint) cubePoint { return drawPoint(&random) })
				b.ReportMetric(independent/variance(cubePoint.next), "worth")
			}
		})
	}
}

// standIn returns a bundled network, and its default span of radii.
func standIn(b *testing.B, name string) (net *network.Network, radius region.Span) {
	data, err := os.ReadFile("../../../data/" + name + ".json")
	if err == nil {
		net, _, err = formats.Read(name, data, formats.Options{})
	}
	if err != nil {
		b.Fatal(err)
	}
	for _, u := range net.Nodes {
		for _, v := range net.Nodes {
			radius.High = max(radius.High, math.Hypot(u.X-v.X, u.Y-v.Y)/2)
		}
	}
	return net, radius
}
