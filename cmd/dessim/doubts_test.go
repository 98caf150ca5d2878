package main

import (
	"os"
	"strings"
	"testing"

	"dessim.example/dessim.git/scenarios/result"
)

// Each file has the ends a, b and c, and gives the warning that it is named after.
var doubtfulFiles = []string{
	"one-way.txt", "digraph { a -> b -> c }",
	"both-directions.txt", "from,to,snr\na,b,1\nb,a,2\nb,c,3\nc,b,4\n",
	"status.txt", "from,to,state\na,b,up\nb,c,up\nc,a,down\n",
	"degrees.txt", `graph { a [x=8.412 y=49.013]; b [x=8.427 y=49.002]; c [x=8.431 y=49.011]; a -- b -- c }`,
	"no-fix.txt", `graph { a [lon=8.41 lat=49.01]; b [lon=8.42 lat=49.01]; c [lon=0 lat=0]; a -- b -- c }`,
	"cut-off.txt", `{"nodes": [{"node_id": "a", "is_gateway": true}, {"node_id": "b"}, {"node_id": "c"}, {"node_id": "d", "gateway": "a"}], "links": [["a", "b"], ["b", "c"]]}`,
	"line.csv", "from,to\na,b\nb,c\n",
	"s.toml", "measures = ['availability']\n[network]\nfile = 'line.csv'\n[failure.links]\navailability = 0.9\n" +
		"[plan]\nobjective = 'availability'\ncandidate_links = ['b-c']\n[run]\nprecision = 0.2",
}

func TestStrictRefusesEachDoubt(t *testing.T) {
	f := inNetworkFolder(t, doubtfulFiles...)
	const pair = ` --set network.terminals=["a","b"]`
	for code, change := range map[string]string{
		"one-way":         "network.file=one-way.txt" + pair,
		"both-directions": "network.file=both-directions.txt" + pair,
		"status":          "network.file=status.txt" + pair,
		"degrees":         `network.file=degrees.txt --set radio={model="disk",range=900}` + pair,
		"no-fix":          "network.file=no-fix.txt" + pair,
		"cut-off":         "network.file=cut-off.txt --set plan.built=1 --set plan.candidate_links=[\"a-b\",\"b-c\"]",
		"new-node":        `network.links=[["c","d"]]` + pair,
		"unused":          "sla.window=9" + pair,
	} {
		for _, command := range []string{"run", "validate", "plan", "explain", "inspect"} {
			line := command + " s.toml --strict --set " + change
			f.run(2, line, "Warning ("+code+")")
			f.run(2, line+" --format json", `"code": "`+code+`"`)
			f.run(0, line+` --set accept=["`+code+`"]`)
		}
		if strings.HasPrefix(change, "network.file") {
			f.run(2, "inspect --strict "+code+".txt", "Warning ("+code+")")
		}
	}
	f.run(0, "inspect --strict line.csv")
}

func TestInitSettlesOrAsks(t *testing.T) {
	f := inNetworkFolder(t, append(doubtfulFiles, "uptime.csv", "from,to,Uptime (%)\na,b,99.5\n", "typed.csv", "from,to,type\na,b,wifi\n")...)
	for file, key := range map[string]string{
		"one-way.txt": "directed = false", "both-directions.txt": `parallel = "merge"`, "degrees.txt": `coordinates = "degrees"`,
		"status.txt": `exclude = { links = { state = "down" } }`, "cut-off.txt": "implied_uplinks = true", "typed.csv": "# [failure.links]",
	} {
		f.run(0, "init "+file, "\n"+key)
		f.run(0, "init "+file+" -o "+file+".toml")
		f.run(0, "run --strict --set run.method=analytic "+file+".toml")
	}
	f.run(0, "init no-fix.txt", "# DECIDE: Latitude 0", `# accept = ["no-fix"]`)
	f.run(0, "init uptime.csv", "# DECIDE", "Uptime", "availability in the file")
}

func TestInspectCountsOwnUsers(t *testing.T) {
	f := inNetworkFolder(t, "hub.toml", `[network]
nodes = [{ id = "g", weight = 0 }, { id = "h", weight = 0 }, { id = "hub", weight = 100 }, { id = "relay", weight = 7 }]
links = [["g", "hub"], ["hub", "h"], ["g", "relay"], ["relay", "hut"]]
gateways = ["g", "h"]`)
	in := f.inspect("hub.toml")
	for _, p := range in.SinglePoints {
		if p.ID == "relay" && p.LostWeight != 8 {
			t.Errorf("the relay loses a weight of %g", p.LostWeight)
		}
	}
	if len(in.OwnUsers) != 2 || in.OwnUsers[0].ID != "hub" || in.OwnUsers[0].LostWeight != 100 {
		t.Errorf("own users: %+v", in.OwnUsers)
	}
	f.run(0, "inspect hub.toml", "node hub", "100")
}

func TestHeadlinesSayWhomTheyCover(t *testing.T) {
	f := inNetworkFolder(t, "s.toml", `accept = ["cut-off"]
measures = ["served_share", "availability", "node_availability"]
[network]
nodes = [{ id = "g", weight = 0 }, { id = "a", weight = 3 }, { id = "far", weight = 9 }, { id = "spare" }]
links = [["g", "a"], ["g", "spare"], ["spare", "a"]]
gateways = ["g"]
[failure.links]
availability = 0.9
[plan]
objective = "served_share"
candidates = ["spare"]
[run]
method = "analytic"`)
	const sentence = "only 3 of 12 users"
	f.run(0, "run s.toml --report r.html", "served_share, availability cover "+sentence, "covers 3 of 12 users", "9 users at 1 node")
	f.run(0, "run s.toml --format csv", "covers 3 of 12 users")
	f.run(0, "plan s.toml", sentence)
	if page, _ := os.ReadFile("r.html"); !strings.Contains(string(page), sentence) {
		t.Error("the report does not say whom it covers")
	}
	want := result.Coverage{Nodes: 2, AllNodes: 3, Weight: 3, AllWeight: 12, LeftOut: "the nodes that reach no gateway even with everything up"}
	var run, plan, whole result.Document
	f.decode("run s.toml --format json", &run)
	f.decode("plan s.toml --format json", &plan)
	f.decode(`run s.toml --format json --set network.exclude={nodes=["far"]}`, &whole)
	if rows := run.Results; *rows[0].Covers != want || *rows[1].Covers != want || *plan.Plan.Covers != want || rows[2].Covers != nil || whole.Results[0].Covers != nil {
		t.Errorf("rows cover %+v, and the plan %+v", rows, plan.Plan.Covers)
	}
	f.run(0, `run s.toml --set network.exclude={nodes=["far"]} --set network.nodes.4.weight=5`, "only 3 of 8 users", "candidates")
	f.run(0, `run s.toml --set network.terminals=["a"]`, "not in network.terminals")
}
