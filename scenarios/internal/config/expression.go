package config

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/parser"
)

// maxFormula bounds an expression's length, and with it its depth.
const maxFormula = 10_000

var (
	functions = map[string]func(float64) float64{
		"exp": math.Exp, "log": math.Log, "sqrt": math.Sqrt, "abs": math.Abs,
		"expm1": math.Expm1, "log1p": math.Log1p, "floor": math.Floor, "ceil": math.Ceil,
	}
	folds         = map[string]func(a, b float64) float64{"min": math.Min, "max": math.Max}
	functionNames = []string{"exp", "log", "sqrt", "min", "max", "abs", "expm1", "log1p", "floor", "ceil"}
	operators     = map[string]func(a, b float64) float64{
		"+": func(a, b float64) float64 { return a + b }, "-": func(a, b float64) float64 { return a - b },
		"*": func(a, b float64) float64 { return a * b }, "/": func(a, b float64) float64 { return a / b },
		"^": math.Pow, "**": math.Pow,
	}
	parameterName = regexp.MustCompile(`^[\pL_][\pL0-9_]*$`)
)

// Formula reads an expression, with or without a leading "=", in the
// scenario's parameters and the given variables. The function that it returns
// takes the variables' values, and records a result that is not finite as a
// mistake.
//
// The expression library only parses: evaluating here keeps every number a
// float64 and admits nothing but arithmetic.
func (v Value) Formula(variables ...string) func(values ...float64) float64 {
	source := v.Word()
	if strings.HasPrefix(source, "=") {
		source = " " + source[1:] // keeps the columns
	}
	c := compiler{v, variables}
	compiled := c.parse(source)
	return func(values ...float64) float64 {
		if v.Err() != nil {
			return 0
		}
		x := compiled(values)
		if math.IsNaN(x) || math.IsInf(x, 0) {
			where := ""
			for i, name := range variables {
				where += fmt.Sprintf(" at %s = %g", name, values[i])
			}
			v.Invalid(fmt.Sprintf("comes to %s%s", formatFloat(x), where), "check for a division by 0, or a root or logarithm of a negative number")
			return 0
		}
		return x
	}
}

type (
	term     func(values []float64) float64
	compiler struct {
		v         Value
		variables []string
	}
)

func constant(x float64) term { return func([]float64) float64 { return x } }

func (c compiler) fail(offset int, problem, remedy string) term {
	c.v.Invalid(fmt.Sprintf("%s at column %d", problem, offset+1), remedy)
	return constant(0)
}

func (c compiler) parse(source string) term {
	const remedy = "use numbers, parameters, + - * / ^ and parentheses, with * written out"
	if len(source) > maxFormula {
		c.v.Invalid(fmt.Sprintf("is longer than %d characters", maxFormula), "name parts of it under [parameters]")
		return constant(0)
	}
	// The library would skip what follows these as a comment.
	for _, comment := range []string{"//", "/*"} {
		if i := strings.Index(source, comment); i >= 0 {
			return c.fail(utf8.RuneCountInString(source[:i]), "has "+comment, remedy)
		}
	}
	tree, err := parser.Parse(source)
	var syntax *file.Error
	switch {
	case errors.As(err, &syntax):
		return c.fail(syntax.From, "cannot be read: "+syntax.Message, remedy)
	case err != nil:
		return c.fail(0, "cannot be read: "+err.Error(), remedy)
	}
	return c.compile(tree.Node)
}

func (c compiler) compile(n ast.Node) term {
	at := n.Location().From
	switch n := n.(type) {
	case *ast.IntegerNode:
		return constant(float64(n.Value))
	case *ast.FloatNode:
		return constant(n.Value)
	case *ast.IdentifierNode:
		return c.name(n.Value, at)
	case *ast.UnaryNode:
		if apply := operators[n.Operator]; apply != nil {
			return combine(apply, constant(0), c.compile(n.Node))
		}
	case *ast.BinaryNode:
		if apply := operators[n.Operator]; apply != nil {
			return combine(apply, c.compile(n.Left), c.compile(n.Right))
		}
	case *ast.BuiltinNode:
		return c.call(n.Name, n.Arguments, at)
	case *ast.CallNode:
		return c.call(n.Callee.String(), n.Arguments, at)
	}
	return c.fail(at, "is not arithmetic", "use numbers, parameters, + - * / ^ and "+strings.Join(functionNames, ", "))
}

func combine(apply func(a, b float64) float64, left, right term) term {
	return func(values []float64) float64 { return apply(left(values), right(values)) }
}

func (c compiler) name(name string, at int) term {
	if i := slices.Index(c.variables, name); i >= 0 {
		return func(values []float64) float64 { return values[i] }
	}
	table := c.v.parameterTable()
	switch {
	case table.Has(name):
		if r := c.v.r; !slices.Contains(r.used, name) {
			r.used = append(r.used, name)
		}
		return constant(table.parameter(name))
	case name == "pi":
		return constant(math.Pi)
	}
	known := slices.Concat(table.Names(), c.variables, []string{"pi"})
	return c.fail(at, "has the unknown name "+name, "define it under [parameters], or "+Suggest(name, known))
}

func (c compiler) call(name string, arguments []ast.Node, at int) term {
	switch apply, fold := functions[name], folds[name]; {
	case apply != nil && len(arguments) == 1:
		argument := c.compile(arguments[0])
		return func(values []float64) float64 { return apply(argument(values)) }
	case fold != nil && len(arguments) >= 2:
		folded := c.compile(arguments[0])
		for _, argument := range arguments[1:] {
			folded = combine(fold, folded, c.compile(argument))
		}
		return folded
	case apply != nil || fold != nil:
		return c.fail(at, "gives "+name+" the wrong number of arguments", "min and max take two or more, the others one")
	}
	return c.fail(at, "has the unknown function "+name, Suggest(name, functionNames))
}

func (v Value) parameterTable() Value { return Value{r: v.r, n: v.r.doc.root}.Get("parameters") }

// parameter works out one field of [parameters], which may use the others.
func (v Value) parameter(name string) float64 {
	r, field := v.r, v.Get(name)
	if x, done := r.parameters[name]; done {
		return x
	}
	if slices.Contains(r.resolving, name) {
		field.Invalid("depends on itself, through "+strings.Join(r.resolving, ", "), "give one of them a number")
		return 0
	}
	r.resolving = append(r.resolving, name)
	read := Value.Float
	if field.isDurationText() {
		read = Value.Duration
	}
	x := read(field)
	r.resolving = r.resolving[:len(r.resolving)-1]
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
		if !parameterName.MatchString(name) || name == "pi" || slices.Contains(functionNames, name) {
			table.Get(name).Fail(name+" cannot name a parameter", "use letters, digits and _, and not pi or a function's name")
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
