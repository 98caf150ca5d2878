package formats

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"dessim.example/dessim.git/models/network"
)

// describe spells a network as "nodes | links", each part with what it has
// beyond its name: a@1,2*3{k=v} is at (1, 2) with weight 3; a! is a gateway.
func describe(n *network.Network) string {
	tags := func(m map[string]string) string {
		var pairs []string
		for _, a := range sortedAttrs(m, "") {
			pairs = append(pairs, a.key+"="+a.value)
		}
		if pairs == nil {
			return ""
		}
		return "{" + strings.Join(pairs, " ") + "}"
	}
	var parts []string
	for _, v := range n.Nodes {
		s := v.ID
		if v.Placed {
			s += fmt.Sprintf("@%g,%g", v.X, v.Y)
		}
		if v.Weight != 1 {
			s += fmt.Sprintf("*%g", v.Weight)
		}
		parts = append(parts, s+tags(v.Tags))
	}
	for _, v := range n.Gateways {
		parts[v] += "!"
	}
	parts = append(parts, "|")
	for _, l := range n.Links {
		s := n.Nodes[l.From].ID + "-" + n.Nodes[l.To].ID
		if l.ID != "" {
			s = l.ID + ":" + s
		}
		if l.Capacity > 0 {
			s += fmt.Sprintf("*%g", l.Capacity)
		}
		parts = append(parts, s+tags(l.Tags))
	}
	for _, d := range n.Demands {
		parts = append(parts, fmt.Sprintf("%s>%s=%g", n.Nodes[d.From].ID, n.Nodes[d.To].ID, d.Amount))
	}
	if n.Geographic {
		parts = append(parts, "geographic")
	}
	return strings.Join(parts, " ")
}

// A quirk is a small file and what must come of it.
type quirk struct {
	name, file string
	nodes      string // a node file
	parallel   string
	want       string // as describe spells it
	says       string // part of the report; it must be empty if this is
	err        string // the start of the error, in place of want
}

func (q quirk) read() (*network.Network, *Report, error) {
	o := Options{Parallel: q.parallel}
	if q.nodes != "" {
		o.NodeFile, o.NodeData = "nodes", []byte(q.nodes)
	}
	return Read("f", []byte(q.file), o)
}

func checkQuirks(t *testing.T, format string, quirks []quirk) {
	for _, q := range quirks {
		t.Run(q.name, func(t *testing.T) {
			n, report, err := q.read()
			if q.err != "" {
				if e, ok := errors.AsType[*Error](err); !ok || !strings.HasPrefix(e.Error(), q.err) {
					t.Fatalf("error %v, want %s…", err, q.err)
				}
				return
			}
			if err != nil {
				t.Fatal(err)
			}
			if got := describe(n); got != q.want {
				t.Errorf("\n got %s\nwant %s", got, q.want)
			}
			if format != "" && report.Format != format {
				t.Errorf("format %s, want %s", report.Format, format)
			}
			said := fmt.Sprintf("merged %v dropped %v notes %v", report.Merged, report.Dropped, report.Notes)
			if silent := said == "merged [] dropped [] notes []"; !strings.Contains(said, q.says) || q.says == "" && !silent {
				t.Errorf("the report says %s, want %q", said, q.says)
			}
		})
	}
}

func TestPlacesOfParts(t *testing.T) {
	_, report, err := quirk{file: "from,to\n\na,b\nb,a\nb,c\n", nodes: "id,x,y\nc,1,2\n"}.read()
	if err != nil {
		t.Fatal(err)
	}
	got := place(report.NodeAt(0)) + " " + place(report.NodeAt(2)) + " " + place(report.LinkAt(1)) + " " + place(report.LinkAt(2))
	if want := "f:3 nodes:2 f:5 f"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestNodeFileAlone(t *testing.T) {
	n, _, err := Read("", nil, Options{NodeFile: "nodes", NodeData: []byte("id\na\nb\n")})
	if err != nil || describe(n) != "a b |" {
		t.Errorf("got %v, %v", n, err)
	}
}

func TestRefusals(t *testing.T) {
	names := func(prefix string) string {
		var b strings.Builder
		for i := range 2000 {
			fmt.Fprintf(&b, "%s%d ", prefix, i)
		}
		return b.String()
	}
	const deep = "f:1: the file exceeds the limit of 100 levels"
	checkQuirks(t, "", []quirk{
		{name: "empty", file: " \n", err: "f: the file is empty"},
		{name: "workbook", file: "PK\x03\x04...", err: "f: the file is a workbook"},
		{name: "one word a line", file: "a\nb\n", err: "f: the format is not recognised"},
		{name: "prose", file: "Dear all,\nthe mesh is down again today\nsince noon\nRegards and thanks\n", err: "f:"},
		{name: "comment before JSON", file: "// map\n{\"links\": [[1, 2]]}", err: "f:1: the JSON is malformed"},
		{name: "DOT without its head", file: "a -- b\nb -- c", err: "f: the format is not recognised"},
		{name: "ns-2 trace", file: "# run 1\n$node_(0) set X_ 1.5\n$node_(0) set Y_ 2.5", err: "f: the file seems to be a movement trace"},
		{name: "BonnMotion trace", file: "0.0 1.5 2.5 9.0 3.5 4.5\n0.0 5.5 6.5 9.0 7.5 8.5", err: "f: the file seems to be a movement trace"},
		{name: "unknown rule", file: "a,b", parallel: "both", err: `f: parallel = "both" is not known`},
		{name: "deep XML", file: "<graphml>" + strings.Repeat("<a>", 1000), err: deep},
		{name: "deep JSON", file: strings.Repeat(`{"a":`, 1000), err: deep},
		{name: "deep GML", file: "graph [" + strings.Repeat(" a [", 1000), err: deep},
		{name: "deep DOT", file: "graph " + strings.Repeat("{", 1000), err: deep},
		{name: "product of subgraphs", file: "graph { {" + names("a") + "} -- {" + names("b") + "} }", err: "f:1: the file expands beyond"},
		{name: "many columns", file: "from to " + names("c"), err: "f:1: the file exceeds the limit of 1000 columns"},
		{name: "long name of an attribute", file: "from,to," + strings.Repeat("k", 300) + "\na,b,1", err: "f:2: the file exceeds the limit of 256 bytes"},
		{name: "entities", file: `<!DOCTYPE g [<!ENTITY e "x">]><graphml><graph><node id="&e;"/></graph></graphml>`, err: "f:1: the XML is malformed"},
		{name: "escape in a message", file: "from,to,mttf\na,b,\x1b[2J", err: `f:2: mttf "\x1b[2J" is not a duration`},
	})
}
