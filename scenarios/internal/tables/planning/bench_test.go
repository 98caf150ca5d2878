package planning_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/scenarios"
)

// town is a ring of 50 hubs with 19 homes each, and candidates that give a home a second hub.
func town(candidates int) string {
	const hubs, nodes = 50, 1000
	r := rand.New(rand.NewPCG(1, 1))
	var links strings.Builder
	for v := range nodes {
		fmt.Fprintf(&links, "[%d, %d],", v, (v+1)%hubs)
	}
	for _, home := range r.Perm(nodes - hubs)[:candidates] {
		fmt.Fprintf(&links, `{ from = %d, to = %d, mttf = %g, mttr = 4, tags.status = "planned" },`, hubs+home, (home+2+r.IntN(2))%hubs, 500+2000*r.Float64())
	}
	return `measures = ["served_share"]
failure = { links = { mttf = 2000, mttr = 4 }, nodes = { mttf = 17520, mttr = 48 } }
plan = { objective = "served_share", candidate_links = { status = "planned" }, steps = 10 }
run.method = "analytic"
network = { gateways = [0, 25], links = [` + links.String() + "] }"
}

// BenchmarkTenSteps gives the cost of the table and ten steps in solves of the baseline.
func BenchmarkTenSteps(b *testing.B) {
	s, err := scenarios.Load(scenariotest.Write(b, town(100)))
	if err != nil {
		b.Fatal(err)
	}
	var solving, planning time.Duration
	for b.Loop() {
		start := time.Now()
		if _, err := scenarios.Run(b.Context(), s, scenarios.Options{Workers: 1}); err != nil {
			b.Fatal(err)
		}
		solved := time.Now()
		doc, err := scenarios.Plan(b.Context(), s, scenarios.Options{Workers: 1})
		if err != nil || len(doc.Plan.Steps) != 10 {
			b.Fatal(doc, err)
		}
		solving, planning = solving+solved.Sub(start), planning+time.Since(solved)
	}
	b.ReportMetric(float64(planning)/float64(solving), "solves")
}
