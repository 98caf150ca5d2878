package formats

import (
	"fmt"
	"testing"
)

func TestDirections(t *testing.T) {
	directed := Options{Directed: true}
	for _, c := range []struct {
		name, file string
		options    Options
		want       string // the network, then its arcs, one-way, paired and unpaired links
	}{
		{"each end's own signal", "from,to,snr\na,b,1\nb,a,2\nb,c,3", Options{}, "a b c | a-b{snr=1} b-c{snr=3} [] [] [0] []"},
		{"two radios from both ends", "from,to,snr\na,b,1\na,b,2\nb,a,3\nb,a,4", Options{}, "a b | a-b{snr=1} a-b{snr=2} [] [] [0 1] []"},
		{"matched by law", "from,to,mttf,k\na,b,1,p\na,b,2,q\nb,a,2,r\nb,a,,s", Options{}, "a b | a-b{k=p mttf=1} a-b{k=q mttf=2} [] [] [0 1] []"},
		{"different laws", "from,to,mttf\na,b,1\nb,a,2", Options{}, "a b | a-b{mttf=1} b-a{mttf=2} [] [] [] [0 1]"},
		{"few reverses", "from,to,k\na,b,1\nb,a,2\nb,c,\nc,d,", Options{}, "a b c d | a-b{k=1} b-a{k=2} b-c c-d [] [] [] [0 1]"},
		{"equal rows", "from,to\na,b\nb,a", Options{}, "a b | a-b [] [] [] []"},
		{"settled", "from,to,k\na,b,1\nb,a,2", Options{Parallel: "keep"}, "a b | a-b{k=1} b-a{k=2} [] [] [] []"},
		{"SNDlib", "NODES (\nA\nB\n)\nLINKS (\nAB ( A B )\nBA ( B A )\n)", Options{}, "A B | AB:A-B [] [] [0] []"},
		{"arcs", "digraph { a -> b -> a; b -> c; b -> c }", Options{}, "a b c | a-b b-c [] [1] [] []"},
		{"arcs kept", "digraph { a -> b [mttf=1]; b -> a [mttf=2]; b -> c }", directed, "a b c | a-b{mttf=1} b-a{mttf=2} b-c [0 1 2] [] [] []"},
		{"arcs merged", "digraph { a -> b -> a -> b }", Options{Directed: true, Parallel: "merge"}, "a b | a-b b-a [0 1] [] [] []"},
		{"rows as arcs", "from,to,directed\na,b,\nb,a,\nb,c,no", directed, "a b c | a-b b-a b-c{directed=no} [0 1] [] [] []"},
		{"mixed", graphml("", "undirected", ab+`<edge source="a" target="b"/><edge source="b" target="a" directed="true"/>`), directed, "a b | a-b b-a [1] [] [] []"},
	} {
		n, r, err := Read("f", []byte(c.file), c.options)
		if err != nil {
			t.Fatalf("%s: %v", c.name, err)
		}
		var arcs []int
		for i := range n.Links {
			if n.Links[i].OneWay {
				arcs = append(arcs, i)
			}
		}
		if got := fmt.Sprint(describe(n), " ", arcs, r.OneWay, r.Paired, r.Unpaired); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.name, got, c.want)
		}
	}
}

func TestOfflineNodesAndUplinks(t *testing.T) {
	const file = `{"nodes": [{"node_id": "0a1b"}, {"node_id": "x", "hostname": "barn", "is_online": false, "gateway": "0a1b"},
		{"node_id": "y", "gateway": "0a:1b"}, {"node_id": "z", "gateway": "gone"}], "links": [["x", "y"]]}`
	for keep, want := range map[bool]string{false: "3 0 map[x:barn] map[1:0]", true: "4 1 map[] map[1:0 2:0]"} {
		n, r, err := Read("f", []byte(file), Options{KeepOffline: keep})
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprint(len(n.Nodes), len(n.Links), r.Offline, r.Uplinks); got != want {
			t.Errorf("keep %t: got %s, want %s", keep, got, want)
		}
	}
}

func TestNamedDegrees(t *testing.T) {
	checkQuirks(t, "", []quirk{
		{name: "graph attribute", file: `{"graph": {"crs": "epsg:4326"}, "nodes": [{"id": "a", "x": 10, "y": 50}], "links": []}`, want: "a@10,50 | geographic", says: "EPSG:4326"},
		{name: "title", file: "a,b", nodes: "Sites (EPSG:4326)\nid,x,y\na,10,50", want: "a@10,50 b | a-b geographic", says: "EPSG:4326"},
		{name: "projected since", file: `{"graph": {"was": "EPSG:4326", "crs": "EPSG:32632"}, "nodes": [{"id": "a", "x": 10, "y": 50}], "links": []}`, want: "a@10,50 |"},
		{name: "off the globe", file: `{"graph": {"crs": "EPSG:4326"}, "nodes": [{"id": "a", "x": 10, "y": 500}], "links": []}`, want: "a@10,500 |"},
	})
}

func TestLawLikeNames(t *testing.T) {
	_, r, err := quirk{file: "from,to,MTBF,Uptime (%),uptime,band\na,b,100,99.5,86400,5"}.read()
	if want := "map[MTBF:mttf Uptime (%):availability]"; err != nil || fmt.Sprint(r.LawLike) != want {
		t.Errorf("got %v, %v; want %s", r, err, want)
	}
}

func TestDirectionsAreWritten(t *testing.T) {
	n, _, err := quirk{file: "from,to\na,b\nb,a\nb,c", nodes: "id,lon,lat\na,1,1", parallel: "keep"}.read()
	if err != nil {
		t.Fatal(err)
	}
	n.Links[2].Tags = map[string]string{"Type": "Directed"}
	for _, want := range [][3]bool{{true, true, true}, {true, true, false}, {false, true, false}} {
		for i := range n.Links {
			n.Links[i].OneWay = want[i]
		}
		for _, format := range []string{"graphml", "node-link", "dot", "csv", "geojson"} {
			back, _, err := Read("f", written(t, n, format), Options{Directed: true})
			if err != nil || len(back.Links) != len(want) {
				t.Fatalf("%s of %v: %v, %v", format, want, back, err)
			}
			for i, l := range back.Links {
				if l.OneWay != want[i] || back.Nodes[l.From].ID != n.Nodes[n.Links[i].From].ID {
					t.Errorf("%s of %v: link %d is %+v", format, want, i, l)
				}
			}
		}
	}
}
