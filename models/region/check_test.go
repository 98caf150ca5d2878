package region_test

import (
	"math"
	"strings"
	"testing"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/region"
)

func TestBadParametersAreNamed(t *testing.T) {
	radius := region.Span{High: 1}
	for word, o := range map[string]region.Options{
		"Box":    {Radius: radius, Box: region.Box{X: region.Span{Low: 1}}},
		"Radius": {},
		"Rings":  {Radius: radius, Rings: []region.Ring{{Edge: 0.5, Chance: 1}}},
		"MTTR":   {Radius: radius, Rate: 1},
	} {
		if _, err := region.NewHazard(square(), o); err == nil || !strings.Contains(err.Error(), word) {
			t.Errorf("bad %s: got error %v", word, err)
		}
	}
	for word, d := range map[string]region.Demands{
		"either":   {},
		"two":      {List: []network.Demand{{From: 0, To: 4, Amount: 1}}},
		"pairs":    {Random: 3, Ends: []int{0, 1}},
		"Ends":     {Random: 1, Ends: []int{1, 1}},
		"Capacity": {Random: 1, Ends: []int{0, 1}, Capacity: math.NaN()},
	} {
		if _, err := region.NewTraffic(square(), d); err == nil || !strings.Contains(err.Error(), word) {
			t.Errorf("want an error with %q, got %v", word, err)
		}
	}
}
