package formats

import (
	"bytes"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/internal/text/quantity"
	"dessim.example/dessim.git/models/network"
)

// A builder turns the records that a reader finds into a network. Whatever
// holds for every format is decided here; a reader knows only its syntax.
type builder struct {
	net     *network.Network
	report  *Report
	options Options
	file    string // the one being read

	// A reader sets these.
	repeats       repeats
	fromEitherEnd bool // the file may list each link from both its ends
	implicitEnds  bool // a link may name a node that has no record
	strayIDs      bool // link ids count only if every link has one
	values        *quantity.Reader

	index      map[string]int32
	junctions  map[spot]int32 // the nodes that are only ends of lines on a map
	nodes      []nodeState
	directions []direction // of each link
	columns    map[string]*column
	shared     map[string]map[string]string // Tags by their content
	noted      map[string]int               // place of each note in its list
	degrees    bool                         // a file says that its x and y are longitude and latitude
	budget     int                          // records and attributes still allowed
	scratch    []attr
	key        []byte
}

// nodeState is what can be judged only once all nodes are known.
type nodeState struct {
	declared       bool    // in the file that is being read
	listed         bool    // in the network file, once the node file is being read
	x, y, lon, lat float64 // NaN if not given
}

// An attr is an attribute of a node or link. An empty value is a missing one.
type attr struct{ key, value string }

func newBuilder(file string, o Options) *builder {
	return &builder{
		options:   o,
		net:       &network.Network{},
		report:    &Report{file: file, Merged: []Note{}, Dropped: []Note{}, Notes: []Note{}, LawLike: map[string]string{}},
		file:      file,
		index:     map[string]int32{},
		junctions: map[spot]int32{},
		columns:   map[string]*column{},
		shared:    map[string]map[string]string{},
		noted:     map[string]int{},
		budget:    1_000_000,
	}
}

// read decodes a file and hands it to a reader.
func (b *builder) read(file string, raw []byte, reader func(*builder, []byte) error) error {
	b.file, b.values = file, new(quantity.Reader)
	data, err := text.Decode(raw)
	if err != nil {
		return b.errorf(0, "", "the file %v", err)
	}
	if len(bytes.TrimSpace(data)) == 0 {
		return b.errorf(0, "export it again", "the file is empty")
	}
	b.budget += 2 * len(data)
	b.degrees = b.degrees || namesDegrees(data)
	if err := reader(b, data); err != nil {
		return err
	}
	if len(b.nodes) == 0 {
		return b.errorf(0, "check that the export is complete", "the file, read as %s, has no nodes", b.report.Format)
	}
	return b.checkEnds()
}

func (b *builder) errorf(line int, remedy, problem string, args ...any) error {
	return &Error{File: b.file, Line: line, Problem: fmt.Sprintf(problem, args...), Remedy: remedy}
}

func (b *builder) overLimit(line, limit int, what string) error {
	return b.errorf(line, "export only the part that is needed", "the file exceeds the limit of %d %s", limit, what)
}

func (b *builder) tooDeep(line int) error { return b.overLimit(line, maxDepth, "levels of nesting") }

// spend keeps the work linear in the file where defaults or subgraphs let a
// few bytes stand for many records.
func (b *builder) spend(line, values int) error {
	b.budget -= values
	if b.budget < 0 {
		return b.errorf(line, "write the links out, or remove unused defaults",
			"the file expands beyond the limit of a million values and two for each of its bytes")
	}
	return nil
}

// bytesPerValue is how much text counts as one more value.
const bytesPerValue = 64

// work is what a record with these attributes spends.
func work(attrs []attr) int {
	size := 0
	for _, a := range attrs {
		size += len(a.key) + len(a.value)
	}
	return 1 + len(attrs) + size/bytesPerValue
}

func (b *builder) drop(line int, what string) { b.count(&b.report.Dropped, b.file, line, what) }
func (b *builder) note(line int, what string) { b.count(&b.report.Notes, b.file, line, what) }

func (b *builder) noteNode(v int, what string) {
	file, line := b.report.NodeAt(v)
	b.count(&b.report.Notes, file, line, what)
}

func (b *builder) count(list *[]Note, file string, line int, what string) {
	i, seen := b.noted[what]
	if !seen {
		i, b.noted[what] = len(*list), len(*list)
		*list = append(*list, Note{What: what, File: file, Line: line})
	}
	(*list)[i].Count++
}

// mention returns the index of a node, which it adds if it is new.
func (b *builder) mention(line int, id string) (int32, error) {
	if v, ok := b.index[id]; ok {
		return v, nil
	}
	if id == "" {
		return 0, b.errorf(line, "give every node an id and every link both its ends", "a node's name is missing")
	}
	if len(b.nodes) == maxNodes {
		return 0, b.overLimit(line, maxNodes, "nodes")
	}
	v, nan := int32(len(b.nodes)), math.NaN()
	id = strings.Clone(id) // or it would keep the text around it alive
	b.index[id] = v
	b.net.Nodes = push(b.net.Nodes, network.Node{ID: id, Weight: 1})
	b.nodes = push(b.nodes, nodeState{x: nan, y: nan, lon: nan, lat: nan})
	b.report.nodeLines = append(b.report.nodeLines, int32(line))
	return v, nil
}

// push is append that doubles a full list. Append grows a long one by a quarter,
// and so copies each entry four times and not once.
func push[T any](list []T, entry T) []T {
	if len(list) == cap(list) {
		list = append(make([]T, 0, 2*len(list)), list...)
	}
	return append(list, entry)
}

// node takes a node's record. A second record of the same id is an error,
// unless it says the same.
func (b *builder) node(line int, id string, attrs []attr) error {
	v, err := b.mention(line, id)
	if err != nil {
		return err
	}
	if err := b.spend(line, work(attrs)+len(b.net.Nodes[v].Tags)); err != nil {
		return err
	}
	rec, err := b.interpret(line, attrs, true)
	if err != nil {
		return err
	}
	n, state := &b.net.Nodes[v], &b.nodes[v]
	before := n.Tags
	if n.Tags == nil {
		n.Tags = rec.tags
	} else {
		n.Tags = overlay(n.Tags, rec.tags)
		keepOneLaw(n.Tags, rec.tags)
	}
	same := maps.Equal(before, n.Tags)
	fields := [...]*float64{&n.Weight, &state.x, &state.y, &state.lon, &state.lat}
	for i, value := range [...]float64{rec.weight, rec.x, rec.y, rec.lon, rec.lat} {
		if !math.IsNaN(value) {
			same = same && *fields[i] == value
			*fields[i] = value
		}
	}
	if state.declared {
		if _, first := b.report.NodeAt(int(v)); !same {
			return b.errorf(line, "give each node one record and its own id", "node %s differs from its record at line %d", quote(id), first)
		}
		b.count(&b.report.Merged, b.file, line, "repeated records of one node")
		return nil
	}
	state.declared = true
	if b.report.nodeFile != "" {
		line = -line
	}
	b.report.nodeLines[v] = int32(line)
	return nil
}

// overlay returns a new map with the entries of both; those of top win.
func overlay(base, top map[string]string) map[string]string {
	tags := make(map[string]string, len(base))
	maps.Copy(tags, base)
	maps.Copy(tags, top)
	return tags
}

// group takes a box around other nodes, once all links are known. It is a
// node only if a link ends at it.
func (b *builder) group(line int, id string, attrs []attr) error {
	if _, linked := b.index[id]; !linked {
		b.drop(line, "groups, which only hold other nodes")
		return b.spend(line, work(attrs))
	}
	b.note(line, "groups read as nodes apart from their members, since links end at them")
	return b.node(line, id, attrs)
}

// A linkRecord is a link as a file states it.
type linkRecord struct {
	line         int
	id, from, to string
	direction    direction
	attrs        []attr
}

func (b *builder) link(l linkRecord) error {
	if err := b.spend(l.line, work(l.attrs)+(len(l.id)+len(l.from)+len(l.to))/bytesPerValue); err != nil {
		return err
	}
	from, err := b.mention(l.line, l.from)
	if err != nil {
		return err
	}
	to, err := b.mention(l.line, l.to)
	if err != nil {
		return err
	}
	if from == to {
		b.drop(l.line, "links from a node to itself")
		return nil
	}
	if len(b.net.Links) == maxLinks {
		return b.overLimit(l.line, maxLinks, "links")
	}
	rec, err := b.interpret(l.line, l.attrs, false)
	if err != nil {
		return err
	}
	b.net.Links = push(b.net.Links, network.Link{ID: strings.Clone(l.id), From: from, To: to, Capacity: rec.capacity, Tags: rec.tags})
	b.directions = append(b.directions, ownDirection(l.attrs, l.direction))
	b.report.linkLines = append(b.report.linkLines, int32(l.line))
	return nil
}

func (b *builder) demand(line int, from, to, amount string) error {
	var ends [2]int32
	for i, id := range []string{from, to} {
		v, ok := b.index[id]
		if !ok {
			return b.errorf(line, "list the node before the demands", "a demand names the unknown node %s", quote(id))
		}
		ends[i] = v
	}
	value, err := b.number(line, &column{key: "demand", kind: kindAmount}, amount)
	switch {
	case err != nil:
		return err
	case len(b.net.Demands) == maxLinks:
		return b.overLimit(line, maxLinks, "demands")
	case from == to || value == 0:
		b.drop(line, "demands of nothing, or from a node to itself")
	default:
		b.net.Demands = append(b.net.Demands, network.Demand{From: int(ends[0]), To: int(ends[1]), Amount: value})
	}
	return nil
}

// checkEnds refuses links to nodes that a format with node records does not list.
func (b *builder) checkEnds() error {
	for v, state := range b.nodes {
		if !state.declared && !b.implicitEnds {
			return b.errorf(int(b.report.nodeLines[v]), "add the node, or correct the name",
				"a link ends at %s, which is not among the nodes", quote(b.net.Nodes[v].ID))
		}
	}
	return nil
}

// finish does what needs the whole network.
func (b *builder) finish() error {
	b.file = b.report.file
	if err := b.checkJunctions(); err != nil {
		return err
	}
	if err := b.mergeRepeats(); err != nil {
		return err
	}
	b.settleLinkIDs()
	b.settlePositions()
	b.settleGateways()
	b.noteLookalikes()
	return nil
}

// orderNodes puts the listed nodes first, in that order, so that the order of
// a file's nodes holds even where links named them earlier.
func (b *builder) orderNodes(ids []string) {
	order, placed := make([]int32, 0, len(b.nodes)), make([]bool, len(b.nodes))
	add := func(v int32) {
		if !placed[v] {
			order, placed[v] = append(order, v), true
		}
	}
	for _, id := range ids {
		add(b.index[id])
	}
	renamed := make([]int32, len(b.nodes))
	for v := range renamed {
		add(int32(v))
	}
	nodes, states, lines := slices.Clone(b.net.Nodes), slices.Clone(b.nodes), slices.Clone(b.report.nodeLines)
	for v, old := range order {
		b.net.Nodes[v], b.nodes[v], b.report.nodeLines[v] = nodes[old], states[old], lines[old]
		renamed[old], b.index[nodes[old].ID] = int32(v), int32(v)
	}
	for i, l := range b.net.Links {
		b.net.Links[i].From, b.net.Links[i].To = renamed[l.From], renamed[l.To]
	}
}

func sortedAttrs(m map[string]string, except string) []attr {
	attrs := make([]attr, 0, len(m))
	for _, key := range slices.Sorted(maps.Keys(m)) {
		if key != except {
			attrs = append(attrs, attr{key, m[key]})
		}
	}
	return attrs
}
