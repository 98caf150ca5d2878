package formats

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/text/quantity"
	"dessim.example/dessim.git/models/network"
)

var awkward = []string{
	"a", "B", "7", "0.50", " ", "\t", "\n", ",", ";", "|", `"`, "'", `\`, `\N`, "<", ">", "&amp;", "]]>", "=", "+", "-", "@", "#", "--", "->",
	"{", "}", "[", "//", "/*", ":", "ö", "日本", "🙂", "graph", "node", "source", "true", "NaN", "INFINITE", "%", "\u00a0", "o\u0308",
}

// randomNetwork has parallel links, isolated nodes and awkward names.
func randomNetwork(r *rand.Rand) *network.Network {
	taken := map[string]bool{}
	name := func() string {
		for {
			var s string
			for range 1 + r.IntN(4) {
				s += awkward[r.IntN(len(awkward))]
			}
			if !taken[s] {
				taken[s] = true
				return s
			}
		}
	}
	tags := func(keys ...string) map[string]string {
		m := map[string]string{}
		for _, key := range keys {
			if r.IntN(2) == 0 {
				m[key] = name()
			}
		}
		return m
	}
	n := &network.Network{Geographic: r.IntN(2) == 0}
	for v := range 2 + r.IntN(8) {
		node := network.Node{ID: name(), Weight: 1, Tags: tags("label", `a "b", <c>`)}
		node.Placed = v == 0 || r.IntN(3) > 0
		if node.Placed {
			node.X, node.Y = 360*r.Float64()-180, float64(r.IntN(90_000))/1000
		}
		if r.IntN(3) == 0 {
			node.Weight = float64(r.IntN(5000)) / 1000
		}
		if r.IntN(4) == 0 {
			n.Gateways = append(n.Gateways, v)
		}
		n.Nodes = append(n.Nodes, node)
	}
	for range 1 + r.IntN(12) {
		ends := r.Perm(len(n.Nodes))
		l := network.Link{From: int32(ends[0]), To: int32(ends[1]), Capacity: float64(r.IntN(3)) * 1.125, Tags: tags("label", "=type", "from")}
		if r.IntN(3) == 0 {
			l.ID = name()
		}
		if r.IntN(2) == 0 {
			l.Tags["unavailability"] = quantity.Format(r.Float64() / 1e7)
		}
		n.Links = append(n.Links, l)
	}
	return n
}

// facts lists what must survive a round trip, in an order of its own.
func facts(n *network.Network) []string {
	rest := func(tags map[string]string) []attr {
		return slices.DeleteFunc(sortedAttrs(tags, ""), func(a attr) bool {
			return a.key == "weight" || a.key == "capacity" || a.key == "is_gateway"
		})
	}
	all := []string{fmt.Sprint(n.Geographic)}
	for v, node := range n.Nodes {
		all = append(all, fmt.Sprintf("%q %v %v %v %v %v %q", node.ID, node.Placed, node.X, node.Y, node.Weight, slices.Contains(n.Gateways, v), rest(node.Tags)))
	}
	for i, id := range n.LinkIDs() {
		l := n.Links[i]
		from, to := n.Nodes[l.From].ID, n.Nodes[l.To].ID
		all = append(all, fmt.Sprintf("%d %q %q %q %v %q", i, id, min(from, to), max(from, to), l.Capacity, rest(l.Tags)))
	}
	slices.Sort(all)
	return all
}

func written(t testing.TB, n *network.Network, format string) []byte {
	t.Helper()
	var out bytes.Buffer
	if _, err := Write(&out, n, format); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func TestRoundTrip(t *testing.T) {
	for _, format := range []string{"graphml", "node-link", "dot", "csv", "geojson"} {
		t.Run(format, func(t *testing.T) {
			for seed := range uint64(400) {
				n := randomNetwork(rand.New(rand.NewPCG(seed, 0)))
				n.Geographic = n.Geographic || format == "geojson"
				if format == "dot" {
					for v := range n.Nodes {
						n.Nodes[v].ID = dotName(n.Nodes[v].ID + fmt.Sprint(v))
					}
				}
				file, o := written(t, n, format), Options{}
				if format == "csv" {
					o.NodeFile, o.NodeData = "nodes", written(t, n, "node-csv")
				}
				back, _, err := Read("f", file, o)
				if err != nil {
					t.Fatalf("seed %d: %v\n%s%s", seed, err, file, o.NodeData)
				}
				got := facts(back)
				for i, want := range facts(n) {
					if i >= len(got) || got[i] != want || len(got) != 1+len(n.Nodes)+len(n.Links) {
						t.Fatalf("seed %d: want %s among\n%s\n%s%s", seed, want, strings.Join(got, "\n"), file, o.NodeData)
					}
				}
			}
		})
	}
}

func pair(a, b string) *network.Network {
	return &network.Network{Nodes: []network.Node{{ID: a, Weight: 1}, {ID: b, Weight: 1}}, Links: []network.Link{{From: 0, To: 1}}}
}

func TestSpreadsheetSeesNoFormula(t *testing.T) {
	rows, err := csv.NewReader(bytes.NewReader(written(t, pair("=1+1", `@x,"y"`), "csv"))).ReadAll()
	if want := []string{"'=1+1", `'@x,"y"`}; err != nil || !slices.Equal(rows[1], want) {
		t.Errorf("got %q, %v; want %q", rows, err, want)
	}
}

func TestControlCharacters(t *testing.T) {
	for format, want := range map[string]string{"graphml": `\x1b[2J\r`, "dot": `\x1b[2J\r`, "csv": `\x1b[2J\r`, "node-link": "\x1b[2J\r"} {
		var out bytes.Buffer
		losses, err := Write(&out, pair("\x1b[2J\r", "b"), format)
		if err != nil || bytes.ContainsAny(out.Bytes(), "\x1b\r") || (len(losses) == 0) != (format == "node-link") {
			t.Fatalf("%s: %q, %v, %v", format, out.Bytes(), losses, err)
		}
		if back, _, err := Read("f", out.Bytes(), Options{}); err != nil || back.Nodes[0].ID != want {
			t.Errorf("%s: read back %v, %v", format, back, err)
		}
	}
	if _, err := Write(new(bytes.Buffer), pair("\x1b", `\x1b`), "dot"); err == nil {
		t.Error("two nodes were written under one name")
	}
}

func TestDemandsAreKeptOrReported(t *testing.T) {
	n := pair("a", "b")
	n.Demands = []network.Demand{{From: 1, To: 0, Amount: 2.5}}
	if back, _, err := Read("f", written(t, n, "node-link"), Options{}); err != nil || !slices.Equal(back.Demands, n.Demands) {
		t.Errorf("read back %v, %v", back, err)
	}
	if losses, _ := Write(new(bytes.Buffer), n, "graphml"); len(losses) != 1 {
		t.Errorf("losses: %q", losses)
	}
}

func TestNamesThatDOTCannotSpell(t *testing.T) {
	var out bytes.Buffer
	losses, err := Write(&out, pair(`a\`, `b\c`), "dot")
	if err != nil || len(losses) != 1 || !strings.Contains(out.String(), `"a\\" -- "b\c"`) {
		t.Errorf("got %s, %q, %v", &out, losses, err)
	}
}

func TestParallelLinksKeepApartUnderOneKey(t *testing.T) {
	n := pair("a", "b")
	n.Links[0].Tags = map[string]string{"key": "0"}
	n.Links = append(n.Links, n.Links[0])
	for _, format := range []string{"dot", "node-link"} {
		back, _, err := Read("f", written(t, n, format), Options{})
		if want := "a b | a-b{key_=0} a-b{key_=0}"; err != nil || describe(back) != want {
			t.Errorf("%s: got %v, %v; want %s", format, back, err, want)
		}
	}
}

func TestNodeLinkHasLinksUnderBothNames(t *testing.T) {
	var doc struct{ Links, Edges []map[string]string }
	err := json.Unmarshal(written(t, pair("a", "b"), "node-link"), &doc)
	if got, want := fmt.Sprint(doc), "{[map[source:a target:b]] [map[source:a target:b]]}"; err != nil || got != want {
		t.Errorf("got %s, %v; want %s", got, err, want)
	}
}

func TestLinesAreCutAtTheAntimeridian(t *testing.T) {
	for ends, want := range map[[2]float64]string{
		{179, -177}: "[[[179, 0], [180, 1]], [[-180, 1], [-177, 4]]]}",
		{-177, 179}: "[[[-177, 0], [-180, 3]], [[180, 3], [179, 4]]]}",
		{180, -170}: "[[-180, 0], [-170, 4]]}",
		{-80, 80}:   "[[-80, 0], [80, 4]]}",
	} {
		if got := lineBetween(network.Node{X: ends[0]}, network.Node{X: ends[1], Y: 4}); !strings.HasSuffix(got, ": "+want) {
			t.Errorf("%v: got %s, want %s", ends, got, want)
		}
	}
}

func TestGeoJSON(t *testing.T) {
	n, _, err := quirk{file: "1,2\n2,3", nodes: "id,lat,lon,served\n1,52,13,0.5\n2,48,11,1"}.read()
	if err != nil {
		t.Fatal(err)
	}
	var doc struct {
		Features []struct{ Geometry, Properties map[string]any }
	}
	if err := json.Unmarshal(written(t, n, "geojson"), &doc); err != nil || len(doc.Features) != 5 {
		t.Fatal(doc, err)
	}
	f := doc.Features
	got := fmt.Sprintf("%v %#v %#v %v %v", f[0].Geometry["coordinates"], f[0].Properties["id"], f[0].Properties["served"], f[2].Geometry == nil, f[3].Geometry["coordinates"])
	if want := `[13 52] "1" 0.5 true [[13 52] [11 48]]`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if _, err := Write(new(bytes.Buffer), pair("a", "b"), "geojson"); err == nil {
		t.Error("a network without latitudes was written as GeoJSON")
	}
}
