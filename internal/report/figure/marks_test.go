package figure

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"

	"dessim.example/dessim.git/scenarios/result"
)

func TestASimulatedCurveIsNotSolid(t *testing.T) {
	doc := &result.Document{Results: curve("point_availability", 21, func(t float64) float64 { return math.Exp(-t / 9) })}
	for i := range doc.Results {
		doc.Results[i].Analytic = nil
	}
	if !strings.Contains(string(All(described(doc), nil)[0].SVG()), "stroke-dasharray") {
		t.Error("the curve has no dotted line")
	}
}

func TestNeverServedNodesAreInTheLegend(t *testing.T) {
	doc := &result.Document{Results: []result.Row{row("birnbaum", 0.1), row("birnbaum", 0.2)}}
	doc.Results[0].Of, doc.Results[1].Of, doc.Network.CutOff = "a", "b", []string{"c"}
	layout := &result.Layout{Nodes: []result.Site{{ID: "a"}, {ID: "b", X: 1}, {ID: "c", Y: 1}}}
	if !strings.Contains(string(All(described(doc), layout)[0].SVG()), "never served") {
		t.Error("the legend does not explain the node that is cut off")
	}
}

func TestALabelCoversNoNode(t *testing.T) {
	mark, size, room := box(49, 49, 51, 51), vg.Point{X: 20, Y: 7}, box(0, 0, 100, 100)
	neighbour := box(30, 52, 70, 54)
	if r, found := freePlace(mark, size, room, []vg.Rectangle{mark, neighbour}); !found || overlap(r, mark) || overlap(r, neighbour) {
		t.Errorf("got %v, %t", r, found)
	}
	if _, found := freePlace(mark, size, room, []vg.Rectangle{room}); found {
		t.Error("found a place where there is none")
	}
}
