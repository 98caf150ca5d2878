package topology

// Scattered reports whether nodes are placed at random, once or in each replication.
func (s *Source) Scattered() bool { return s.table.Has("random_nodes") }

// RefuseKeys refuses a key of inline nodes and one of inline links, for a model
// that would read them but is not in use.
func (s *Source) RefuseKeys(reason, nodeKey, linkKey string) {
	for _, node := range s.table.Get("nodes").List() {
		node.Refuse(reason, nodeKey)
	}
	for _, link := range s.table.Get("links").List() {
		link.Refuse(reason, linkKey)
	}
}
