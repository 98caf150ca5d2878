// Package schema declares the keys of a scenario. A reader takes the keys and
// words that it accepts from these declarations, and so does the JSON Schema
// for editors, so the two cannot differ.
package schema

import "slices"

// A Shape is what may stand at one place in a scenario. Its methods accept
// nil, which declares nothing.
type Shape struct {
	// scalar names one of the definitions, in json.go.
	scalar string
	words  []string
	fields []Field
	byName map[string]*Shape
	// rest is the shape of any other key of a table, and item that of a list's entries.
	rest, item *Shape
	tuple      []*Shape
	either     []*Shape
}

// A Field is a key of a table.
type Field struct {
	Name  string
	Shape *Shape
	// About is a line for an editor to show.
	About string
}

// Key declares a key.
func Key(name string, shape *Shape, about string) Field { return Field{name, shape, about} }

// The single values.
var (
	Number   = &Shape{scalar: "number"}   // or an expression
	Duration = &Shape{scalar: "duration"} // a Number, or text with a unit
	Name     = &Shape{scalar: "name"}     // text, or a whole number
	Text     = &Shape{scalar: "text"}
	Bool     = &Shape{scalar: "boolean"}
	Date     = &Shape{scalar: "date"}
	Scalar   = &Shape{scalar: "scalar"} // any single value
	Measure  = &Shape{scalar: "text"}   // the name of one
	Any      = &Shape{}
)

// Range is evenly spaced values, ends included.
var Range = Table(
	Key("from", Duration, "The first value"),
	Key("to", Duration, "The last value"),
	Key("steps", Number, "How many values"),
	Key("log", Bool, "Space them by equal ratios"),
)

// Words is one of some words. The first is the default, if the key has one.
func Words[T ~string](words ...T) *Shape {
	s := &Shape{}
	for _, word := range words {
		s.words = append(s.words, string(word))
	}
	return s
}

// Table is a table with no other keys than these.
func Table(fields ...Field) *Shape {
	s := &Shape{fields: fields, byName: make(map[string]*Shape, len(fields))}
	for _, f := range fields {
		if s.byName[f.Name] != nil {
			panic("schema: " + f.Name + " is declared twice")
		}
		s.byName[f.Name] = f.Shape
	}
	return s
}

// With returns a table that has some more keys.
func (s *Shape) With(fields ...Field) *Shape {
	wider := Table(slices.Concat(s.fields, fields)...)
	wider.rest = s.rest
	return wider
}

// Map is a table whose keys the user chooses.
func Map(values *Shape) *Shape { return &Shape{rest: values} }

// List is an array of any length.
func List(item *Shape) *Shape { return &Shape{item: item} }

// Tuple is an array with one entry of each shape.
func Tuple(items ...*Shape) *Shape { return &Shape{tuple: items} }

// Either is any one of some shapes.
func Either(shapes ...*Shape) *Shape { return &Shape{either: shapes} }

// find returns the shape itself or its first alternative for which is holds,
// or else one that declares nothing.
func (s *Shape) find(is func(*Shape) bool) *Shape {
	if s == nil {
		return Any
	}
	if is(s) {
		return s
	}
	for _, alternative := range s.either {
		if found := alternative.find(is); found != Any {
			return found
		}
	}
	return Any
}

func (s *Shape) table() *Shape {
	return s.find(func(s *Shape) bool { return s.fields != nil || s.rest != nil })
}

// Field returns the shape of a table's key, or nil if it has no such key.
func (s *Shape) Field(name string) *Shape {
	t := s.table()
	if field, declared := t.byName[name]; declared {
		return field
	}
	return t.rest
}

// Fields returns a table's keys.
func (s *Shape) Fields() []Field { return s.table().fields }

// Item returns the shape of a list's entries.
func (s *Shape) Item() *Shape { return s.find(func(s *Shape) bool { return s.item != nil }).item }

// Words returns those that may stand here.
func (s *Shape) Words() []string { return s.find(func(s *Shape) bool { return s.words != nil }).words }

// Names returns those of some keys.
func Names(fields []Field) []string {
	names := make([]string, len(fields))
	for i, f := range fields {
		names[i] = f.Name
	}
	return names
}
