package radio

import (
	"context"
	"slices"

	"dessim.example/dessim.git/models/radio"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/sim/stats"
)

var (
	needsDirections  = study.All(needsWiMAX, needsFadingLinks)
	needsInterferers = study.All(needsDirections, func(p *study.Point) *study.Refusal {
		if len(eachInterferedDirection(p)) == 0 {
			return &study.Refusal{Problem: "is about interference, and no link meets any", Remedy: "add radio.interferers, or a node's interferer_distances"}
		}
		return nil
	})
)

// directionMeasures are the steps from an 802.16 link's budget to its outage.
var directionMeasures = []*study.Measure{
	{
		Name: "received_power", Family: "Radio", Unit: "dBm", Each: "direction", Scale: stats.Real,
		Title:      "Received power",
		Definition: "The mean power of an 802.16 signal at one end of a link, with any stated shadowing and none that is drawn.",
		Check:      needsDirections, Rows: eachDirection, Solve: solveReceivedPower,
	},
	{
		Name: "rice_factor", Family: "Radio", Unit: "dB", Each: "direction", Scale: stats.Real,
		Title:      "Rice factor",
		Definition: "The steady part of that signal's power over the scattered part, before any spread is drawn.",
		Check:      needsDirections, Rows: eachDirection, Solve: solveRiceFactor,
	},
	{
		Name: "sinr", Family: "Radio", Unit: "dB", Each: "direction", Scale: stats.Real,
		Title:      "Signal over interference",
		Definition: "received_power over the interferers' total mean power at that end. Noise counts only through the sensitivity.",
		Check:      needsInterferers, Rows: eachInterferedDirection, Solve: solveSINR,
	},
	{
		Name: "sensitivity_outage", Family: "Radio", Each: "direction", Scale: stats.Probability, LowerIsBetter: true,
		Title:      "Outage by a weak signal",
		Definition: "The chance that the signal at one end of an 802.16 link fades below the sensitivity, whatever the interference.",
		Check:      needsDirections, Rows: eachDirection, Solve: solveCause(weak), Observe: observeCause(weak),
	},
	{
		Name: "interference_outage", Family: "Radio", Each: "direction", Scale: stats.Probability, LowerIsBetter: true,
		Title:      "Outage by interference",
		Definition: "The chance that the signal there is below the protection ratio times the interference, whatever the sensitivity.",
		Check:      needsInterferers, Rows: eachInterferedDirection, Solve: solveCause(drowned), Observe: observeCause(drowned),
	},
}

// The causes of an outage in one direction.
const weak, drowned, causes = 0, 1, 2

// eachDirection gives two rows for each link that fades, as in "a-b at b". Index
// is twice the link's number, plus 1 for the way back.
func eachDirection(p *study.Point) (keys []study.Key) {
	for _, link := range eachFadingLink(p) {
		for _, index := range []int{2*link.Index + 1, 2 * link.Index} {
			keys = append(keys, study.Key{Of: link.Of + " at " + p.Network.Nodes[receiver(p, index)].ID, Index: index})
		}
	}
	return keys
}

func receiver(p *study.Point, index int) int {
	l := &p.Network.Links[index/2]
	return int([2]int32{l.To, l.From}[index%2])
}

func eachInterferedDirection(p *study.Point) []study.Key {
	station := &settingsOf(p).options.Station
	return slices.DeleteFunc(eachDirection(p), func(k study.Key) bool {
		return len(station.Interferers)+len(station.InterfererDistances[receiver(p, k.Index)]) == 0
	})
}

func observeCause(cause int) func(*study.Point) study.Observer {
	return study.By(drawnCauses, func(f *fadeCounts, r *study.Row) study.Sample {
		return study.Ratio(f.out[causes*r.Index+cause], f.observations)
	})
}

var drawnCauses = &study.Experiment[fadeCounts]{Name: "causes of outage", Design: designCauses}

func designCauses(_ context.Context, p *study.Point, rows []*study.Row) study.Design[fadeCounts] {
	directions := eachDirection(p)
	return watchChannel(p, rows, 2*causes*len(p.Network.Links), func(f *fadeCounts, _ *settings, _ *world.World, c *radio.Channel) {
		for _, k := range directions {
			isWeak, isDrowned := c.Causes(k.Index/2, k.Index%2)
			f.out[causes*k.Index+weak] += study.Indicator(isWeak).Y
			f.out[causes*k.Index+drowned] += study.Indicator(isDrowned).Y
		}
	})
}
