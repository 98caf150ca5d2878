// Package catalog lists the models. It is the one place, outside its own
// package, where a new model is entered.
package catalog

import (
	"slices"

	"dessim.example/dessim.git/scenarios/internal/schema"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/failure"
	"dessim.example/dessim.git/scenarios/internal/tables/gateway"
	"dessim.example/dessim.git/scenarios/internal/tables/history"
	"dessim.example/dessim.git/scenarios/internal/tables/importance"
	"dessim.example/dessim.git/scenarios/internal/tables/mission"
	"dessim.example/dessim.git/scenarios/internal/tables/mobility"
	"dessim.example/dessim.git/scenarios/internal/tables/packet"
	"dessim.example/dessim.git/scenarios/internal/tables/planning"
	"dessim.example/dessim.git/scenarios/internal/tables/radio"
	"dessim.example/dessim.git/scenarios/internal/tables/region"
	"dessim.example/dessim.git/scenarios/internal/tables/service"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
	"dessim.example/dessim.git/scenarios/internal/tables/uncertainty"
)

// Models is in the order of reading, which is also that in which processes
// start: first what makes nodes and links, then what holds them down, then
// what asks about them.
var Models = []study.Model{
	topology.Model,
	mobility.Model,
	radio.Model,
	planning.Model,
	history.Model,
	failure.Model,
	topology.Terminals,
	service.Model,
	gateway.Model,
	gateway.Sizes,
	importance.Model,
	region.Model,
	mission.Model,
	packet.Model,
	uncertainty.Model,
}

// Measures lists every measure, with the everyday ones first.
func Measures() []*study.Measure {
	all := slices.Clone(service.Model.Measures)
	for _, model := range Models {
		for _, m := range model.Measures {
			if !slices.Contains(all, m) {
				all = append(all, m)
			}
		}
	}
	return all
}

// InSeconds lists the tables of the models that count in seconds.
func InSeconds() (tables []string) {
	for _, model := range Models {
		if model.InSeconds {
			tables = append(tables, schema.Names(model.Tables)...)
		}
	}
	return tables
}
