// Package catalog lists the models. It is the one place, outside its own
// package, where a new model is entered.
package catalog

import (
	"slices"

	"dessim.example/dessim.git/internal/models/failure"
	"dessim.example/dessim.git/internal/models/gateway"
	"dessim.example/dessim.git/internal/models/importance"
	"dessim.example/dessim.git/internal/models/mission"
	"dessim.example/dessim.git/internal/models/mobility"
	"dessim.example/dessim.git/internal/models/packet"
	"dessim.example/dessim.git/internal/models/planning"
	"dessim.example/dessim.git/internal/models/radio"
	"dessim.example/dessim.git/internal/models/region"
	"dessim.example/dessim.git/internal/models/service"
	"dessim.example/dessim.git/internal/models/topology"
	"dessim.example/dessim.git/internal/study"
)

// Models is in the order of reading, which is also that in which processes
// start: first what makes nodes and links, then what holds them down, then
// what asks about them.
var Models = []study.Model{
	topology.Model,
	mobility.Model,
	radio.Model,
	failure.Model,
	planning.Model,
	topology.Terminals,
	service.Model,
	gateway.Model,
	importance.Model,
	region.Model,
	mission.Model,
	packet.Model,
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
