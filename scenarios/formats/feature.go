package formats

import (
	"cmp"
	"encoding/json"
	"math"
	"regexp"

	"dessim.example/dessim.git/internal/text/quantity"
)

// A spot is a longitude and a latitude.
type spot struct{ lon, lat float64 }

func spotOf(position any) (at spot, ok bool) {
	list, _ := position.([]any)
	if len(list) < 2 {
		return at, false
	}
	lon, errLon := json.Number(textOf(list[0])).Float64()
	lat, errLat := json.Number(textOf(list[1])).Float64()
	return spot{lon, lat}, errLon == nil && errLat == nil && math.Abs(lon)+math.Abs(lat) < 1e100
}

func (s spot) attrs() []attr {
	return []attr{{"lon", quantity.Format(s.lon)}, {"lat", quantity.Format(s.lat)}}
}

// rounded is equal for spots that agree to seven decimals, about a centimetre.
func (s spot) rounded() spot {
	if s.lon == -180 {
		s.lon = 180
	}
	return spot{math.Round(s.lon*1e7) / 1e7, math.Round(s.lat*1e7) / 1e7}
}

// String is the id of a node that has no other name.
func (s spot) String() string {
	s = s.rounded()
	return quantity.Format(s.lon) + " " + quantity.Format(s.lat)
}

// A feature is a point, a line, or a record without a place.
type feature struct {
	line       int
	id         string
	properties object
	point      bool
	// paths has a point's position, or each connected stretch of a line.
	paths [][]spot
}

var webMercator = regexp.MustCompile(`EPSG:+(?:3857|900913)\b`)

// features hands on those of a collection that are points or lines.
func (b *builder) features(top map[string]jsonValue, visit func(feature) error) error {
	mercator := webMercator.Match(top["crs"].text)
	return b.each(top["features"], "feature", func(any) object { return nil }, func(line int, o object) error {
		f := feature{line: line, id: nameOf(o["id"])}
		f.properties, _ = o["properties"].(object)
		coordinates := dig(o, "geometry", "coordinates")
		parts, _ := coordinates.([]any)
		switch kind := dig(o, "geometry", "type"); {
		case kind == nil:
		case kind == "Point":
			f.point, parts = true, []any{[]any{coordinates}}
		case kind == "MultiPoint" && len(parts) == 1:
			f.point, parts = true, []any{parts}
		case kind == "LineString":
			parts = []any{parts}
		case kind != "MultiLineString":
			b.drop(line, "features that are neither a point nor a line")
			return nil
		}
		for _, part := range parts {
			if !f.addPath(part, mercator) {
				return b.errorf(line, "write each position as [longitude, latitude]", "the coordinates of this feature are malformed")
			}
		}
		return visit(f)
	})
}

// addPath joins a part to the one before it if they meet, as across the antimeridian.
func (f *feature) addPath(part any, mercator bool) (ok bool) {
	positions, _ := part.([]any)
	path := make([]spot, len(positions))
	for i, position := range positions {
		path[i], ok = spotOf(position)
		if !ok {
			return false
		}
		if mercator {
			const radius, degree = 6378137, math.Pi / 180
			path[i] = spot{path[i].lon / radius / degree, math.Atan(math.Sinh(path[i].lat/radius)) / degree}.rounded()
		}
	}
	if n := len(f.paths); ok && n > 0 && last(f.paths[n-1]).rounded() == path[0].rounded() {
		f.paths[n-1] = append(f.paths[n-1], path[1:]...)
	} else if ok {
		f.paths = append(f.paths, path)
	}
	return ok
}

func last(path []spot) spot { return path[len(path)-1] }

// asNode returns a point's name and attributes.
func (f feature) asNode() (id string, attrs []attr) {
	key := idKey(f.properties)
	id = cmp.Or(nameOf(pull(f.properties, "id")), f.id, nameOf(f.properties[key]))
	attrs = flatten(nil, "", f.properties)
	if len(f.paths) == 0 {
		return id, attrs
	}
	return cmp.Or(id, f.paths[0][0].String()), append(attrs, f.paths[0][0].attrs()...)
}
