package formats

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"
)

// A template spells a file; node takes an id, link two ids and an availability.
type template struct{ format, head, node, middle, link, tail string }

var templates = []template{
	{"csv", "source,target,availability\n", "", "", "n%d,n%d,%g\n", ""},
	{"graphml", `<graphml><key id="a" attr.name="availability"/><graph>`, `<node id="n%d"/>` + "\n", "",
		`<edge source="n%d" target="n%d"><data key="a">%g</data></edge>` + "\n", "</graph></graphml>"},
	{"gml", "graph [\n", "node [ id %d ]\n", "", "edge [ source %d target %d availability %g ]\n", "]"},
	{"node-link", `{"nodes": [`, `{"id": %d},` + "\n", `{"id": "z"}], "links": [`,
		`{"source": %d, "target": %d, "availability": %g},` + "\n", `["z", "z"]]}`},
	{"netjson", `{"type": "NetworkGraph", "nodes": [`, `{"id": "n%d"},` + "\n", `{"id": "z"}], "links": [`,
		`{"source": "n%d", "target": "n%d", "cost": %g},` + "\n", `["z", "z"]]}`},
	{"meshviewer", `{"nodes": [`, `{"node_id": "n%d"},` + "\n", `{"node_id": "z"}], "links": [`,
		`{"source": "n%d", "target": "n%d", "source_tq": %g},` + "\n", `["z", "z"]]}`},
	{"dot", "graph {\n", "", "", "n%d -- n%d [availability=%g]\n", "}"},
	{"gexf", "<gexf><graph><nodes>", `<node id="n%d"/>` + "\n", "</nodes><edges>", `<edge source="n%d" target="n%d" weight="%g"/>` + "\n", "</edges></graph></gexf>"},
	{"json-list", "[", "", "", `{"from": %d, "to": %d, "availability": %g},` + "\n", `["z", "z"]]`},
	{"geojson", `{"type": "FeatureCollection", "features": [`, `{"geometry": {"type": "Point", "coordinates": [%de-4, 50]}},` + "\n", "",
		`{"geometry": {"type": "LineString", "coordinates": [[%de-4, 50], [%de-4, 50]]}, "properties": {"availability": %g}},` + "\n", `{"id": "z"}]}`},
	{"netbox", "side_a_device,side_b_device,length\n", "", "", "n%d,n%d,%g\n", ""},
	{"dimacs", "p edge NODES LINKS\n", "", "", "e %d %d %g\n", ""},
	{"matrix-market", "%%MatrixMarket matrix coordinate real symmetric\nNODES NODES LINKS\n", "", "", "%d %d %g\n", ""},
	{"sndlib", "NODES (\n", "n%d\n", ")\nLINKS (\n", "L%[1]d_%[2]d ( n%[1]d n%[2]d ) %[3]g 0 0 0 ( )\n", ")"},
	{"sndlib-xml", "<network><nodes>", `<node id="n%d"/>` + "\n", "</nodes><links>",
		"<link><source>n%d</source><target>n%d</target><routingCost>%g</routingCost></link>\n", "</links></network>"},
}

// file has four links for each node, to nodes nearby, as a mesh would.
func (t template) file(links int) []byte {
	r, nodes := rand.New(rand.NewPCG(1, 1)), links/4
	head := t.head
	if strings.Contains(head, "LINKS\n") {
		head = strings.NewReplacer("NODES", strconv.Itoa(nodes), "LINKS", strconv.Itoa(links)).Replace(head)
	}
	out := bytes.NewBufferString(head)
	for v := 1; v <= nodes && t.node != ""; v++ {
		fmt.Fprintf(out, t.node, v)
	}
	out.WriteString(t.middle)
	for i := range links {
		fmt.Fprintf(out, t.link, 1+i/4, 1+(i/4+1+i%4*25+r.IntN(25))%nodes, float64(9000+r.IntN(1000))/10000)
	}
	out.WriteString(t.tail)
	return out.Bytes()
}

// BenchmarkRead reads a million links in each format. It also reports how
// many times the time and the memory of a tenth as many that takes.
func BenchmarkRead(b *testing.B) {
	const links = 1_000_000
	for _, t := range templates {
		b.Run(t.format, func(b *testing.B) {
			cost := func(file []byte, want, times int) (seconds, allocated float64) {
				var before, after runtime.MemStats
				runtime.GC()
				runtime.ReadMemStats(&before)
				start := time.Now()
				for range times {
					if n, report, err := Read("f", file, Options{}); err != nil || len(n.Links) != want || report.Format != t.format {
						b.Fatal(report, err)
					}
				}
				seconds = time.Since(start).Seconds()
				runtime.ReadMemStats(&after)
				return seconds / float64(times), float64(after.TotalAlloc-before.TotalAlloc) / float64(times)
			}
			smallTime, smallMemory := cost(t.file(links/10), links/10, 3*b.N)
			seconds, memory := cost(t.file(links), links, b.N)
			b.ReportMetric(seconds*1e9, "ns/op")
			b.ReportMetric(memory/links, "B/link")
			b.ReportMetric(seconds/smallTime, "time×")
			b.ReportMetric(memory/smallMemory, "memory×")
		})
	}
}
