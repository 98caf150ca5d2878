package page

import (
	"fmt"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/scenarios/result"
)

// byTable holds what a reader should know of each scenario table that is present.
var byTable = []struct{ table, assumption string }{
	{"failure", "All parts start up, and go on failing while the network is down. They fail independently, except through shared risks " +
		"and repair crews. A repaired part is as good as new. Maintenance is not modelled."},
	{"radio", "Links are undirected. The radio's outage applies to each link that has no law of its own, independently of other failures."},
	{"mobility", "Nodes move independently, or as the trace says. A moving pair's link is new at each contact."},
	{"mission", "A mission runs between two nodes, under the assumptions that its table names."},
	{"traffic", "Packets share one channel. A source that is down generates none."},
	{"region", "A strike fails nodes by their distance from its epicentre."},
}

// assumptions returns what the results of doc rest on.
func assumptions(doc *result.Document) []string {
	up := "The network is up while all its terminals are up and connected."
	if network, _ := doc.Scenario["network"].(map[string]any); network["gateways"] != nil {
		up = "The network is up while every terminal is up and reaches a working gateway."
	}
	all := []string{up}
	for _, t := range byTable {
		if doc.Scenario[t.table] != nil {
			all = append(all, t.assumption)
		}
	}
	return append(all,
		fmt.Sprintf("Each simulated value has its own %s%% confidence interval, so among many a few will miss the true value. "+
			"Verdicts use wider intervals, which keep the chance of any false alarm in the run to 0.1%%.", report.Number(100*doc.Confidence)),
		"Simulation and formula share the scenario and no logic. Their agreement checks the arithmetic, not whether the scenario describes your network.")
}
