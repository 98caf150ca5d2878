package config

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/builtin"
	"github.com/expr-lang/expr/conf"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/parser"
)

// maxFormula bounds an expression's length, and with it its depth.
const maxFormula = 10_000

// An Expression is a formula in some variables. It is safe for concurrent use.
//
// The expression library only parses: evaluating here keeps every number a
// float64 and admits nothing but arithmetic.
type Expression struct {
	v         Value
	variables []string
	term      term
	// slots counts the variables, and then the indices of sums and their like.
	slots int
	// usesGiven says that it uses the name from [Value.Given].
	usesGiven bool
}

// Expression reads an expression, with or without a leading "=", in the
// scenario's parameters and the given variables.
func (v Value) Expression(variables ...string) *Expression {
	e := &Expression{v: v, variables: variables, slots: len(variables)}
	c := &compiler{Expression: e, scope: slices.Clone(variables)}
	e.term = constant(0)
	if tree := v.tree(); tree != nil {
		e.term = c.compile(tree)
	}
	return e
}

// At returns the expression's value for those of its variables. Anything but a
// finite number is a mistake.
func (e *Expression) At(values ...float64) (float64, *Error) {
	x, _, mistake := e.within(MaxSteps, values)
	return x, mistake
}

// Steps returns the work that its sums, products and integrals take at these values.
func (e *Expression) Steps(values ...float64) int {
	_, steps, _ := e.within(MaxSteps, values)
	return steps
}

func (e *Expression) within(budget int, values []float64) (x float64, steps int, mistake *Error) {
	f := frame{values: make([]float64, e.slots), left: budget}
	copy(f.values, values)
	x = e.term(&f)
	if !finite(x) {
		f.fail("comes to "+formatFloat(x), "check for a division by 0, an overflow, or a root or logarithm of a negative number")
	}
	if f.problem == "" {
		return x, budget - f.left, nil
	}
	return 0, budget - f.left, e.Mistake(f.problem, f.remedy, values...)
}

// Mistake makes the error "key = value <problem> at <values>" without recording it.
func (e *Expression) Mistake(problem, remedy string, values ...float64) *Error {
	for i, name := range e.variables {
		problem += fmt.Sprintf(" at %s = %g", name, values[i])
	}
	return e.v.Mistake(e.v.shown()+" "+problem, remedy)
}

// Formula is [Value.Expression] for use during the reading. The function that it
// returns takes the variables' values, and records any mistake.
func (v Value) Formula(variables ...string) func(values ...float64) float64 {
	e := v.Expression(variables...)
	return func(values ...float64) float64 {
		if v.Err() != nil {
			return 0
		}
		x, steps, mistake := e.within(MaxSteps-v.r.steps, values)
		v.r.steps += steps
		if mistake != nil {
			v.Report(mistake)
		}
		return x
	}
}

// A binding gives a name a value.
type binding struct {
	name  string
	value float64
}

// Given returns the value with one more name for the expressions within it,
// unless a parameter hides that.
func (v Value) Given(name string, value float64) Value {
	v.given = &binding{name, value}
	return v
}

// Uses reports whether an expression within the value would use a name that
// [Value.Given] gave it.
func (v Value) Uses(name string) bool {
	switch {
	case v.n == nil:
		return false
	case v.IsTable():
		return slices.ContainsFunc(v.Names(), func(key string) bool { return v.Get(key).Uses(name) })
	}
	source, _ := v.n.scalar.(string)
	return strings.HasPrefix(source, "=") && strings.Contains(source, name) && v.Given(name, 0).Expression().usesGiven
}

// tree parses the value, or records why it cannot and returns nil.
func (v Value) tree() ast.Node {
	source := v.Word()
	if strings.HasPrefix(source, "=") {
		source = " " + source[1:] // keeps the columns
	}
	if v.r.trees == nil {
		v.r.trees = map[string]ast.Node{}
	}
	if v.r.trees[source] == nil {
		v.r.trees[source] = v.parse(source)
	}
	return v.r.trees[source]
}

func (v Value) parse(source string) ast.Node {
	const remedy = "use numbers, parameters, + - * / ^ and parentheses, with * written out"
	if len(source) > maxFormula {
		v.Invalid(fmt.Sprintf("is longer than %d characters", maxFormula), "name parts of it under [parameters]")
		return nil
	}
	// The library would skip what follows these as a comment.
	for _, comment := range []string{"//", "/*"} {
		if i := strings.Index(source, comment); i >= 0 {
			v.Invalid(atColumn("has "+comment, utf8.RuneCountInString(source[:i])), remedy)
			return nil
		}
	}
	// The library has a sum and an if of its own, with another syntax.
	tree, err := parser.ParseWithConfig(source, &conf.Config{DisableIfOperator: true, Functions: conf.FunctionsTable{"sum": &builtin.Function{}}})
	var syntax *file.Error
	switch {
	case errors.As(err, &syntax):
		v.Invalid(atColumn("cannot be read: "+syntax.Message, syntax.From), remedy)
	case err != nil:
		v.Invalid(atColumn("cannot be read: "+err.Error(), 0), remedy)
	default:
		return tree.Node
	}
	return nil
}

func atColumn(problem string, offset int) string {
	return fmt.Sprintf("%s at column %d", problem, offset+1)
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
