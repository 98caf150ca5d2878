package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"dessim.example/dessim.git/scenarios/result"
)

// A gateway g serves a ring g-a-b, from which a tail b-c-d hangs; e is alone.
const meshExport = `{"nodes": [
{"node_id": "g", "is_gateway": true, "clients": 0, "location": {"latitude": 50, "longitude": 8}},
{"node_id": "a", "clients": 1, "owner": "ann@example.org", "location": {"latitude": 51, "longitude": 8}},
{"node_id": "b", "hostname": "=mast\u001b[2J", "clients": 2},
{"node_id": "c", "clients": 3}, {"node_id": "d", "clients": 4}, {"node_id": "e"}, {"node_id": "f", "is_online": false}],
"links": [{"source": "g", "target": "a", "type": "fibre"}, {"source": "a", "target": "b", "type": "wifi"}, {"source": "b", "target": "g", "type": "wifi"},
{"source": "b", "target": "c", "type": "wifi"}, {"source": "c", "target": "d", "type": "w\"\n[x]"}, {"source": "d", "target": "c", "type": "wifi"}]}`

const meshScenario = "measures = ['node_availability']\n[network]\nfile = 'mesh.json'\n[failure.links]\navailability = 0.9\n[run]\nmethod = 'analytic'\n"

// A networkFolder is a working directory in which commands run.
type networkFolder struct{ *testing.T }

// inNetworkFolder takes more files as pairs of name and content.
func inNetworkFolder(t *testing.T, files ...string) networkFolder {
	t.Chdir(t.TempDir())
	files = append(files, "mesh.json", meshExport, "mesh.toml", meshScenario)
	for i := 0; i < len(files); i += 2 {
		if err := os.WriteFile(files[i], []byte(files[i+1]), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return networkFolder{t}
}

// run expects an exit code, and words in the output, which must never hold
// an owner or a terminal escape. It returns standard output.
func (f networkFolder) run(code int, command string, words ...string) string {
	f.Helper()
	var stdout, stderr bytes.Buffer
	got := execute(f.Context(), strings.Fields(command), &stdout, &stderr)
	all := stdout.String() + stderr.String()
	if got != code || strings.Contains(all, "ann@") || strings.Contains(all, "\x1b") {
		f.Fatalf("%s: exit %d, want %d\n%q", command, got, code, all)
	}
	for _, word := range words {
		if !strings.Contains(all, word) {
			f.Errorf("%s lacks %q:\n%s", command, word, all)
		}
	}
	return stdout.String()
}

func (f networkFolder) decode(command string, into any) {
	f.Helper()
	if err := json.Unmarshal([]byte(f.run(0, command)), into); err != nil {
		f.Fatal(err)
	}
}

func (f networkFolder) inspect(arguments string) (in result.Inspection) {
	f.Helper()
	f.decode("inspect --format json "+arguments, &in)
	return in
}

func TestInspectNetworkFile(t *testing.T) {
	f := inNetworkFolder(t)
	in := f.inspect("mesh.json")
	var points []string
	for _, p := range in.SinglePoints {
		points = append(points, fmt.Sprint(p.ID, p.Behind.IDs, p.Behind.Weight))
	}
	if got, want := fmt.Sprintf("%v %v %d", in.Network, points, len(in.Dropped)), "{6 6 2 [e] map[]} [g[a b c d] 10 b[c d] 7 b-c[c d] 7 c[d] 4] 2"; got != want {
		t.Errorf("\n got %s\nwant %s", got, want)
	}
	f.run(0, "inspect mesh.json", "meshviewer", "offline nodes", "3 nodes and 1 link", `=mast\x1b[2J`)
	f.run(0, "inspect mesh.json --parallel merge --format csv", `node,b,'=mast\x1b[2J,2,7,true,"c, d"`, "link,c-d,", "Merged")
	f.run(2, "inspect mesh.json --set seed=1", "network file")
	f.run(2, "inspect mesh.json --node-file absent.csv", "absent.csv")
	f.run(2, "inspect absent.json", "no such file")
}

func TestInspectScenario(t *testing.T) {
	f := inNetworkFolder(t, "sweep.txt", meshScenario+"[sweep]\n'failure.links.availability' = [0.9, 0.99, 0.999]\nseed = [1, 2]",
		"bad.toml", meshScenario+"[sweep]\n'failure.links.availability' = [0.9, 99]",
		"moving.toml", "[network]\narea = [9, 9]\nrandom_nodes = 3\n[radio]\nmodel = 'disk'\nrange = 5")
	f.run(0, "inspect sweep.txt", "6 points")
	f.run(2, "inspect bad.toml", "bad.toml:", "99")
	f.run(2, "inspect mesh.toml --parallel keep", "network.parallel")
	if in := f.inspect("moving.toml"); in.SinglePoints != nil {
		t.Errorf("single points of an unknown network: %v", in.SinglePoints)
	}
	in := f.inspect(`mesh.toml --set network.gateways=[] --set network.terminals=["c","d"] --set measures=["availability"]`)
	if len(in.SinglePoints) != 3 || in.SinglePoints[0].CutsTerminals {
		t.Errorf("c and d have two links, yet: %+v", in.SinglePoints)
	}
}

func TestInitRuns(t *testing.T) {
	f := inNetworkFolder(t, "apart.csv", "a,b\nb,c\nx,y\n", "bare.csv", "from,to,availability,type\na,b,0.9,wifi\nb,c,,wifi\n",
		"mortal.csv", "from,to,mttf\na,b,1000\nb,c,\n", "idle.csv", "id,gateway\nfar,yes\n", "lone.json", `{"nodes": [1], "links": []}`)
	for i, arguments := range []string{"", "mesh.json", "apart.csv", "bare.csv", "mortal.csv", "apart.csv --node-file idle.csv --parallel keep", "lone.json"} {
		name := fmt.Sprintf("s%d.toml", i)
		f.run(0, "init -o "+name+" "+arguments)
		var doc result.Document
		f.decode("run --format json --set run.method=analytic "+name, &doc)
		if !(doc.Results[0].Analytic.Value > 0.5) {
			t.Errorf("init %s: %+v", arguments, doc.Results[0].Analytic)
		}
	}
	f.run(0, "init mesh.json", `gateways = ["g"]`, `links = { type = "fibre" }`, `links = { type = "w\"\n[x]" }`, `mttf = "20000h"   # GUESS`)
	f.run(0, "init bare.csv", "# [[failure.rules]]")
	f.run(2, "init mesh.json -o mesh.toml", "exists already")
	f.run(2, "init mesh.toml", "scenario already")
	if err := os.Mkdir("study", 0o700); err != nil {
		t.Fatal(err)
	}
	f.run(0, "init mesh.json -o study/s.toml")
	f.run(0, "inspect study/s.toml", "../mesh.json")
}

func TestConvertKeepsTheNetwork(t *testing.T) {
	f := inNetworkFolder(t, "walk", "0.0 1.5 2.5 9.0 3.5 4.5\n")
	facts := func(arguments string) string {
		in := f.inspect(arguments)
		for i := range in.SinglePoints {
			in.SinglePoints[i].Label = "" // its escape is spelled out
		}
		return fmt.Sprint(in.Network, in.Placed, in.Gateways, in.SinglePoints)
	}
	for out, more := range map[string]string{"m.graphml": "", "m.json.gz": "", "m.dot": "", "m.csv": " --node-file m.nodes.csv"} {
		f.run(0, "convert mesh.json "+out, "Dropped offline nodes")
		if got, want := facts(out+more), facts("mesh.json"); got != want {
			t.Errorf("%s:\n got %s\nwant %s", out, got, want)
		}
	}
	f.run(0, "convert mesh.toml - --to csv", "g,a,0.9,fibre", "says nothing of the nodes")
	f.run(0, "convert backhaul - --to dot", `"mttf"=`, "terminals are not marked")
	f.run(2, "convert mesh.toml mesh.json", "is an input")
	f.run(0, "convert walk - --to ns-2", "setdest")
	f.run(2, "convert walk m.dot", "movement trace")
	f.run(2, "convert mesh.json m.gml", "no format that is written")
	f.run(2, "convert backhaul m.geojson", "latitudes")
	f.run(3, "convert mesh.json mesh.json/m.dot")
}

func TestConvertMapsResults(t *testing.T) {
	f := inNetworkFolder(t)
	if err := os.WriteFile("r.json", []byte(f.run(0, "run mesh.toml --format json")), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, arguments := range []string{"mesh.toml", "mesh.json --results r.json"} {
		var doc struct {
			Features []struct {
				Properties struct {
					ID     string
					Served float64 `json:"node_availability"`
				}
			}
		}
		f.decode("convert "+arguments+" - --to geojson", &doc)
		// Node a has its own link to the gateway, and a way round of two.
		if a := doc.Features[1].Properties; a.ID != "a" || math.Abs(a.Served-(1-0.1*(1-0.9*0.9))) > 1e-12 {
			t.Errorf("%s: %+v", arguments, a)
		}
	}
	f.run(2, "convert backhaul m.dot --results r.json", "that of the results 6")
	f.run(2, "convert mesh.json m.dot --results mesh.json", "no results")
}
