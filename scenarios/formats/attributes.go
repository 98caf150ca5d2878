package formats

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"

	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/internal/text/quantity"
)

// The attributes under which a drawing's coordinates are kept.
const drawingX, drawingY = "drawing_x", "drawing_y"

var (
	// Any of statingKeys states a failure law. An age alone is no law: it goes with any.
	statingKeys = []string{"availability", "unavailability", "mttf", "mttr", "failure_rate", "repair_rate"}
	lawKeys     = slices.Concat(statingKeys, []string{"age"})
)

// A kind says how the values of an attribute are read.
type kind int

const (
	kindText kind = iota
	kindPrivate
	kindLoose // a number if it reads as one, else text
	kindProbability
	kindDuration
	kindRate
	kindAmount
	kindMetres
	kindDegrees
)

// A column is the meaning of an attribute's name.
type column struct {
	key  string // as it is kept
	kind kind
	unit string // from a name such as "MTTF (h)"
	// like is the key of a law that the name resembles, and doubt a note for each value.
	like, doubt string

	isLength, isUptime bool
}

// small reports whether the column's numbers are below a thousand.
func (c *column) small() bool { return c.kind == kindProbability || c.kind == kindDegrees }

var meanings = map[string]column{
	"availability": {kind: kindProbability}, "unavailability": {kind: kindProbability},
	"mttf": {kind: kindDuration}, "mttr": {kind: kindDuration}, "age": {kind: kindDuration},
	"failure_rate": {kind: kindRate}, "repair_rate": {kind: kindRate},
	"cost": {kind: kindLoose}, "capacity": {kind: kindLoose}, "weight": {kind: kindLoose},
	"label": {}, "name": {}, "hostname": {}, "gateway": {}, "is_gateway": {},
	"x": {kind: kindMetres}, "y": {kind: kindMetres},
	"lat": {kind: kindDegrees}, "latitude": {key: "lat", kind: kindDegrees},
	"lon": {kind: kindDegrees}, "longitude": {key: "lon", kind: kindDegrees},
	"lng": {key: "lon", kind: kindDegrees}, "long": {key: "lon", kind: kindDegrees},
}

var (
	private    = regexp.MustCompile(`owner|contact|kontakt|e_?mail|phone|(^|[_.])(mail|tel)($|[_.])`)
	separators = regexp.MustCompile(`[\s\pZ_-]+`)
	// A unit stands in brackets, or is a last word that can be nothing else.
	withUnit     = regexp.MustCompile(`^(.+?)(?:_?[(\[]_?(?:in_)?(.+?)_?[)\]]|_?(%)|_(?:in_)?(pct|percent|s|min|h|hrs|hours|d|days|y|years))$`)
	rateWithUnit = regexp.MustCompile(`^((?:failure|repair)_?rate)_?(fit|per_\pL+|1?/\pL+)$`)
	lengthName   = regexp.MustCompile(`^(?:length|länge|laenge)(?:_?[(\[]?_?(?:in_)?(\pL+)_?[)\]]?)?$`)
)

// plainName makes "Failure Rate" and "failure-rate" alike.
func plainName(name string) string {
	return separators.ReplaceAllString(strings.ToLower(quantity.Narrow(name)), "_")
}

var joinedNames = map[string]string{"failurerate": "failure_rate", "repairrate": "repair_rate", "isgateway": "is_gateway"}

// cutUnit splits a plain name into one that has a meaning and its unit, if it can.
func cutUnit(plain string) (name, unit string) {
	known := func(name string) string { return cmp.Or(joinedNames[name], name) }
	if m := withUnit.FindStringSubmatch(plain); m != nil && meanings[known(m[1])].kind != kindText {
		return known(m[1]), m[2] + m[3] + m[4]
	}
	if m := rateWithUnit.FindStringSubmatch(plain); m != nil {
		return known(m[1]), m[2]
	}
	if rest, timeUnit, _ := quantity.SplitUnit(plain); timeUnit != "" && meanings[rest].kind == kindDuration {
		return rest, timeUnit
	}
	if rest, inKilometres := strings.CutSuffix(plain, "_km"); inKilometres && meanings[rest].kind == kindMetres {
		return rest, "km"
	}
	return known(plain), ""
}

func classify(name string) *column {
	plain := plainName(name)
	if private.MatchString(plain) {
		return &column{kind: kindPrivate}
	}
	plain, unit := cutUnit(plain)
	c, known := meanings[plain]
	if !known {
		c.key = strings.Clone(strings.TrimSpace(name))
		c.isUptime = strings.HasPrefix(plain, "uptime") || strings.HasPrefix(plain, "up_time") || plain == "sla"
		if m := lengthName.FindStringSubmatch(plain); m != nil {
			c.isLength, c.unit = true, m[1]
		}
		c.like = lawLike(plain)
		if c.isUptime {
			c.like = "availability"
			c.doubt = "values of " + quote(c.key) + " kept as attributes only; they may be an availability, and count as one if the name is availability or availability (%)"
		} else if c.like != "" {
			c.doubt = "values of " + quote(c.key) + " kept as attributes only; name it " + c.like + " if it is that part of a failure law"
		}
	} else {
		c.unit = unit
		if c.key == "" {
			c.key = plain
		}
	}
	return &c
}

// column is classify, remembered.
func (b *builder) column(name string) *column {
	c := b.columns[name]
	if c == nil {
		c = classify(name)
		b.columns[name] = c
	}
	return c
}

// lawLike returns the key of a failure law that name resembles. It is
// never "age", which too many words are like.
func lawLike(name string) string {
	for _, key := range slices.Backward(statingKeys) {
		if strings.Contains(name, key) {
			return key
		}
	}
	if strings.HasPrefix(name, "mtbf") {
		return "mttf"
	}
	if name == "avail" || name == "reliability" {
		return "availability"
	}
	return text.Nearest(name, statingKeys)
}

// A record holds the attributes of a node or link, understood.
type record struct {
	tags                   map[string]string
	x, y, lon, lat, weight float64 // NaN if not given
	capacity               float64
}

// interpret checks and sorts out the attributes of a node or a link.
func (b *builder) interpret(line int, attrs []attr, ofNode bool) (record, error) {
	nan := math.NaN()
	rec := record{x: nan, y: nan, lon: nan, lat: nan, weight: nan}
	if len(attrs) > maxAttributes {
		return rec, b.overLimit(line, maxAttributes, "attributes of one node or link")
	}
	b.scratch = b.scratch[:0]
	for _, a := range attrs {
		if a.value == "" {
			continue
		}
		if len(a.key) > maxKeyBytes {
			return rec, b.overLimit(line, maxKeyBytes, "bytes in an attribute's name")
		}
		if err := b.take(line, &rec, b.column(a.key), a.value, ofNode); err != nil {
			return rec, err
		}
	}
	if ofNode {
		b.findLabel()
	} else {
		b.settleLength(line, attrs)
	}
	var err error
	rec.tags, err = b.tags(line)
	return rec, err
}

// take puts one value into rec, into the tags under construction, or both.
func (b *builder) take(line int, rec *record, c *column, value string, ofNode bool) error {
	switch {
	case c.kind == kindPrivate:
		b.drop(line, "owner and contact fields")
		return nil
	case quantity.IsError(value):
		if c.kind != kindText || c.key == "gateway" || c.key == "is_gateway" {
			_, err := b.number(line, c, value)
			return err
		}
		b.note(line, "spreadsheets' errors, such as #N/A, kept as the text of an attribute")
	case c.kind == kindText, c.kind >= kindMetres && !ofNode:
		if c.doubt != "" && (!c.isUptime || isShare(value)) {
			b.note(line, c.doubt)
			b.report.LawLike[c.key] = c.like
		}
	case c.kind == kindProbability && c.unit == "" && plainFraction(value):
	case quantity.IsMissing(value):
		if c.kind != kindLoose && c.kind < kindMetres {
			b.note(line, "values of "+c.key+" that are marked as missing")
		}
		return nil
	case c.kind >= kindMetres:
		v, err := b.number(line, c, value)
		*rec.coordinate(c.key) = v
		return err
	case c.kind == kindDuration:
		var err error
		value, err = b.duration(line, c, value)
		if err != nil {
			return err
		}
	default:
		v, err := b.number(line, c, value)
		used := c.key == "weight" && ofNode || c.key == "capacity" && !ofNode
		switch {
		case err == nil && c.kind == kindRate && c.unit != "":
			b.scratch = append(b.scratch, meanTime(c, v))
			return nil
		case err == nil:
			value = quantity.Format(v)
		case c.kind != kindLoose, used && looksNumeric(value):
			return err
		case used:
			b.note(line, "values of "+c.key+" kept as attributes only, since they are not plain numbers")
		}
		if err == nil && used && ofNode {
			rec.weight = v
		} else if err == nil && used {
			rec.capacity = v
		}
	}
	b.scratch = append(b.scratch, attr{c.key, value})
	return nil
}

// isShare tells an uptime that may be an availability from a count of seconds or a date.
func isShare(value string) bool {
	v, fault := new(quantity.Reader).Number(strings.TrimSuffix(value, "%"), true)
	return fault == nil && v > 0 && v <= 100
}

func (r *record) coordinate(key string) *float64 {
	switch key {
	case "x":
		return &r.x
	case "y":
		return &r.y
	case "lon":
		return &r.lon
	}
	return &r.lat
}

// findLabel lets a node without a label go by its name or hostname.
func (b *builder) findLabel() {
	for _, key := range []string{"label", "name", "hostname"} {
		if value := lookup(b.scratch, key); value != "" {
			if key != "label" {
				b.scratch = append(b.scratch, attr{"label", value})
			}
			return
		}
	}
}

// lookup returns the last value of an attribute.
func lookup(attrs []attr, key string) string {
	for _, a := range slices.Backward(attrs) {
		if a.key == key {
			return a.value
		}
	}
	return ""
}

// tags returns the attributes under construction as a map, which records
// with the same attributes share. Of a repeated name the last value holds,
// but a law must not be stated twice.
func (b *builder) tags(line int) (map[string]string, error) {
	const maxShared = 1 << 12 // beyond that, sharing rarely pays for the search
	b.key = b.key[:0]
	for _, a := range b.scratch {
		b.key = append(append(append(append(b.key, a.key...), 0xff), a.value...), 0xff) // no byte of UTF-8
	}
	if tags, ok := b.shared[string(b.key)]; ok || len(b.key) == 0 {
		return tags, nil
	}
	tags := make(map[string]string, len(b.scratch))
	for _, a := range b.scratch {
		if old, twice := tags[a.key]; twice && old != a.value && slices.Contains(lawKeys, a.key) {
			return nil, b.errorf(line, "keep one of them", "%s is given as both %s and %s", a.key, old, a.value)
		}
		tags[a.key] = a.value
	}
	if len(b.shared) < maxShared {
		b.shared[string(b.key)] = tags
	}
	return tags, nil
}
