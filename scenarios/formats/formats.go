// Package formats reads and writes network files.
//
// [Read] recognises GraphML, GML, node-link JSON, NetJSON, meshviewer, DOT, CSV,
// SNDlib, GeoJSON, GEXF, DIMACS, Matrix Market, JSON arrays of links and
// NetBox's cables by their content. docs/reference/formats.md describes each.
package formats

import (
	"bytes"
	"regexp"

	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/internal/text/table"
	"dessim.example/dessim.git/models/network"
)

// Limits, beside [text.MaxBytes]. Below them, time and memory are linear.
const (
	maxNodes      = 4_000_000
	maxLinks      = 8_000_000 // records, before merging; also demands
	maxDepth      = 100
	maxAttributes = table.MaxColumns // of one node or link
	maxKeyBytes   = 256

	sampleBytes = 64 << 10 // how much of a file decides its format
)

// Options adjust [Read].
type Options struct {
	// Parallel says what repeated records of one pair are: "keep" makes them
	// parallel links, "merge" one link, and "" leaves it to the format.
	Parallel string
	// NodeData is the content of a list of nodes, in CSV, JSON or GeoJSON, that add to the
	// network's or amend them. It is read if NodeFile, its name, is set.
	NodeFile string
	NodeData []byte
	// Directed keeps each arc as a one-way link of its own. Records of which the file
	// does not say whether they work both ways are then arcs too.
	Directed bool
	// KeepOffline keeps the nodes that a map marks as offline, and their links.
	KeepOffline bool
}

// Read parses the content of a network file; name is for messages only.
// With neither, it reads the node file alone. Any error is an [*Error].
//
// The network has no terminals and no laws. Attributes that are named like
// the keys of a failure law, and "cost", are in Tags under their lower-case
// names, as plain numbers; a duration may end in a unit. Parts may share
// their Tags, so treat them as read-only.
func Read(name string, data []byte, o Options) (*network.Network, *Report, error) {
	b := newBuilder(name, o)
	if o.Parallel != "" && o.Parallel != "keep" && o.Parallel != "merge" {
		return nil, nil, b.errorf(0, `write "keep" or "merge"`, "parallel = %s is not known", quote(o.Parallel))
	}
	if name != "" || data != nil || o.NodeFile == "" {
		if err := b.read(name, data, readAny); err != nil {
			return nil, nil, err
		}
	}
	if o.NodeFile != "" {
		if err := b.read(o.NodeFile, o.NodeData, readNodeList); err != nil {
			return nil, nil, err
		}
	}
	if err := b.finish(); err != nil {
		return nil, nil, err
	}
	return b.net, b.report, nil
}

const dotGap = `(?:\s|(?://|#).*\n|/\*(?s:.*?)\*/)`

var jsonStart = regexp.MustCompile(`^(?:\s|(?://|#|\x60{3}).*\n)*(?:\{|\[\s*[\[\]{"])`)

// signatures recognise how the formats begin. What is left is a table.
var signatures = []struct {
	start *regexp.Regexp
	read  func(*builder, []byte) error
}{
	{regexp.MustCompile(`^\s*<[?!a-zA-Z]`), readXML},
	{jsonStart, readJSON},
	{regexp.MustCompile(`^\s*\?SNDlib|^(?:\s|#.*\n)*(?:META|NODES)\s*\(\s`), readSNDlib},
	{regexp.MustCompile(`(?i)^(?:\s|#.*\n|\w+\s+(?:"[^"]*"|[\w.+-]+)\s)*graph\s*\[`), readGML},
	{regexp.MustCompile(`(?i)^` + dotGap + `*(?:strict\s+)?(?:di)?graph\b` + dotGap + `*(?:"(?:[^"\\]|\\.)*"|[^\s{,;]*)` + dotGap + `*\{`), readDOT},
	{regexp.MustCompile(`^(?:\s*c(?:[ \t].*)?\n)*\s*p[ \t]+(?:edges?|col|graph|sp|max|min|tw|td|ds)[ \t]+\d`), readDIMACS},
	{regexp.MustCompile(`(?i)^%+MatrixMarket\b`), readMatrixMarket},
}

func readAny(b *builder, data []byte) error {
	head := bytes.TrimSpace(data)
	head = head[:min(len(head), sampleBytes)]
	for _, s := range signatures {
		if s.start.Match(head) {
			return s.read(b, data)
		}
	}
	for _, f := range foreignTexts {
		if f.start.Match(head) {
			return b.refuseForeign(0, f.foreign)
		}
	}
	if kind := text.Trace(data); kind != text.NoTrace {
		return b.refuseForeign(0, traces[kind])
	}
	return readLinkList(b, data)
}
