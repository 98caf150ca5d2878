package config

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/expr-lang/expr/ast"

	"dessim.example/dessim.git/scenarios/internal/schema"
)

// A reading is one pass over a document. It keeps the first error, so that
// code which reads a table need not test each value.
type reading struct {
	doc  *Document
	err  *Error
	time timeScale
	// parameters holds those of [parameters] that have been worked out.
	parameters map[string]float64
	resolving  []string
	used       []string
	// trees holds the expressions that have been parsed, and steps counts the
	// work of their sums, products and integrals.
	trees map[string]ast.Node
	steps int
	// units holds those of the values that an override or a sweep put in.
	units map[*node]string
}

// A Value is a value in a document, or the absence of one. Its methods record
// a mistake and return something harmless: test [Value.Err] before doing real
// work. An absent value reads as zero; see [Value.Need] and [Value.Or].
type Value struct {
	r *reading
	n *node
	// parent is the path of the value that holds this one at key. They are joined
	// only when asked for, since most keys that a reader tries are absent.
	parent, key string
	// around is the nearest enclosing value that is present, or nil.
	around *node
	// given, if set, is a further name for the expressions within the value.
	given *binding
	// shape is what has been declared to stand here, if anything.
	shape *schema.Shape
}

// Read starts a reading of the document and returns its top level.
func (d *Document) Read() Value {
	root := Value{r: &reading{doc: d}, n: d.root}
	root.r.time = readTimeScale(root)
	return root
}

// Err returns the reading's first mistake, as an [*Error].
func (v Value) Err() error {
	if v.r.err == nil {
		return nil
	}
	return v.r.err
}

func (v Value) place() place {
	if n := cmp.Or(v.n, v.around); n != nil {
		return n.place
	}
	return place{}
}

// Mistake makes an error at the value's line without recording it. It is for
// what comes to light only while a scenario runs.
func (v Value) Mistake(problem, remedy string) *Error { return v.place().error(problem, remedy) }

// Fail records a mistake at the value's line.
func (v Value) Fail(problem, remedy string) { v.Report(v.Mistake(problem, remedy)) }

// Report records a mistake that has a place of its own, as in another file.
func (v Value) Report(err *Error) {
	if v.r.err == nil {
		v.r.err = err
	}
}

// Invalid records the mistake "key = value <problem>".
func (v Value) Invalid(problem, remedy string) {
	if v.r.err == nil {
		v.Fail(v.shown()+" "+problem, remedy)
	}
}

// shown returns "key = value", with a long value cut short.
func (v Value) shown() string {
	shown := v.Path()
	if v.n != nil {
		source := []rune(v.n.inline(false))
		if len(source) > 60 {
			source = append(source[:57], []rune("...")...)
		}
		shown += " = " + string(source)
	}
	return shown
}

// Path returns the value's dotted key.
func (v Value) Path() string {
	if v.parent == "" {
		return v.key
	}
	return v.parent + "." + v.key
}

// Present reports whether the value is in the document.
func (v Value) Present() bool { return v.n != nil }

// IsTable reports whether the value is a table.
func (v Value) IsTable() bool { return v.n != nil && v.n.fields != nil }

// IsList reports whether the value is an array.
func (v Value) IsList() bool { return v.n != nil && v.n.items != nil }

// Is reports whether the value is the given word.
func (v Value) Is(word string) bool { return v.n != nil && v.n.scalar == word }

// As returns the value with its shape declared, and so that of all within it.
func (v Value) As(shape *schema.Shape) Value {
	v.shape = shape
	return v
}

func (v Value) child(key string, n *node, shape *schema.Shape) Value {
	return Value{v.r, n, v.Path(), key, cmp.Or(v.n, v.around), v.given, shape}
}

// Get returns a table's field, which may be absent, as may the table.
func (v Value) Get(key string) Value {
	if !v.IsTable() {
		return v.child(key, nil, v.shape.Field(key))
	}
	return v.child(key, v.n.fields[key], v.shape.Field(key))
}

// Has reports whether a table has any of the keys.
func (v Value) Has(keys ...string) bool {
	return v.IsTable() && slices.ContainsFunc(keys, func(key string) bool { return v.n.fields[key] != nil })
}

// Need is Get for a field that must be there.
func (v Value) Need(key string) Value {
	field := v.Get(key)
	if !field.Present() {
		field.Fail(field.Path()+" is missing", "add "+key+" = … to "+v.Path())
	}
	return field
}

// Or returns the value, or the default if it is absent. A default duration
// never counts as mixing units.
func (v Value) Or(fallback any) Value {
	if v.n == nil {
		at := v.place()
		at.flag = defaultFlag
		v.n = build(fallback, nil, at)
	}
	return v
}

const defaultFlag = "by default"

// A Cell is a field of a [Value.Record]: a float64 or a string under its key.
type Cell struct {
	Key   string
	Value any
}

// Record returns a table that stands in another file, such as a row of
// attributes, so that it can be read like one of the scenario's own.
func (v Value) Record(file string, line int, name string, cells ...Cell) Value {
	at := place{file: file, line: line}
	n := &node{fields: make(map[string]*node, len(cells)), order: make([]string, len(cells)), place: at}
	for i, c := range cells {
		n.fields[c.Key], n.order[i] = &node{scalar: c.Value, place: at}, c.Key
	}
	return Value{r: v.r, n: n, key: name}
}

// Table checks that the value, if present, is a table.
func (v Value) Table() Value {
	if v.n != nil && !v.IsTable() {
		v.Invalid("is not a table", "write it as ["+v.Path()+"], or as { key = value }")
	}
	return v
}

// Keys checks that the value, if present, is a table with no other keys than
// its shape declares. Call it first, so that a misspelt key is reported as such.
func (v Value) Keys() Value {
	if slices.ContainsFunc(v.Names(), func(key string) bool { return v.shape.Field(key) == nil }) {
		v.Only(schema.Names(v.shape.Fields())...)
	}
	return v
}

// Only is Keys where just some of the declared keys may stand.
func (v Value) Only(known ...string) Value {
	for _, key := range v.Names() {
		if !slices.Contains(known, key) {
			field := v.Get(key)
			field.Fail("unknown key "+field.Path(), Suggest(key, known))
		}
	}
	return v
}

// Refuse reports any of the keys as meaning nothing, for a reason such as
// "with the disk model".
func (v Value) Refuse(reason string, keys ...string) {
	for _, key := range keys {
		if v.Has(key) {
			field := v.Get(key)
			field.Fail(field.Path()+" means nothing "+reason, "remove it")
		}
	}
}

// Names returns a table's keys as written.
func (v Value) Names() []string {
	if !v.Table().IsTable() {
		return nil
	}
	return v.n.order
}

// List returns an array's entries.
func (v Value) List() []Value {
	if !v.IsList() {
		if v.IsTable() {
			v.Fail(v.Path()+" is a table, not a list", "write each entry as [["+v.Path()+"]]")
		} else if v.n != nil {
			v.Invalid("is not a list", "put it in square brackets")
		}
		return nil
	}
	list := make([]Value, len(v.n.items))
	for i, item := range v.n.items {
		list[i] = v.child(strconv.Itoa(i+1), item, v.shape.Item())
	}
	return list
}

// Tuple returns the entries of an array that must have the given form, such
// as "[from, to]", and so that many. It always returns that many.
func (v Value) Tuple(form string) []Value {
	n := strings.Count(form, ",") + 1
	if v.IsList() && len(v.n.items) == n {
		return v.List()
	}
	if v.n != nil {
		v.Invalid(fmt.Sprintf("is not a list of %d values", n), "write "+form)
	}
	return slices.Repeat([]Value{{r: v.r, key: v.Path(), around: cmp.Or(v.n, v.around)}}, n)
}

// Plain returns the value for a results file, with durations as numbers.
func (v Value) Plain() any {
	switch {
	case v.n == nil:
		return nil
	case v.isDurationText():
		return (&node{scalar: v.r.time.parse(v.n.scalar.(string))}).plain()
	case v.IsList():
		list := []any{}
		for _, item := range v.List() {
			list = append(list, item.Plain())
		}
		return list
	}
	return v.n.plain()
}
