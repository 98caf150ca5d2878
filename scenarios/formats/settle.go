package formats

import (
	"bytes"
	"math"
	"regexp"
	"strings"

	"dessim.example/dessim.git/internal/text/table"
)

// settleLinkIDs keeps the file's link ids as identities only if they tell
// the links apart. Otherwise they become the attribute "id".
func (b *builder) settleLinkIDs() {
	links, seen := b.net.Links, map[string]struct{}{}
	usable := true
	for i := 0; i < len(links) && usable; i++ {
		if id := links[i].ID; id == "" {
			usable = !b.strayIDs
		} else if _, repeated := seen[id]; repeated {
			usable = false
		} else {
			seen[id] = struct{}{}
		}
	}
	for i := 0; i < len(links) && !usable; i++ {
		if l := &links[i]; l.ID != "" {
			if !b.strayIDs {
				b.note(int(b.report.linkLines[i]), "link ids kept as attributes only, since some repeat")
			}
			l.Tags, l.ID = overlay(l.Tags, map[string]string{"id": l.ID}), ""
		}
	}
}

var epsgCode = regexp.MustCompile(`^(?:EPSG|epsg)(?::(?:[\d.]*:)?|/0/| )(\d+)`)

// namesDegrees reports whether a file names EPSG:4326, and no other system of
// coordinates. Producers put it in a title, a column or the graph's attributes.
func namesDegrees(data []byte) (named bool) {
	const longest = len("EPSG:10.000:4326")
	for _, word := range []string{"EPSG", "epsg"} {
		rest := data
		for i := bytes.Index(rest, []byte(word)); i >= 0; i = bytes.Index(rest, []byte(word)) {
			m := epsgCode.FindSubmatch(rest[i:min(i+longest+1, len(rest))])
			if m != nil && string(m[1]) != "4326" {
				return false
			}
			named = named || m != nil
			rest = rest[i+len(word):]
		}
	}
	return named
}

func onGlobe(lon, lat float64) bool { return math.Abs(lon) <= 180 && math.Abs(lat) <= 90 }

// takeAsDegrees makes x and y a longitude and a latitude, unless some cannot be.
func (b *builder) takeAsDegrees() {
	for _, s := range b.nodes {
		if !math.IsNaN(s.x+s.y) && !onGlobe(s.x, s.y) {
			return
		}
	}
	for v, s := range b.nodes {
		if math.IsNaN(s.lon+s.lat) && !math.IsNaN(s.x+s.y) {
			b.nodes[v].lon, b.nodes[v].lat = s.x, s.y
			b.noteNode(v, "x and y read as longitude and latitude, since the file names EPSG:4326")
		}
	}
}

// settlePositions decides what the coordinates are. Latitudes and longitudes
// win over x and y, unless most of them are off the globe.
func (b *builder) settlePositions() {
	if b.degrees {
		b.takeAsDegrees()
	}
	var given, on, onIfSwapped int
	for _, s := range b.nodes {
		if !math.IsNaN(s.lon + s.lat) {
			given++
		}
		if onGlobe(s.lon, s.lat) {
			on++
		}
		if onGlobe(s.lat, s.lon) {
			onIfSwapped++
		}
	}
	b.net.Geographic = 2*on > given
	for v, s := range b.nodes {
		n := &b.net.Nodes[v]
		x, y := s.x, s.y
		if given > 0 {
			x, y = s.lon, s.lat
		}
		switch {
		case math.IsNaN(x) && math.IsNaN(y):
			if !math.IsNaN(s.x + s.y) {
				b.noteNode(v, "x and y not used, since other nodes have latitude and longitude")
			} else if n.Tags[drawingX] != "" {
				b.noteNode(v, "drawing coordinates not used as positions, since they are not metres")
			}
		case math.IsNaN(x + y):
			b.noteNode(v, "positions not used, since one coordinate is missing")
		case given == 0 || b.net.Geographic && onGlobe(x, y):
			n.X, n.Y, n.Placed = x, y, true
		case b.net.Geographic:
			b.noteNode(v, "positions not used, since latitude or longitude is out of range")
		case onIfSwapped == given:
			b.noteNode(v, "positions not used, since latitude and longitude seem to be swapped")
		default:
			n.X, n.Y, n.Placed = x, y, true
			b.noteNode(v, "longitudes and latitudes read as x and y in metres, since most are out of range")
		}
	}
}

// settleGateways reads the attribute is_gateway, or else gateway. The latter
// is no flag in files where it names the gateway that a node uses.
func (b *builder) settleGateways() {
	for _, key := range []string{"is_gateway", "gateway"} {
		var gateways []int
		flags, given := true, false
		for v, n := range b.net.Nodes {
			value, has := n.Tags[key]
			yes, isFlag := truth(value)
			if has && !isFlag && flags {
				flags = false
				b.noteNode(v, "attributes named "+key+" not used to find gateways, since not all are yes or no")
			}
			given = given || has
			if yes {
				gateways = append(gateways, v)
			}
		}
		if given && flags {
			b.net.Gateways = gateways
			return
		}
	}
}

var truths = map[string]bool{
	"true": true, "yes": true, "y": true, "t": true, "1": true, "1.0": true, "x": true, "wahr": true, "ja": true,
	"false": false, "no": false, "n": false, "f": false, "0": false, "0.0": false, "falsch": false, "nein": false,
}

func truth(s string) (value, ok bool) {
	value, ok = truths[strings.ToLower(strings.TrimSpace(s))]
	return value, ok
}

// noteLookalikes points out names that were probably meant to be one node.
// It can happen only where naming a node creates it.
func (b *builder) noteLookalikes() {
	if !b.implicitEnds {
		return
	}
	folded := map[string]bool{}
	for v, n := range b.net.Nodes {
		plain := strings.ToLower(strings.TrimSuffix(table.AsSeen(n.ID), ".0"))
		if plain == n.ID {
			continue
		}
		if _, exists := b.index[plain]; exists || folded[plain] {
			b.noteNode(v, "nodes kept apart from another whose name differs only in case, spaces, a final .0 or the encoding of accents")
		}
		folded[plain] = true
	}
}
