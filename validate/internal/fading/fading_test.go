package fading

import (
	"math"
	"math/rand/v2"
	"testing"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*want) {
		t.Errorf("%s = %.15g, want %.15g", what, got, want)
	}
}

func TestMarcumQ(t *testing.T) {
	for _, c := range []struct{ a, b, q, rest float64 }{
		{0, 1, 0.6065306597126334, 0.3934693402873666},
		{1, 0, 1.0, 0.0},
		{0.5, 0.5, 0.8955085810698596, 0.10449141893014031},
		{1, 1, 0.7328798037968203, 0.2671201962031798},
		{1, 2, 0.26901206003591, 0.73098793996409},
		{2, 1, 0.918107696369406, 0.081892303630594},
		{3, 3, 0.5674797622908615, 0.4325202377091385},
		{2.4, 0.63, 0.9868295778509856, 0.013170422149014465},
		{5, 7, 0.02771478629596343, 0.9722852137040365},
		{10, 10, 0.5199721896495484, 0.48002781035045167},
		{30, 31, 0.16265558112746062, 0.8373444188725394},
		{1, 10, 3.6353194978517406e-19, 1.0},
		{2, 20, 3.094356291194885e-72, 1.0},
		{5, 35, 1.299740845883192e-197, 1.0},
		{10, 1, 1.0, 3.4136489462303754e-20},
		{20, 2, 1.0, 3.047134968841463e-73},
		{30, 5, 1.0, 1.2439435188169859e-138},
		{3, 0.001, 0.9999999944454969, 5.554503129307631e-09},
		{2, 1e-08, 1.0, 6.766764161830635e-18},
	} {
		q, rest := marcumQ(c.a, c.b)
		near(t, "Q", q, c.q, 1e-11)
		near(t, "1 − Q", rest, c.rest, 1e-11)
	}
}

// Q(a, b) + Q(b, a) = 1 + exp(−(a²+b²)/2)·I₀(ab), and for a = b large the last
// term is (1 + 1/(8a²))/(a√(2π)).
func TestMarcumQBeyondOverflow(t *testing.T) {
	for _, a := range []float64{100, 1000} {
		q, _ := marcumQ(a, a)
		near(t, "Q(a, a)", q, (1+(1+1/(8*a*a))/(a*math.Sqrt(2*math.Pi)))/2, 1e-8)
	}
}

const threeDB = 1.9952623149688795

// The references come from Eqs. 10 to 13 and 20 of Dominiak et al. (2007), and
// from direct integration where the interferers are alike. Joint is 0 where
// there is none.
var references = []struct {
	name                    string
	signal                  Rician
	interferers             []Rician
	sensitivity, protection float64
	weak, drowned, joint    float64
}{
	{
		"example node1", Rician{1, 2.870780582024691}, []Rician{{0.005754399373371573, 1.8155156627731355}}, 0.05128613839913648, threeDB,
		0.013286761048573454, 0.0026819207676718223, 0.013289697909589079,
	},
	{
		"example node2", Rician{1, 2.870780582024691}, []Rician{{0.0033884415613920273, 1.406047524129914}}, 0.1828100216142743, threeDB,
		0.06417032405564556, 0.001542427377500117, 0.06417032405564561,
	},
	{
		"equal 1", Rician{1, 3}, []Rician{{0.02, 1.5}}, 0.1, threeDB,
		0.027567722346346052, 0.009954672965443731, 0.028098687665880123,
	},
	{
		"equal 2", Rician{1, 3}, []Rician{{0.02, 1.5}, {0.02, 1.5}}, 0.1, threeDB,
		0.027567722346346052, 0.02223138458890134, 0.031715112769004614,
	},
	{
		"equal 4", Rician{1, 3}, []Rician{{0.02, 1.5}, {0.02, 1.5}, {0.02, 1.5}, {0.02, 1.5}}, 0.1, threeDB,
		0.027567722346346052, 0.05311002086696844, 0.05441322092630771,
	},
	{
		"rayleigh 1", Rician{1, 0}, []Rician{{0.02, 0}}, 0.1, threeDB,
		0.09516258196404043, 0.038373925356550515, 0.09799588174754154,
	},
	{
		"rayleigh 2", Rician{1, 0}, []Rician{{0.02, 0}, {0.02, 0}}, 0.1, threeDB,
		0.09516258196404043, 0.0752752925658309, 0.10782052509928611,
	},
	{
		"rayleigh 4", Rician{1, 0}, []Rician{{0.02, 0}, {0.02, 0}, {0.02, 0}, {0.02, 0}}, 0.1, threeDB,
		0.09516258196404043, 0.14488421546079036, 0.15123525538195232,
	},
	{
		"unequal 2", Rician{1, 5}, []Rician{{0.05, 2}, {0.02, 0}}, 0.1, threeDB,
		0.009641709137282574, 0.022105333873883845, 0,
	},
	{
		"unequal 4", Rician{1, 5}, []Rician{{0.05, 2}, {0.02, 0}, {0.01, 1}, {0.03, 8}}, 0.1, threeDB,
		0.009641709137282574, 0.04465462747746694, 0,
	},
	{
		"steady interferer", Rician{1, 3}, []Rician{{0.05, 20}}, 0.1, threeDB,
		0.027567722346346052, 0.028118150924978446, 0.032089219829826175,
	},
}

func TestOutageMatchesReferences(t *testing.T) {
	for _, c := range references {
		r := Reception{Signal: c.signal, Interferers: c.interferers, Sensitivity: c.sensitivity, Protection: c.protection}
		weak, drowned := r.Causes()
		near(t, c.name+": weak", weak, c.weak, 1e-10)
		near(t, c.name+": drowned", drowned, c.drowned, 1e-8)
		if fails, _ := r.Outage(); c.joint > 0 {
			near(t, c.name+": joint", fails, c.joint, 1e-9)
		}
	}
}

// With only Rayleigh powers the signal survives with Π 1/(1 + Ψ·Pk/Po).
func TestDeepTailsAndMixedStrengths(t *testing.T) {
	for _, means := range [][]float64{{1e-12, 3e-12}, {1e-3, 1e-9, 1e-15}, {1e6, 1e9, 0.1}, {0.5, 0.5, 1e-8, 2}} {
		r := Reception{Signal: Rician{Mean: 1}, Protection: 2}
		logWorks := 0.0
		for _, mean := range means {
			r.Interferers = append(r.Interferers, Rician{Mean: mean})
			logWorks -= math.Log1p(2 * mean)
		}
		fails, works := r.Outage()
		near(t, "fails", fails, -math.Expm1(logWorks), 1e-8)
		near(t, "works", works, math.Exp(logWorks), 1e-8)
	}
}

// An interferer far too weak to matter must leave the other's Marcum function.
func TestContourMatchesMarcumQ(t *testing.T) {
	for _, k := range []float64{0, 2, 20, 500} {
		for _, y := range []float64{1e-3, 0.3, 0.9, 1, 1.2, 3, 30} {
			below, above := interference{{1, k}, {1e-18, 3}}.tails(y)
			wantBelow, wantAbove := Rician{1, k}.tails(y)
			near(t, "below", below, wantBelow, 1e-9)
			near(t, "above", above, wantAbove, 1e-9)
		}
	}
}

func TestOutageMatchesSampling(t *testing.T) {
	const draws, limit = 300_000, 4.9 // false alarm about once in 10⁶ seeds for each case
	random := rand.New(rand.NewPCG(1, 2))
	fade := func(r Rician) float64 {
		a, b := random.NormFloat64()+math.Sqrt(2*r.K), random.NormFloat64()
		return r.Mean / (2 + 2*r.K) * (a*a + b*b)
	}
	decibels := func(deviation float64) float64 { return math.Pow(10, deviation*random.NormFloat64()/10) }
	mixed := []Rician{{0.1, 40}, {0.05, 0}, {1e-4, 3}}
	for _, r := range []Reception{
		{Signal: Rician{1, 3}, Interferers: mixed},
		{Signal: Rician{1, 3}, Interferers: mixed, ShadowDB: 8.2},
		{Signal: Rician{1, 3}, Interferers: mixed, SpreadDB: 8},
		{Signal: Rician{1, 3}, Interferers: mixed, ShadowDB: 8.2, SpreadDB: 8},
		{Signal: Rician{0.33, 300}, Interferers: mixed},
	} {
		r.Sensitivity, r.Protection = 0.25, 2
		seen := 0.0
		for range draws {
			total := 0.0
			for _, i := range r.Interferers {
				total += fade(i)
			}
			if fade(Rician{r.Signal.Mean * decibels(r.ShadowDB), r.Signal.K * decibels(r.SpreadDB)}) < max(r.Sensitivity, r.Protection*total) {
				seen += 1.0 / draws
			}
		}
		z := func(p float64) float64 { return math.Abs(seen-p) / math.Sqrt(p*(1-p)/draws) }
		fails, _ := r.Outage()
		if !(z(fails) < limit) {
			t.Errorf("%+v: outage %g, sampled %g", r, fails, seen)
		}
		if !(z(1.05*fails) > limit) {
			t.Errorf("%+v: an outage 5%% off went unnoticed", r)
		}
	}
}
