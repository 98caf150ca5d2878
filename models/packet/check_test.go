package packet_test

import (
	"errors"
	"math"
	"testing"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/packet"
	"dessim.example/dessim.git/models/world"
)

func TestNewNamesTheFieldThatIsWrong(t *testing.T) {
	for field, spoil := range map[string]func(*packet.Model){
		"UnitSeconds":       func(m *packet.Model) { m.UnitSeconds = 0 },
		"Horizon":           func(m *packet.Model) { m.Horizon = math.NaN() },
		"Routing":           func(m *packet.Model) { m.Routing = "olsr" },
		"MAC.Bitrate":       func(m *packet.Model) { m.MAC = packet.MAC{} },
		"Flows":             func(m *packet.Model) { m.Flows = nil },
		"Flows[0].To":       func(m *packet.Model) { m.Flows[0].To = 2 },
		"Flows[0].Interval": func(m *packet.Model) { m.Flows[0].Interval = 0 },
	} {
		m := packet.Model{UnitSeconds: 1, MAC: packet.DefaultMAC(), Flows: []packet.Flow{{To: 1, Bytes: 1, Interval: 1}}}
		spoil(&m)
		_, err := packet.New(world.New(&network.Network{Nodes: make([]network.Node, 2)}), m)
		var wrong *packet.FieldError
		if !errors.As(err, &wrong) || wrong.Field != field {
			t.Errorf("got %v, want a mistake in %s", err, field)
		}
	}
}
