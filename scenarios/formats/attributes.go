package formats

import (
	"cmp"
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
