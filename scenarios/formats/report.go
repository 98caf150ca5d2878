package formats

import (
	"fmt"

	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/internal/text/table"
)

// A Report says how a file was read.
type Report struct {
	// Format is "graphml", "gml", "node-link", "netjson", "meshviewer",
	// "dot", "csv", "sndlib", "sndlib-xml", "geojson", "gexf", "dimacs",
	// "matrix-market", "json-list" or "netbox".
	Format string `json:"format"`
	// Merged and Dropped account for the records that are not in the network.
	Merged  []Note `json:"merged"`
	Dropped []Note `json:"dropped"`
	// Notes lists what was taken one way and might have been meant another.
	Notes []Note `json:"notes"`

	// OneWay lists the links that are made of an arc with no reverse.
	OneWay []int `json:"-"`
	// Paired lists the links that are made of records A→B and B→A that differ,
	// and Unpaired those that stay parallel to such a reverse. Both are empty
	// if the [Options] say what repeated records are.
	Paired, Unpaired []int `json:"-"`
	// Offline has the labels of the nodes that were dropped as offline, by their ids.
	Offline map[string]string `json:"-"`
	// Uplinks has, for each node of a map that names another as its gateway, that other.
	Uplinks map[int]int `json:"-"`
	// LawLike has the attributes that were kept as text though their names
	// resemble a key of a failure law, each with that key.
	LawLike map[string]string `json:"-"`

	file, nodeFile string
	nodeLines      []int32 // negative in the node file
	linkLines      []int32
}

// NodeAt returns where a node was last described; line is 0 if unknown.
func (r *Report) NodeAt(node int) (file string, line int) {
	if node >= len(r.nodeLines) {
		return r.file, 0
	}
	line = int(r.nodeLines[node])
	if line < 0 {
		return r.nodeFile, -line
	}
	return r.file, line
}

// LinkAt returns where a link was first written; line is 0 if unknown.
func (r *Report) LinkAt(link int) (file string, line int) {
	if link >= len(r.linkLines) {
		return r.file, 0
	}
	return r.file, int(r.linkLines[link])
}

// A Note counts the records that were treated alike for one reason.
type Note struct {
	// What names the records, in the plural, and gives the reason.
	What  string `json:"what"`
	Count int    `json:"count"`
	// File and Line locate the first of them.
	File string `json:"file"`
	Line int    `json:"line"`
}

func (n Note) String() string {
	return text.Printable(fmt.Sprintf("%s: %d (first at %s)", n.What, n.Count, place(n.File, n.Line)))
}

// An Error is a fault in a file that its owner can mend.
type Error struct {
	File            string
	Line            int // 0 if the fault is the whole file's
	Problem, Remedy string
}

func (e *Error) Error() string {
	s := place(e.File, e.Line) + ": " + e.Problem
	if e.Remedy != "" {
		s += "; " + e.Remedy
	}
	return text.Printable(s)
}

func place(file string, line int) string {
	if line == 0 {
		return file
	}
	return fmt.Sprintf("%s:%d", file, line)
}

func quote(s string) string { return table.Quote(s) }
