package config

import (
	"math"
	"strings"
	"testing"
)

func evaluate(t *testing.T, expression, rest string) (float64, error) {
	t.Helper()
	root := parse(t, "v = '="+expression+"'\n"+rest).Read()
	root.Parameters()
	return root.Get("v").Float(), root.Err()
}

func TestFormulasAsPapersWriteThem(t *testing.T) {
	for expression, want := range map[string]float64{
		"sum(k, 1, 100, k)": 5050, "prod(k, 1, 5, k)": 120, "sum(k, 1, 0, 1/0) + prod(k, 3, 2, 0)": 1,
		"sum(i, 1, 3, sum(j, 1, i, i * j)) + sum(i, 1, 2, sum(i, 1, i, i))": 29, "sum(k, 1, 3, if(k == 2, 1, (2 - k) * 1e20))": 1,
		"if(1 < 2 < 3 and not (2 != 2), 7, 1/0)": 7, "if(1 > 2 or 2 >= 3, sqrt(-1), 8)": 8,
		"binom(52, 5) + binom(3, 4) + binom(3, -1)": 2598960, "binom(1000, 500) / 1e290": 2.7028824094543655e9, "factorial(20)": 2432902008176640000,
		"gamma(0.5)^2": math.Pi, "normcdf(-10)": 7.619853024160526e-24, "norminv(normcdf(1.5))": 1.5, "erfinv(erf(0.3)) + erfc(0)": 1.3,
		"floor(log10(1000))": 3, "asin(sin(1)) + acos(cos(1)) + atan(tan(1))": 3, "mod(-1, 5)": 4, "seed": 1,

		"integral(x, 0, pi, sin(x))": 2, "integral(x, 1, -2, x^2)": -3, "integral(x, -inf, inf, exp(-x^2))": math.SqrtPi,
		"integral(x, 0, inf, x^20 * exp(-x))": 2432902008176640000, "integral(x, 0, inf, exp(-x / 1e9))": 1e9, "integral(x, 1, inf, x^-2)": 1,
		"integral(x, 0, 1e9, x * exp(-x))": 1, "integral(x, 0, 1, 1 / sqrt(x))": 2, "integral(x, 0, 1, log(1 - x))": -1,
		"integral(x, 0, 1, if(x < 0.5625001, 1, 0))": 0.5625001, "integral(x, 0, inf, if(x > 50, exp(50 - x), 0))": 1,
		"integral(x, 0, 1, integral(y, 0, x, x * y))": 0.125, "1 + integral(x, 0, inf, 0)": 1,
	} {
		if got, err := evaluate(t, expression, ""); err != nil || !(math.Abs(got/want-1) < 1e-10) {
			t.Errorf("%s = %v (%v), want %v", expression, got, err, want)
		}
	}
}

func TestFormulasThatHaveNoValue(t *testing.T) {
	chains := strings.Repeat("if(0 < ", 40) + "1" + strings.Repeat(" < 2, 1, 0)", 40)
	for expression, word := range map[string]string{
		"sum(k, 0, 1e15, 1)": "too many terms for its sum", "prod(k, 0, inf, 1)": "too many terms for its prod", "sum(k, inf, inf, 1)": "too many terms",
		"sum(i, 1, 1e6, sum(j, 1, 1e5, binom(i, 0)))": "too many terms", "sum(k, 0, 2.5, k)": "whole numbers", "sum(2, 0, 1, 1)": "no variable",
		"sum(k, 0, 1, k) + k": "unknown name k", "sum(k, 1, 3)": "sum(variable, from, to, term)", "sum(k, 0, 1, 1 / k)": "comes to inf",
		"integral(x, 0, 1, 1 / x)": "integral", "integral(x, 1, inf, 1 / x)": "does not die out", "integral(x, 0, 2, sqrt(1 - x))": "term is nan",
		"integral(x, 0, 1, 1 / (x - 0.3))": "integral", "if(sqrt(-1) < 0, 1, 2)": "comes to nan", "if(1, 2, 3)": "no comparison",
		"factorial(2.5)": "nan", "binom(2000, 1000)": "overflow", "norminv(2)": "nan", "2 * length": "a link's own law", chains: "too deeply",
	} {
		_, err := evaluate(t, expression, "")
		wantError(t, err, "s.toml:1", word)
	}
}

func TestAParameterHidesANewName(t *testing.T) {
	for expression, rest := range map[string]string{
		"gamma + sum + seed + inf": "seed = 9\n[parameters]\ngamma = 1\nsum = 2\nseed = 3\ninf = 0",
		"2 * seed":                 "seed = '=k'\nparameters.k = 3",
		"sum(k, 1, k, k)":          "parameters.k = 3",
	} {
		if got, err := evaluate(t, expression, rest); err != nil || got != 6 {
			t.Errorf("%s = %v (%v), want 6", expression, got, err)
		}
	}
	_, err := evaluate(t, "gamma(1 - 0.5)", "parameters.gamma = 2")
	wantError(t, err, "which is a parameter")
	_, err = evaluate(t, "k", "seed = '=k'\nparameters.k = '=seed'")
	wantError(t, err, "depends on itself")
	for source, want := range map[string]float64{"": 10, "parameters.length = 1": 2} {
		law := parse(t, "law.life.mean = '=2 * length'\n"+source).Read().Get("law")
		if got := law.Given("length", 5).Find("life.mean").Float(); got != want || law.Uses("length") != (want == 10) {
			t.Errorf("with %q, 2 * length = %v, want %v", source, got, want)
		}
	}
}
