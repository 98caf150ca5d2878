//go:build linux

package main

import (
	"fmt"
	"strings"

	"dessim.example/dessim.git/sim/stats"
)

// A gridCase is flows of 1,000-byte packets among fixed nodes, as ns3/grid.cc sets them up.
type gridCase struct {
	name          string
	rows, columns int
	flows         [][2]int
	interval      float64
}

var (
	along  = [][2]int{{0, 4}}
	across = [][2]int{{0, 15}, {3, 12}, {13, 1}}

	gridCases = []gridCase{
		{"quiet chain", 1, 5, along, 0.5}, {"loaded chain", 1, 5, along, 0.01},
		{"light grid", 4, 4, across, 0.5}, {"loaded grid", 4, 4, across, 0.04},
	}
)

const gridSeconds, gridReplications = 31, 400

func (c gridCase) scenario(variant string) string {
	var nodes, flows []string
	for v := range c.rows * c.columns {
		nodes = append(nodes, fmt.Sprintf("{ id = %d, x = %d, y = %d }", v, 200*(v%c.columns), 200*(v/c.columns)))
	}
	for k, f := range c.flows {
		flows = append(flows, fmt.Sprintf("{ from = %d, to = %d, bytes = 1000, interval = %g, start = '%dms' }", f[0], f[1], c.interval, 1000+13*k))
	}
	return fmt.Sprintf(`time_unit = 's'
measures = ['delivery_ratio', 'packet_delay']
network.nodes = [%s]
radio = { model = 'disk', range = 250 }
mac = { reception = 'sinr', path_loss_exponent = 3, capture_db = 4, sense_range = 250 }
traffic = { variant = %q, hello = 'always', flows = [%s] }
run = { horizon = %d, replications = %d }
`, strings.Join(nodes, ", "), variant, strings.Join(flows, ", "), gridSeconds, gridReplications)
}

func (c gridCase) flags(run int) []string {
	var flows []string
	for _, f := range c.flows {
		flows = append(flows, fmt.Sprint(f[0], "-", f[1]))
	}
	return []string{
		fmt.Sprint("--rows=", c.rows), fmt.Sprint("--columns=", c.columns), "--flows=" + strings.Join(flows, ","),
		fmt.Sprint("--interval=", c.interval), fmt.Sprint("--time=", gridSeconds), fmt.Sprint("--RngRun=", run+1),
	}
}

// fidelity prints delivery and delay beside ns-3's, with 95% intervals, and the
// mean CPU time of a replication.
func fidelity(b *bench) error {
	const line = "%-13s %-9s delivery %.3f ± %.3f  delay %5.1f ± %4.1f ms  CPU %7.2f ms  %5.0f×\n"
	for _, c := range gridCases {
		var delivery, delay stats.Tally
		theirCPU := 0.0
		for run := range b.seeds {
			r, err := b.ns3("grid", c.flags(run)...)
			if err != nil {
				return err
			}
			delivery.AddRatio(r.Delivered, r.Generated)
			delay.AddRatio(r.Delay, r.Delivered)
			theirCPU += r.CPU / float64(b.seeds)
		}
		share, mean := delivery.Estimate(stats.Real, 0.95), delay.Estimate(stats.Real, 0.95)
		fmt.Printf(line, c.name, "in ns-3", share.Value, share.HalfWidth(), 1e3*mean.Value, 1e3*mean.HalfWidth(), 1e3*theirCPU, 1.0)
		for _, variant := range []string{"standard", "ns-3"} {
			u, rows, err := b.dessim(c.scenario(variant), 1)
			if err != nil {
				return err
			}
			share, mean, cpu := rows[0].Simulated, rows[1].Simulated, u.cpu/gridReplications
			fmt.Printf(line, "", variant, share.Value, (share.High-share.Low)/2, 1e3*mean.Value, 1e3*(mean.High-mean.Low)/2, 1e3*cpu, theirCPU/cpu)
		}
	}
	return nil
}
