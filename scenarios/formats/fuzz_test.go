package formats

import (
	"errors"
	"math"
	"slices"
	"testing"

	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/models/network"
)

// fuzz demands of any input a clear error, or a sound network that can be
// written and read back.
func fuzz(f *testing.F, seeds ...[]quirk) {
	for _, q := range slices.Concat(seeds...) {
		f.Add(q.file, q.nodes)
	}
	f.Fuzz(func(t *testing.T, file, nodes string) {
		n, _, err := quirk{file: file, nodes: nodes}.read()
		if err != nil {
			if _, ok := errors.AsType[*Error](err); !ok || text.Printable(err.Error()) != err.Error() {
				t.Fatalf("error %#v", err)
			}
			return
		}
		checkSound(t, n)
		for _, format := range []string{"graphml", "node-link", "dot"} {
			back, _, err := Read("back", written(t, n, format), Options{})
			if err != nil || len(back.Nodes) != len(n.Nodes) || len(back.Links) != len(n.Links) {
				t.Fatalf("%s does not read back: %v\n%s", format, err, written(t, n, format))
			}
		}
	})
}

func checkSound(t *testing.T, n *network.Network) {
	ids := map[string]bool{"": true}
	for _, v := range n.Nodes {
		if ids[v.ID] || !(v.Weight >= 0) || math.IsNaN(v.X+v.Y) || math.IsInf(v.X, 0) || n.Geographic && math.Abs(v.Y) > 90 {
			t.Fatalf("node %+v", v)
		}
		ids[v.ID] = true
	}
	for _, l := range n.Links {
		if l.From == l.To || int(max(l.From, l.To)) >= len(n.Nodes) || !(l.Capacity >= 0) {
			t.Fatalf("link %+v", l)
		}
	}
}

func FuzzCSV(f *testing.F)      { fuzz(f, csvQuirks, netBoxQuirks, foreignQuirks) }
func FuzzGraphML(f *testing.F)  { fuzz(f, graphMLQuirks) }
func FuzzGML(f *testing.F)      { fuzz(f, gmlQuirks) }
func FuzzDOT(f *testing.F)      { fuzz(f, dotQuirks) }
func FuzzSNDlib(f *testing.F)   { fuzz(f, sndlibQuirks) }
func FuzzGEXF(f *testing.F)     { fuzz(f, gexfQuirks) }
func FuzzNumbered(f *testing.F) { fuzz(f, dimacsQuirks, matrixMarketQuirks) }
func FuzzGeoJSON(f *testing.F)  { fuzz(f, geoJSONQuirks, jsonListQuirks) }
func FuzzJSON(f *testing.F)     { fuzz(f, nodeLinkQuirks, netJSONQuirks, meshviewerQuirks) }
