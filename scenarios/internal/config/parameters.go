package config

import (
	"math"
	"regexp"
	"slices"
	"strings"
)

var parameterName = regexp.MustCompile(`^[\pL_][\pL0-9_]*$`)

// reserved lists what cannot name a parameter. A parameter hides any other name,
// so that no new function breaks a scenario.
var reserved = []string{"pi", "exp", "log", "sqrt", "min", "max", "abs", "expm1", "log1p", "floor", "ceil"}

func (v Value) parameterTable() Value { return Value{r: v.r, n: v.r.doc.root}.Get("parameters") }

// parameter works out one field of [parameters], which may use the others.
func (v Value) parameter(name string) float64 {
	r, field := v.r, v.Get(name)
	if x, done := r.parameters[name]; done {
		return x
	}
	read := Value.Finite
	if field.isDurationText() {
		read = Value.Duration
	}
	x := field.resolve(name, read)
	if r.parameters == nil {
		r.parameters = map[string]float64{}
	}
	r.parameters[name] = x
	return x
}

// Parameters checks the scenario's [parameters] and returns their values.
func (v Value) Parameters() map[string]float64 {
	table := v.parameterTable()
	for _, name := range table.Names() {
		if !parameterName.MatchString(name) || slices.Contains(reserved, name) {
			table.Get(name).Fail(name+" cannot name a parameter", "use letters, digits and _, and none of "+strings.Join(reserved, ", "))
		}
		table.parameter(name)
	}
	return v.r.parameters
}

// CheckParametersUsed ends a reading. A parameter that an override or a sweep
// brought in, and that no expression uses, can only be a misspelling.
func (v Value) CheckParametersUsed() {
	table, declared := v.parameterTable(), Value{r: v.r, n: v.r.doc.original}.Get("parameters")
	for _, name := range table.Names() {
		if !declared.Has(name) && !slices.Contains(v.r.used, name) {
			table.Get(name).Fail("the scenario has no parameter "+name+", and no expression uses it", Suggest(name, declared.Names()))
		}
	}
}

// seed returns the scenario's seed, which may itself be an expression.
func (v Value) seed() float64 {
	field := Value{r: v.r, n: v.r.doc.root}.Get("seed").Or(1)
	return field.resolve("seed", func(v Value) float64 { return float64(v.Int64In(0, math.MaxInt64)) })
}

// resolve reads a value that expressions know by a name, unless that leads in a circle.
func (v Value) resolve(name string, read func(Value) float64) float64 {
	r := v.r
	if slices.Contains(r.resolving, name) {
		v.Invalid("depends on itself, through "+strings.Join(r.resolving, ", "), "give one of them a number")
		return 0
	}
	r.resolving = append(r.resolving, name)
	x := read(v)
	r.resolving = r.resolving[:len(r.resolving)-1]
	return x
}

var identifier = regexp.MustCompile(`[\pL_][\pL\pN_]*`)

// UnusedParameters ends a reading, and returns the parameters that no expression
// has used. A sweep and a plan are read apart, so a mention there counts.
func (v Value) UnusedParameters() (unused []string) {
	for _, name := range v.parameterTable().Names() {
		mentioned := v.Get("sweep").n.mentions(name) || v.Get("plan").n.mentions(name)
		if !mentioned && !slices.Contains(v.r.used, name) {
			unused = append(unused, name)
		}
	}
	return unused
}

func (n *node) mentions(name string) bool {
	if n == nil {
		return false
	}
	for _, field := range n.fields {
		if field.mentions(name) {
			return true
		}
	}
	text, _ := n.scalar.(string)
	return slices.Contains(identifier.FindAllString(text, -1), name) ||
		slices.ContainsFunc(n.items, func(item *node) bool { return item.mentions(name) })
}
