package topology

// Gateways returns them before the terminals have been read.
func (s *Source) Gateways() []int {
	if s.table.Has("gateways") {
		return s.Nodes(s.table.Get("gateways"))
	}
	return s.net.Gateways
}

// Excluded reports whether network.exclude took out the node with this id.
func (s *Source) Excluded(id string) bool { return s.excluded[id] }

// Offline reports whether the network's file has a node of this name that was dropped as offline.
func (s *Source) Offline(name string) bool { return s.isOffline(name) }
