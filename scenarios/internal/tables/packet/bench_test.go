package packet_test

import (
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
)

const mobile = `
measures = ["delivery_ratio"]
network = { area = [600, 600], random_nodes = 27 }
radio = { model = "disk", range = 250 }
mobility = { model = "random-waypoint", speed = [1, 20] }
traffic.flows = [{ from = "n1", to = "n2", bytes = 1000, interval = 0.5, start = 1 }]
run = { horizon = 500, replications = 10 }
`

// BenchmarkPackets also reports the time for each event of the budget. Run it
// with -cpu 1.
func BenchmarkPackets(b *testing.B) {
	path := scenariotest.Write(b, mobile)
	for _, load := range []struct{ name, scenario, set string }{
		{"aodv", path, "traffic.hello=true"},
		{"aodv-all-hellos", path, "traffic.hello=always"},
		{"aodv-sinr", path, "mac.reception=sinr"},
		{"shortest-path", path, "traffic.routing=shortest-path"},
		{"saturation", "saturation", "mac.cw_min=31"},
	} {
		b.Run(load.name, func(b *testing.B) {
			var events int64
			for b.Loop() {
				events += scenariotest.RunFile(b, load.scenario, load.set).Cost.Events
			}
			b.ReportMetric(float64(b.Elapsed())/float64(events), "ns/event")
		})
	}
}
