package topology_test

import (
	"fmt"
	"strings"
	"testing"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
)

var files = []string{
	"links.csv", "From;To;Type;MTTF (d);MTTR\na;b;WiFi;10;2,5 h\nb;c;fibre;;\nc;a;wifi;;\n",
	"nodes.csv", "id,label,x,y,gateway,availability\na,Town Hall,0,0,yes,\nb,Roof,3,4,,99%\nc,Roof,5,5,,\n",
	"bare.csv", "from,to,mttf\na,b,10\n",
	"half.csv", "from,to,mttr\na,b,\nb,c,1h\n",
	"twice.csv", "a,b\nb,a\n",
}

const (
	links = "[network]\nfile = 'links.csv'\n"
	both  = links + "node_file = 'nodes.csv'\n"
)

func open(t *testing.T, source string) (*scenarios.Source, error) {
	return scenarios.Open(scenariotest.Write(t, source, files...), scenarios.SourceOptions{})
}

// summary lists the parts with their laws as mttf/mttr or as an availability,
// then the terminals and the gateways.
func summary(s *scenarios.Source) string {
	n, _, _ := s.Export(nil)
	law := func(tags map[string]string) string {
		return strings.TrimSuffix("="+strings.Trim(tags["mttf"]+"/"+tags["mttr"], "/")+tags["availability"], "=")
	}
	var parts []string
	for _, v := range n.Nodes {
		parts = append(parts, v.ID+law(v.Tags))
	}
	for i, id := range n.LinkIDs() {
		parts = append(parts, id+law(n.Links[i].Tags))
	}
	return fmt.Sprint(strings.Join(parts, " "), " ", n.Terminals, n.Gateways)
}

func TestFilesAndAmendments(t *testing.T) {
	for _, c := range []struct{ name, source, want, note string }{
		{"laws from columns replace the default", links + "[failure.links]\nmttf = '5h'\nmttr = '1h'",
			"a b c a-b=240h/2.5h b-c=5h/1h c-a=5h/1h [0 1 2] []", ""},
		{"node file", both, "a b=0.99 c a-b=240h/2.5h b-c c-a [1 2] [0]", "gateway counts as one user"},
		{"no gateways after all", both + "gateways = []\nterminals = ['Town Hall', 'c']", "a b=0.99 c a-b=240h/2.5h b-c c-a [0 2] []", ""},
		{"node file with listed links", "[network]\nnode_file = 'nodes.csv'\nlinks = [['Town Hall', 'b']]", "a b=0.99 c a-b [1] [0]", "gateway counts as one user"},
		{"amending by id and label", both + "nodes = [{ id = 'Town Hall', availability = 0.5 }]\nlinks = [{ id = 'a-b', availability = 0.8 }, ['c', 'd']]",
			"a=0.5 b=0.99 c d a-b=0.8 b-c c-a c-d [1 2 3] [0]", "gateway counts as one user"},
		{"a listed pair is one more link", links + "links = [{ from = 'c', to = 'b', availability = 0.8 }]",
			"a b c a-b=240h/2.5h b-c c-a b-c#2=0.8 [0 1 2] []", `write id = "b-c"`},
		{"rules ignore case", links + "[[failure.rules]]\nlinks = { type = 'wifi' }\navailability = 0.7", "a b c a-b=0.7 b-c c-a=0.7 [0 1 2] []", "replace the file's own law for link a-b"},
		{"rules match every attribute", both + "[[failure.rules]]\nnodes = { label = ['Roof', 'Mast'], availability = 0.990 }\navailability = 0.7",
			"a b=0.7 c a-b=240h/2.5h b-c c-a [1 2] [0]", "replace the file's own law for node b"},
		{"repeats merge", "[network]\nfile = 'twice.csv'", "a b a-b [0 1] []", "Merged records"},
		{"repeats stay", "[network]\nfile = 'twice.csv'\nparallel = 'keep'", "a b a-b a-b#2 [0 1] []", ""},
		{"grid", "[network]\ngrid = [2, 2]\nterminals = [1, '4']", "1 2 3 4 1-2 1-3 2-4 3-4 [0 3] []", ""},
		{"complete", "[network]\ncomplete = 3\nnodes = ['far']\ngateways = [2]", "1 2 3 far 1-2 1-3 2-3 [0 2] [1]", "gateway counts as one user"},
	} {
		t.Run(c.name, func(t *testing.T) {
			s, err := open(t, c.source)
			if err != nil {
				t.Fatal(err)
			}
			if got := summary(s); got != c.want {
				t.Errorf("\n got %s\nwant %s", got, c.want)
			}
			if notes := strings.Join(s.Notes(), " "); !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
				t.Errorf("notes %q, want %q", notes, c.note)
			}
		})
	}
}

func TestMistakes(t *testing.T) {
	const rule = "[[failure.rules]]\navailability = 0.5\n"
	for source, words := range map[string][]string{
		"[network]\nfile = 'absent.csv'":                         {"test.toml:2:", "does not exist"},
		"[network]\nfile = 'nodes.csv'":                          {"nodes.csv:1:", "node_file"},
		"[network]\nfile = 'half.csv'":                           {"half.csv:3:", "mttf"},
		"[network]\nfile = 'bare.csv'\n[run]\ntimes = ['1h']":    {"time_unit"},
		"[network]\ncomplete = 3\nparallel = 'keep'":             {"test.toml:3:", "without network.file"},
		links + "grid = [2, 2]":                                  {"test.toml:3:", "beside a file"},
		links + "links = [{ id = 'a-x', availability = 0.5 }]":   {"test.toml:3:", "is not a link to amend", "a-b"},
		links + "links = [{ id = 'a-b', from = 'a', to = 'a' }]": {"is not an end"},
		both + "terminals = ['Roof']":                            {"label of 2 nodes", "b, c"},
		both + "terminals = ['Town Hal']":                        {"did you mean Town Hall"},
		both + "nodes = [{ id = 'b', lat = 1, lon = 2 }]":        {"mix x and y"},
		links + rule + "links = { type = 'fiber' }":              {"test.toml:5:", "did you mean fibre"},
		links + rule + "links = { typ = 'fibre' }":               {"none has the attribute typ", "did you mean Type"},
	} {
		_, err := open(t, source)
		for _, word := range words {
			if err == nil || !strings.Contains(err.Error(), word) {
				t.Errorf("%s\nerror %v lacks %q", source, err, word)
			}
		}
	}
}

func TestRoutingMetricIsNoPrice(t *testing.T) {
	for head, want := range map[string]bool{``: true, `"type": "NetworkGraph",`: false} {
		file := `{` + head + `"links": [{"source": "a", "target": "b", "cost": 1024}]}`
		doc, err := config.Parse("s", []byte("network.file = 'f'"), config.NewFiles(func(string) ([]byte, error) { return []byte(file), nil }))
		if err != nil {
			t.Fatal(err)
		}
		p, err := study.Read(doc, []study.Model{topology.Model}, study.Custom{})
		if err != nil || topology.Of(p).Attributes(world.Link(0), "cost").Present() != want {
			t.Errorf("%s: error %v; want a price: %v", file, err, want)
		}
	}
}

// The points of a sweep share one parsed file, and must not change it.
func TestSweepLeavesTheFileAlone(t *testing.T) {
	path := scenariotest.Write(t, `measures = ["availability"]
[network]
file = "twice.csv"
links = [{ id = "a-b", availability = 0.5 }, { from = "b", to = "c", availability = 0.5 }]
[run]
method = "analytic"
[sweep]
"network.parallel" = ["merge", "keep", "merge"]`, files...)
	var got []float64
	for _, row := range scenariotest.RunFile(t, path).Results {
		got = append(got, float64(row.Analytic.Value))
	}
	if fmt.Sprint(got) != "[0.25 0.5 0.25]" {
		t.Errorf("availabilities %v", got)
	}
}
