package radio

import (
	"math"
	"strings"
	"testing"
)

func TestNewRefusesMistakes(t *testing.T) {
	for words, o := range map[string]Options{
		"no kind of radio":         {Range: 1},
		"range is not positive":    {Kind: Disk, Range: math.NaN()},
		"psi is out of range":      {Kind: Shadowing, Range: 1, Psi: -1},
		"outage_time is out":       {Kind: Shadowing, Range: 1, OutageTime: -1},
		"no terrain":               {Kind: WiMAX},
		"no known term":            {Kind: WiMAX, Station: Station{Terrain: "A", AntennaHeight: 7, HeightCorrection: "x"}},
		"frequency_mhz is out of ": {Kind: WiMAX, Station: Station{Terrain: "A", AntennaHeight: 7, FrequencyMHz: 3.5}},
	} {
		if _, err := New(o); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, want %q", err, words)
		}
	}
}
