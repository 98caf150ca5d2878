package packet_test

import (
	"math"
	"strings"
	"testing"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/packet"
	"dessim.example/dessim.git/models/world"
)

func TestNewNamesTheParameterThatIsWrong(t *testing.T) {
	for field, spoil := range map[string]func(*packet.Model){
		"time_unit":                func(m *packet.Model) { m.UnitSeconds = 0 },
		"run.horizon":              func(m *packet.Model) { m.Horizon = math.NaN() },
		"traffic.routing":          func(m *packet.Model) { m.Routing = "olsr" },
		"mac.bitrate":              func(m *packet.Model) { m.MAC = packet.MAC{} },
		"traffic.flows":            func(m *packet.Model) { m.Flows = nil },
		"traffic.flows.1.to":       func(m *packet.Model) { m.Flows[0].To = 2 },
		"traffic.flows.1.interval": func(m *packet.Model) { m.Flows[0].Interval = 0 },
	} {
		m := packet.Model{UnitSeconds: 1, MAC: packet.DefaultMAC(), Flows: []packet.Flow{{To: 1, Bytes: 1, Interval: 1}}}
		spoil(&m)
		_, err := packet.New(world.New(&network.Network{Nodes: make([]network.Node, 2)}), m)
		if err == nil || !strings.HasPrefix(err.Error(), field+" ") {
			t.Errorf("got %v, want a mistake in %s", err, field)
		}
	}
}
