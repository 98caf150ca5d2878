package config

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A Change is an entry of a table whose keys are the scenario's own dotted keys.
type Change struct {
	Key   string
	Value Value
}

// Changes lists such a table, whose keys are written as in [[sweep.cases]].
func (v Value) Changes() (changes []Change) {
	if !v.Table().IsTable() {
		return nil
	}
	flat := flatCase(v.n)
	for _, key := range flat.order {
		changes = append(changes, Change{key, v.child(key, flat.fields[key], nil)})
	}
	return changes
}

// Table returns the top-level key that the change is under.
func (c Change) Table() string { return splitKey(c.Key)[0] }

// Blame moves a mistake that came of the change to its line, after some words of context.
func (c Change) Blame(context string, err error) error {
	mistake, ok := errors.AsType[*Error](err)
	if !ok {
		return err
	}
	return c.Value.Mistake(context+strings.TrimPrefix(mistake.Problem, c.Value.place().flag+": "), mistake.Remedy)
}

// Document returns the document that is being read.
func (v Value) Document() *Document { return v.r.doc }

// Changed returns the document with the change's key set to its value.
func (d *Document) Changed(c Change) (*Document, error) {
	return d.with(c.Key, c.Value.n, c.Value.place())
}

// Scaled returns the document with the number, duration or expression at the
// change's key multiplied by a factor.
func (d *Document) Scaled(c Change, factor float64) (*Document, error) {
	root := d.Read()
	stated, scaled := root.Find(c.Key), &node{place: c.Value.place()}
	if !stated.Present() {
		return nil, c.Value.Mistake("the scenario states no "+c.Key, root.nearest(c.Key))
	}
	switch x := stated.n.scalar.(type) {
	case int64:
		scaled.scalar = float64(x) * factor
	case float64:
		scaled.scalar = x * factor
	case string:
		if stated.isDurationText() {
			scaled.scalar = strconv.FormatFloat(root.r.time.parse(x)*factor, 'f', -1, 64) + root.TimeUnit()
		} else if expression, ok := strings.CutPrefix(x, "="); ok {
			scaled.scalar = fmt.Sprintf("=(%s) * %s", expression, strconv.FormatFloat(factor, 'f', -1, 64))
		} else if x == "inf" {
			return d, nil
		}
	}
	if scaled.scalar == nil {
		return nil, c.Value.Mistake(stated.shown()+" is no number or duration", "name one number, such as a law's mttf or its lifetime.mean")
	}
	return d.with(c.Key, scaled, scaled.place)
}

// nearest returns a remedy for a dotted key that the scenario lacks.
func (v Value) nearest(key string) string {
	path := splitKey(key)
	for depth := len(path) - 1; depth >= 0; depth-- {
		parent := v
		if depth > 0 {
			parent = v.Find(strings.Join(path[:depth], "."))
		}
		if parent.IsTable() {
			return Suggest(path[depth], parent.Names())
		}
		if parent.IsList() {
			break
		}
	}
	return "name a key that has a value in the scenario, and an entry of a list by its name, id or position"
}

// Overlap reports whether two dotted keys name the same value, however they
// spell it, or one names a value inside the other's.
func (d *Document) Overlap(a, b string) bool {
	x, y := d.root.locate(splitKey(a)), d.root.locate(splitKey(b))
	common := min(len(x), len(y))
	return slices.Equal(x[:common], y[:common])
}

// locate returns a path with the entries of lists named by their positions.
func (n *node) locate(path []string) (located []string) {
	for n != nil && len(path) > 0 {
		step, used, next := path[0], 1, n.fields[path[0]]
		if i, parts := n.entry(path); i >= 0 {
			step, used, next = strconv.Itoa(i+1), parts, n.items[i]
		}
		located, path, n = append(located, step), path[used:], next
	}
	return append(located, path...)
}
