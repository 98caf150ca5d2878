package formats

import (
	"cmp"
	"math"
)

// geoJSON reads a FeatureCollection whose points are nodes and whose lines are links.
type geoJSON struct {
	*builder
	points map[spot]string   // the ids at each rounded spot; "" if there are several
	labels map[string]string // as from labelled
	// seenAt has where lines end at nodes that have no point; NaN if they disagree.
	seenAt map[string]spot
}

// A span is a line, which is resolved once all points are known.
type span struct {
	linkRecord
	paths [][]spot
	named bool
	// located has the positions that the properties give the ends.
	located [2]any
}

func (b *builder) geoJSON(top map[string]jsonValue) error {
	b.report.Format, b.implicitEnds, b.fromEitherEnd = "geojson", true, true
	g := &geoJSON{builder: b, points: map[spot]string{}, seenAt: map[string]spot{}}
	var spans []span
	var keys endKeys
	err := b.features(top, func(f feature) error {
		if f.point {
			return g.addPoint(f)
		}
		from, to, named := keys.pull(f.properties)
		if !named && len(f.paths) == 0 {
			return g.addPoint(f)
		}
		s := span{paths: f.paths, located: [2]any{dig(from, "location", "coordinates"), dig(to, "location", "coordinates")}}
		s.linkRecord = linkRecord{line: f.line, id: cmp.Or(nameOf(pull(f.properties, "id")), f.id), from: endName(from), to: endName(to), attrs: flatten(nil, "", f.properties)}
		s.named = named && (len(f.paths) == 0 || !isMoment(s.from))
		spans = append(spans, s)
		return nil
	})
	if err != nil {
		return err
	}
	if len(spans) == 0 && len(b.nodes) > 0 {
		b.note(0, "maps of points alone, read as nodes without links; with the lines in another file, give this one as node_file")
	}
	g.labels = b.labelled()
	for _, s := range spans {
		if err := g.addSpan(s); err != nil {
			return err
		}
	}
	for id, at := range g.seenAt {
		state := &b.nodes[b.index[id]]
		state.lon, state.lat = at.lon, at.lat
	}
	return nil
}

func (g *geoJSON) addPoint(f feature) error {
	id, attrs := f.asNode()
	if len(f.paths) > 0 {
		at := f.paths[0][0].rounded()
		if other, taken := g.points[at]; taken && other != id {
			g.points[at] = ""
		} else {
			g.points[at] = id
		}
	}
	return g.node(f.line, id, attrs)
}

func (g *geoJSON) addSpan(s span) (err error) {
	l := s.linkRecord
	if s.named {
		for i, end := range []*string{&l.from, &l.to} {
			*end, err = g.namedEnd(s, i, *end)
			if err != nil {
				return err
			}
		}
		return g.link(l)
	}
	for _, path := range s.paths {
		for i, end := range []*string{&l.from, &l.to} {
			*end, err = g.endAt(l.line, path[i*(len(path)-1)])
			if err != nil {
				return err
			}
		}
		for i := 1; i < len(path)-1; i++ {
			if id, isPoint := g.points[path[i].rounded()]; isPoint && id != l.from && id != l.to {
				g.note(l.line, "points that a line passes through without being linked; split the line there to link them")
			}
		}
		if err := g.link(l); err != nil {
			return err
		}
	}
	return nil
}

// namedEnd resolves end i of a line by id or label, or else by the point that is there.
func (g *geoJSON) namedEnd(s span, i int, name string) (string, error) {
	if v, known := g.index[name]; known && g.nodes[v].declared || name == "" {
		return name, nil
	}
	if id := g.labels[name]; id != "" {
		return id, nil
	}
	at, placed := spotOf(s.located[i])
	if !placed && len(s.paths) > 0 {
		at, placed = [2]spot{s.paths[0][0], last(s.paths[len(s.paths)-1])}[i], true
	}
	if id := g.points[at.rounded()]; placed && id != "" {
		g.note(s.line, "ends that name no point, taken to be the point at their coordinates")
		return id, nil
	}
	if len(g.points) > 0 && g.options.NodeFile == "" {
		return "", g.errorf(s.line, "add the point, or correct the name", "a line ends at %s, which is not among the points", quote(name))
	}
	const apart = 0.002 // degrees; lines are drawn to a site, not to its centre
	switch earlier, seen := g.seenAt[name]; {
	case placed && !seen:
		g.seenAt[name] = at
	case placed && max(math.Abs(at.lon-earlier.lon), math.Abs(at.lat-earlier.lat)) > apart:
		g.seenAt[name] = spot{math.NaN(), math.NaN()}
		g.note(s.line, "nodes given no position by their lines, which end in different places")
	}
	return name, nil
}

// endAt returns the point at a spot, or a node that is named after the spot.
func (g *geoJSON) endAt(line int, at spot) (string, error) {
	id, isPoint := g.points[at.rounded()]
	if isPoint && id == "" {
		return "", g.errorf(line, `name its ends in the properties "from" and "to"`, "a line ends at %s, where there are several points", at)
	}
	if isPoint {
		return id, nil
	}
	id = at.String()
	v, err := g.mention(line, id)
	g.seenAt[id], g.junctions[at.rounded()] = at, v
	return id, err
}

// nameJunction gives a listed node's id to the end of a line at its position.
func (b *builder) nameJunction(id string, attrs []attr) (found bool) {
	if len(b.junctions) == 0 {
		return false
	}
	at := spot{math.NaN(), math.NaN()}
	for _, a := range attrs {
		switch v, fault := b.values.Number(a.value, true); {
		case fault != nil:
		case b.column(a.key).key == "lon":
			at.lon = v
		case b.column(a.key).key == "lat":
			at.lat = v
		}
	}
	v, found := b.junctions[at.rounded()]
	if found {
		delete(b.junctions, at.rounded())
		delete(b.index, b.net.Nodes[v].ID)
		b.net.Nodes[v].ID, b.index[id] = id, v
	}
	return found
}

// checkJunctions refuses a line that ends beside a node, as one drawn by hand does.
func (b *builder) checkJunctions() error {
	if len(b.junctions) == 0 {
		return nil
	}
	const cell = 0.0003 // degrees: up to 33 m, so neighbouring cells reach about 50 m
	cellOf := func(s nodeState) [2]int64 {
		return [2]int64{int64(math.Floor(s.lon / cell)), int64(math.Floor(s.lat / cell))}
	}
	listed := map[[2]int64]int{}
	for v, s := range b.nodes {
		if (s.declared || s.listed) && onGlobe(s.lon, s.lat) {
			listed[cellOf(s)] = v
		}
	}
	for v, s := range b.nodes {
		if _, isJunction := b.junctions[spot{s.lon, s.lat}.rounded()]; !isJunction || s.declared || len(listed) == 0 {
			continue
		}
		here := cellOf(s)
		for i := range int64(9) {
			if near, found := listed[[2]int64{here[0] + i%3 - 1, here[1] + i/3 - 1}]; found {
				return b.errorf(int(b.report.nodeLines[v]), `snap the line to the point, or name its ends in the properties "from" and "to"`,
					"a line ends at %s, beside the point %s but not on it", b.net.Nodes[v].ID, quote(b.net.Nodes[near].ID))
			}
		}
		b.noteNode(v, "nodes added where lines end at no point")
	}
	return nil
}
