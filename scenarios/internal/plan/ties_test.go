package plan

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"
)

// linksTo has a candidate link to each of some homes. One link gives a home 8, and any more add again to that.
func linksTo(again float64, homes ...int) *Placement {
	return placement(len(homes), func(s Set) (sum float64) {
		linked := map[int]bool{}
		for _, c := range s {
			if linked[homes[c]] {
				sum += again
			} else {
				sum, linked[homes[c]] = sum+8, true
			}
		}
		return sum
	})
}

func TestAStepAddsOneOfTiedAlternatives(t *testing.T) {
	priced := linksTo(0, 1, 1, 2)
	price(priced, 100, 5, 3, 9)
	for name, c := range map[string]struct {
		p    *Placement
		want string
	}{
		"of no use after": {linksTo(0, 1, 1, 2, 3, 3), "[a c d]=24 not [b e];"},
		"of little use":   {linksTo(1, 1, 1, 2, 3, 3), "[a c d]=24 not [b e];[b e]=26 not [];"},
		"of most use":     {linksTo(5, 1, 1, 2), "[a b c]=21 not [];"},
		"the cheapest":    {priced, "[b c]=16 not [a];"},
		"only together":   {placement(2, func(s Set) float64 { return float64(len(s) / 2) }), "[a b]=1 not [];"},
	} {
		plan, got := solve(t, c.p), ""
		for _, s := range plan.Steps {
			got += fmt.Sprintf("%v=%v not %v;", s.Add, s.Value, s.Alternatives)
		}
		if got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
		if name == "of no use after" && !strings.Contains(fmt.Sprint(plan.Notes), "not shown to help: b, e") {
			t.Errorf("the notes are %q", plan.Notes)
		}
	}
}

func TestALargeTieTakesFewDesigns(t *testing.T) {
	homes := make([]int, 128)
	for i := range homes {
		homes[i] = i
	}
	homes[77] = 3
	p, larger := linksTo(0, homes...), 0
	evaluate := p.Evaluate
	p.Steps, p.Evaluate = new(1), func(ctx context.Context, sets []Set) ([]Score, error) {
		larger += len(slices.DeleteFunc(slices.Clone(sets), func(s Set) bool { return len(s) < 2 }))
		return evaluate(ctx, sets)
	}
	if step := solve(t, p).Steps[0]; len(step.Add) != 127 || larger > 2*7+1 {
		t.Errorf("added %d of 128 after %d designs", len(step.Add), larger)
	}
}
