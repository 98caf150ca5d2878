package page

import (
	"slices"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/internal/report/figure"
	"dessim.example/dessim.git/scenarios/result"
)

const (
	// A figure is enough for under leastMapped nodes, or up to fewNodes with no values and no gateway.
	leastMapped, fewNodes = 8, 20
	// maxBehind bounds the entries of all lists of who hangs on a node, which
	// along a chain grow with the square of its length.
	maxBehind = 500_000
)

// An atlas is what the map of a report shows; assets/atlas.js reads it.
type atlas struct {
	Layout *result.Layout `json:"layout"`
	// Places has an entry for each node of the layout.
	Places   []place          `json:"places"`
	Shadings []figure.Shading `json:"shadings"`
	// Searched says that single points of failure were sought.
	Searched bool   `json:"searched"`
	Note     string `json:"note"`
}

// A place is what is known of one node.
type place struct {
	Values   []report.Finding `json:"values,omitempty"`
	Unserved bool             `json:"unserved,omitempty"`
	// Count nodes, with this Weight, hang on it. Behind may list only the first of them.
	Count  int     `json:"count,omitempty"`
	Weight float64 `json:"weight,omitempty"`
	Behind []int   `json:"behind,omitempty"`
}

// newAtlas returns nil unless the network is fixed, and large enough to get lost in.
func newAtlas(run Run) *atlas {
	l := run.Layout
	if l == nil || l.Varies || len(l.Nodes) < leastMapped || len(l.Links) == 0 {
		return nil
	}
	a := &atlas{Layout: l, Places: make([]place, len(l.Nodes)), Shadings: figure.Shadings(run.Doc, l), Searched: run.SinglePoints != nil, Note: figure.Placement(l)}
	if len(l.Nodes) <= fewNodes && a.Shadings == nil && !slices.ContainsFunc(l.Nodes, func(s result.Site) bool { return s.Gateway }) {
		return nil
	}
	a.Note += figure.Whose(run.Doc)
	index, values := map[string]int{}, report.NodeValues(run.Doc)
	for v, site := range l.Nodes {
		index[site.ID], a.Places[v].Values = v, values[site.ID]
	}
	for _, id := range run.Doc.Network.CutOff {
		if v, drawn := index[id]; drawn {
			a.Places[v].Unserved = !l.Nodes[v].Candidate
		}
	}
	room := maxBehind
	for _, point := range run.SinglePoints {
		v, drawn := index[point.ID]
		if !drawn || point.Kind != "node" {
			continue
		}
		p := &a.Places[v]
		p.Count, p.Weight = point.Behind.Count, float64(point.Behind.Weight)
		for _, id := range point.Behind.IDs[:min(len(point.Behind.IDs), max(room, 20))] {
			p.Behind = append(p.Behind, index[id])
		}
		room -= len(p.Behind)
	}
	return a
}
