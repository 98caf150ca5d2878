package config

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// MaxPoints bounds the points of a sweep, and the steps of any range.
const MaxPoints = 1_000_000

// A Sweep is every combination of the values in a document's [sweep] table.
// Without that table it is the one point that the document describes.
type Sweep struct {
	base *Document
	axes []axis
}

type axis struct {
	key    string
	values []*node
}

// flatAxes lists a [sweep] table by dotted key, however its keys were quoted.
func flatAxes(table *node, prefix string, into *node) *node {
	for _, key := range table.order {
		field := table.fields[key]
		if isRange := field.fields["steps"] != nil || field.fields["from"] != nil && field.fields["from"].items == nil; field.fields != nil && !isRange {
			flatAxes(field, prefix+key+".", into)
			continue
		}
		if into.fields[prefix+key] == nil {
			into.order = append(into.order, prefix+key)
		}
		into.fields[prefix+key] = field
	}
	return into
}

// withAxis returns the document with one axis of its sweep set, or removed.
func (d *Document) withAxis(key string, values *node, at place) *Document {
	table := d.root.fields["sweep"]
	if table == nil {
		table = &node{fields: map[string]*node{}, place: at}
	}
	if table.fields == nil {
		return d // reported when the sweep is read
	}
	flat := flatAxes(table, "", &node{fields: map[string]*node{}, place: table.place})
	if values == nil && flat.fields[key] == nil {
		return d
	}
	flat = flat.withField(key, values)
	if len(flat.order) == 0 {
		flat = nil
	}
	return d.withRoot(d.root.withField("sweep", flat))
}

// Sweep reads the document's [sweep] table.
func (d *Document) Sweep() (*Sweep, error) {
	root := d.Read()
	s, table := &Sweep{base: d}, root.Get("sweep").Table()
	if !table.Present() || root.Err() != nil {
		return s, root.Err()
	}
	table.n = flatAxes(table.n, "", &node{fields: map[string]*node{}, place: table.n.place})
	points := 1
	for _, key := range table.Names() {
		v := table.Get(key)
		if first := splitKey(key)[0]; slices.Contains([]string{"sweep", "time_unit", "format", "title"}, first) || key == "run.confidence" {
			v.Fail(key+" cannot be swept", "run the scenario once for each value, with --set")
		}
		a := axis{key, v.axisValues()}
		points *= len(a.values)
		if points > MaxPoints {
			v.Fail(fmt.Sprintf("the sweep has at least %d points, over the limit of %d", points, MaxPoints), "use fewer values, or split it into several studies")
		}
		if root.Err() != nil {
			break
		}
		s.axes = append(s.axes, a)
	}
	return s, root.Err()
}

func (v Value) axisValues() []*node {
	if !v.IsTable() {
		if len(v.n.items) == 0 {
			v.Invalid("is not a list of values to try", "write [1, 2, 5] or { from = 1, to = 100, steps = 9 }")
		}
		return v.n.items
	}
	timed := v.Get("from").isDurationText() || v.Get("to").isDurationText()
	end := Value.Float
	if timed {
		end = Value.Duration
	}
	var values []*node
	for _, x := range v.Range(end) {
		n := &node{scalar: x, place: v.n.place}
		if timed {
			n.scalar = strconv.FormatFloat(x, 'g', -1, 64) + v.TimeUnit()
		} else if x == math.Trunc(x) && math.Abs(x) < 1<<53 {
			n.scalar = int64(x)
		}
		values = append(values, n)
	}
	return values
}

// Range reads { from, to, steps, log } as that many values, ends included.
func (v Value) Range(end func(Value) float64) []float64 {
	v.Keys("from", "to", "steps", "log")
	from, to := end(v.Need("from")), end(v.Need("to"))
	steps, log := v.Need("steps").IntIn(2, MaxPoints), v.Get("log").Bool()
	if log && !(from > 0 && to > 0) {
		v.Fail(v.path+" is logarithmic, but does not lie above 0", "make from and to positive, or drop log")
	}
	if v.Err() != nil {
		return nil
	}
	values := make([]float64, steps)
	for i := range values {
		share := float64(i) / float64(steps-1)
		x := from*(1-share) + to*share
		if log {
			x = math.Exp(math.Log(from)*(1-share) + math.Log(to)*share)
		}
		// Rounding turns 0.30000000000000004 into the 0.3 that was meant.
		values[i], _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 14, 64), 64)
	}
	values[0], values[steps-1] = from, to
	return values
}

// Keys returns the swept keys, the slowest first.
func (s *Sweep) Keys() []string {
	var keys []string
	for _, a := range s.axes {
		keys = append(keys, a.key)
	}
	return keys
}

// Len returns the number of points.
func (s *Sweep) Len() int {
	points := 1
	for _, a := range s.axes {
		points *= len(a.values)
	}
	return points
}

// choices returns each axis's value at point i. The last key runs fastest.
func (s *Sweep) choices(i int) []*node {
	chosen := make([]*node, len(s.axes))
	for k, a := range slices.Backward(s.axes) {
		chosen[k], i = a.values[i%len(a.values)], i/len(a.values)
	}
	return chosen
}

// Point returns the document of point i, from 0.
func (s *Sweep) Point(i int) (*Document, error) {
	d := s.base
	for k, value := range s.choices(i) {
		if lost := d.overwrittenBy(s.axes[k].key, value); lost != nil {
			what := cmp.Or(lost.flag, "an earlier key of the sweep")
			return nil, value.error(fmt.Sprintf("sweeping %s would undo %s", s.axes[k].key, what), "name the key the same way in both, or sweep the whole before its parts")
		}
		var err error
		d, err = d.with(s.axes[k].key, value, value.place)
		if err != nil {
			return nil, err
		}
	}
	return d, nil
}

// overwrittenBy returns a value, put in by an override or an earlier axis,
// that giving the key an axis's value would replace. An axis that is itself
// an override may replace an earlier override.
func (d *Document) overwrittenBy(key string, value *node) *node {
	if len(d.set) == 0 {
		return nil
	}
	replaced := Value{n: d.root}.Find(key).n
	for _, n := range d.set {
		if (value.flag == "" || n.flag == "" || strings.HasPrefix(n.flag, "--set sweep.")) && replaced.contains(n) {
			return n
		}
	}
	return nil
}

func (n *node) contains(other *node) bool {
	if n == nil || n == other {
		return n != nil
	}
	for _, field := range n.fields {
		if field.contains(other) {
			return true
		}
	}
	return slices.ContainsFunc(n.items, func(item *node) bool { return item.contains(other) })
}

// Values returns the swept values of point i, with durations as numbers.
func (s *Sweep) Values(i int) map[string]any {
	values, root := map[string]any{}, s.base.Read()
	for k, n := range s.choices(i) {
		values[s.axes[k].key] = Value{r: root.r, n: n}.Plain()
	}
	return values
}

// Describe names point i for a message.
func (s *Sweep) Describe(i int) string {
	var parts []string
	for k, n := range s.choices(i) {
		parts = append(parts, s.axes[k].key+" = "+n.inline(false))
	}
	return strings.Join(parts, ", ")
}
