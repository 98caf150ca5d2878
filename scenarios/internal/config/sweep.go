package config

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"dessim.example/dessim.git/scenarios/internal/schema"
)

// MaxPoints bounds the points of a sweep, and the steps of any range.
const MaxPoints = 1_000_000

// A Sweep is every combination of the values in a document's [sweep] table.
// Without that table it is the one point that the document describes.
type Sweep struct {
	base *Document
	axes []axis
}

// An axis varies some keys together. Each of its cases has a value for each key,
// or nil to leave it as the scenario has it.
type axis struct {
	keys  []string
	cases [][]*node
}

// A setting is what one point gives a swept key.
type setting struct {
	key   string
	value *node
}

// flatAxes lists a [sweep] table by dotted key, however its keys were quoted.
func flatAxes(table *node, prefix string, into *node) *node {
	for _, key := range table.order {
		field := table.fields[key]
		if isRange := field.fields["steps"] != nil || field.fields["from"] != nil && field.fields["from"].items == nil; field.fields != nil && !isRange && prefix+key != casesKey {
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
	switch cases := flat.fields[casesKey]; {
	case values != nil || flat.fields[key] != nil:
		flat = flat.withField(key, values)
	case slices.Contains(caseKeys(cases), key):
		flat = flat.withField(casesKey, casesWithout(cases, key))
	default:
		return d
	}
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
		a := v.axis(key)
		for _, key := range a.keys {
			s.checkKey(v, key)
		}
		points *= len(a.cases)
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

func (s *Sweep) checkKey(at Value, key string) {
	if slices.Contains([]string{"sweep", "time_unit", "format", "title"}, splitKey(key)[0]) || key == "run.confidence" {
		at.Fail(key+" cannot be swept", "run the scenario once for each value, with --set")
	}
	if slices.Contains(s.Keys(), key) {
		at.Fail(key+" is swept both alone and in sweep.cases", "take it out of one")
	}
}

// Sweeps reports whether the scenario's sweep varies a dotted key.
func (v Value) Sweeps(key string) bool {
	s, _ := v.r.doc.Sweep() // any mistake is reported when the scenario is loaded
	return slices.Contains(s.Keys(), key)
}

func (v Value) axis(key string) axis {
	if key == casesKey {
		return v.casesAxis()
	}
	a := axis{keys: []string{key}}
	for _, value := range v.axisValues() {
		a.cases = append(a.cases, []*node{value})
	}
	return a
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
	v.As(schema.Range).Keys()
	from, to := end(v.Need("from")), end(v.Need("to"))
	steps, log := v.Need("steps").IntIn(2, MaxPoints), v.Get("log").Bool()
	if log && !(from > 0 && to > 0) {
		v.Fail(v.Path()+" is logarithmic, but does not lie above 0", "make from and to positive, or drop log")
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
		keys = append(keys, a.keys...)
	}
	return keys
}

// Len returns the number of points.
func (s *Sweep) Len() int {
	points := 1
	for _, a := range s.axes {
		points *= len(a.cases)
	}
	return points
}

// settings returns those of point i, in the order of the keys. The last axis
// runs fastest.
func (s *Sweep) settings(i int) (all []setting) {
	for _, a := range slices.Backward(s.axes) {
		for k, value := range slices.Backward(a.cases[i%len(a.cases)]) {
			all = append(all, setting{a.keys[k], value})
		}
		i /= len(a.cases)
	}
	slices.Reverse(all)
	return all
}

// Point returns the document of point i, from 0.
func (s *Sweep) Point(i int) (*Document, error) {
	d := s.base
	for _, set := range s.settings(i) {
		if set.value == nil {
			continue
		}
		if lost := d.overwrittenBy(set.key, set.value); lost != nil {
			what := cmp.Or(lost.flag, "an earlier key of the sweep")
			return nil, set.value.error(fmt.Sprintf("sweeping %s would undo %s", set.key, what), "name the key the same way in both, or sweep the whole before its parts")
		}
		var err error
		d, err = d.with(set.key, set.value, set.value.place)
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

// Values returns the swept values of point i, with durations as numbers. A key
// that the point's case leaves out has the scenario's value, or else nil.
func (s *Sweep) Values(i int) map[string]any {
	values, root := map[string]any{}, s.base.Read()
	for _, set := range s.settings(i) {
		n := set.value
		if n == nil {
			d, _ := s.Point(i)
			n = Value{n: cmp.Or(d, s.base).root}.Find(set.key).n
		}
		values[set.key] = Value{r: root.r, n: n}.Plain()
	}
	return values
}

// Describe names point i for a message.
func (s *Sweep) Describe(i int) string {
	var parts []string
	for _, set := range s.settings(i) {
		if set.value != nil {
			parts = append(parts, set.key+" = "+set.value.inline(false))
		}
	}
	return cmp.Or(strings.Join(parts, ", "), "with nothing changed")
}
