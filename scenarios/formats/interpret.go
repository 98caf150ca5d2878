package formats

import (
	"math"
	"slices"
	"strings"

	"dessim.example/dessim.git/internal/text/quantity"
)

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
	case c.unit == "" && (c.kind == kindDuration || c.kind == kindRate || c.kind == kindProbability && value[0] == '0') && isTidy(value):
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
	const maxShared = 1 << 16 // beyond that, sharing rarely pays for the search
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
