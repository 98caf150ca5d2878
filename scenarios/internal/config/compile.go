package config

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/expr-lang/expr/ast"
)

// maxSize is more than any expression of the greatest length comes to, written out.
const maxSize = 20 * maxFormula

// A term is a compiled expression. A test is a term that gives 1, 0 or NaN.
type term func(*frame) float64

// A frame is the state of one evaluation.
type frame struct {
	values []float64
	// left is how many steps may still be taken.
	left int
	// problem and remedy are those of the first mistake.
	problem, remedy string
}

func (f *frame) fail(problem, remedy string) float64 {
	if f.problem == "" {
		f.problem, f.remedy = problem, remedy
	}
	return math.NaN()
}

type compiler struct {
	*Expression
	// scope names the frame's values, the innermost last.
	scope []string
	// size counts the steps of one pass over all that has been compiled.
	size int
}

func constant(x float64) term { return func(*frame) float64 { return x } }

func combine(apply func(a, b float64) float64, left, right term) term {
	return func(f *frame) float64 { return apply(left(f), right(f)) }
}

func (c *compiler) fail(at int, problem, remedy string) term {
	c.v.Invalid(atColumn(problem, at), remedy)
	return constant(0)
}

func (c *compiler) compile(n ast.Node) term {
	at := n.Location().From
	c.size++
	// a < b < c holds b twice, so nesting such chains doubles the size.
	if c.size > maxSize {
		return c.fail(at, "is nested too deeply", "name parts of it under [parameters]")
	}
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
		if comparisons[n.Operator] != nil {
			return c.fail(at, "is not arithmetic", "put a comparison inside if(test, a, b)")
		}
	case *ast.BuiltinNode:
		return c.call(n.Name, n.Arguments, at)
	case *ast.CallNode:
		return c.call(n.Callee.String(), n.Arguments, n.Callee.Location().From)
	}
	return c.fail(at, "is not arithmetic", "use numbers, parameters, + - * / ^ and "+strings.Join(functionNames(), ", "))
}

// test compiles the condition of an if.
func (c *compiler) test(n ast.Node) term {
	switch n := n.(type) {
	case *ast.UnaryNode:
		if n.Operator == "not" || n.Operator == "!" {
			return combine(operators["-"], constant(1), c.test(n.Node))
		}
	case *ast.BinaryNode:
		switch holds := comparisons[n.Operator]; {
		case holds != nil:
			return combine(truth(holds), c.compile(n.Left), c.compile(n.Right))
		case n.Operator == "and" || n.Operator == "&&":
			return choose(c.test(n.Left), c.test(n.Right), constant(0))
		case n.Operator == "or" || n.Operator == "||":
			return choose(c.test(n.Left), constant(1), c.test(n.Right))
		}
	}
	return c.fail(n.Location().From, "has no comparison as the test of an if", "use one of < <= == != >= >, joined by and, or and not")
}

func truth(holds func(a, b float64) bool) func(a, b float64) float64 {
	return func(a, b float64) float64 {
		switch {
		case math.IsNaN(a) || math.IsNaN(b):
			return math.NaN()
		case holds(a, b):
			return 1
		}
		return 0
	}
}

// choose works out only the branch that it takes.
func choose(test, yes, no term) term {
	return func(f *frame) float64 {
		switch test(f) {
		case 1:
			return yes(f)
		case 0:
			return no(f)
		}
		return math.NaN()
	}
}

func (c *compiler) name(name string, at int) term {
	for i, known := range slices.Backward(c.scope) {
		if known == name {
			return func(f *frame) float64 { return f.values[i] }
		}
	}
	table, given := c.v.parameterTable(), c.v.given
	switch {
	case table.Has(name):
		if r := c.v.r; !slices.Contains(r.used, name) {
			r.used = append(r.used, name)
		}
		return constant(table.parameter(name))
	case given != nil && name == given.name:
		c.usesGiven = true
		return constant(given.value)
	case name == "pi":
		return constant(math.Pi)
	case name == "inf":
		return constant(math.Inf(1))
	case name == "seed":
		return constant(c.v.seed())
	case name == "length":
		return c.fail(at, "has the unknown name length", "define it under [parameters]; only a link's own law knows the link's length")
	}
	known := slices.Concat(table.Names(), c.scope, []string{"pi", "seed"})
	return c.fail(at, "has the unknown name "+name, "define it under [parameters], or "+Suggest(name, known))
}

func (c *compiler) call(name string, arguments []ast.Node, at int) term {
	form := formOf(name)
	switch {
	case c.v.parameterTable().Has(name):
		return c.fail(at, "calls "+name+", which is a parameter,", "write * to multiply by it, or rename it if it hides a function")
	case form == "":
		return c.fail(at, "has the unknown function "+name, Suggest(name, functionNames()))
	case len(arguments) != strings.Count(form, ",")+1 && (folds[name] == nil || len(arguments) < 2):
		return c.fail(at, "gives "+name+" the wrong number of arguments", "write "+name+"("+form+")")
	case name == "if":
		return choose(c.test(arguments[0]), c.compile(arguments[1]), c.compile(arguments[2]))
	case loops[name] != nil:
		return c.loop(name, arguments, at)
	case name == "binom":
		c.size += binomSteps
	}
	first := c.compile(arguments[0])
	if apply := functions[name]; apply != nil {
		return func(f *frame) float64 { return apply(first(f)) }
	}
	apply := folds[name]
	if apply == nil {
		apply = pairs[name]
	}
	for _, argument := range arguments[1:] {
		first = combine(apply, first, c.compile(argument))
	}
	return first
}

// formOf spells out a function's arguments, or returns "" if there is none such.
func formOf(name string) string {
	switch {
	case functions[name] != nil:
		return "x"
	case pairs[name] != nil:
		return "n, k"
	case folds[name] != nil:
		return "a, b …"
	case name == "if":
		return "test, a, b"
	case loops[name] != nil:
		return "variable, from, to, term"
	}
	return ""
}

func functionNames() []string {
	names := slices.AppendSeq([]string{"if"}, maps.Keys(functions))
	names = slices.AppendSeq(slices.AppendSeq(names, maps.Keys(pairs)), maps.Keys(folds))
	return slices.Sorted(slices.Values(slices.AppendSeq(names, maps.Keys(loops))))
}

// loop compiles a sum, a product or an integral. Its variable is known only in its term.
func (c *compiler) loop(name string, arguments []ast.Node, at int) term {
	variable, named := arguments[0].(*ast.IdentifierNode)
	if !named {
		return c.fail(at, "gives "+name+" no variable", "write "+name+"(k, from, to, term), with any name for k")
	}
	from, to := c.compile(arguments[1]), c.compile(arguments[2])
	slot, before := len(c.scope), c.size
	c.scope = append(c.scope, variable.Value)
	c.slots = max(c.slots, len(c.scope))
	body := c.compile(arguments[3])
	c.scope = c.scope[:slot]
	run, cost := loops[name], c.size-before
	return func(f *frame) float64 {
		return run(loop{f, name, at, slot, cost, body}, from(f), to(f))
	}
}
