package topology

import (
	"maps"
	"slices"
	"strings"

	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
)

func (s *Source) readNodes(t config.Value) {
	list := t.Get("nodes").List()
	s.Room(t.Get("nodes"), len(list), 0)
	s.declared = make(map[string]bool, len(list))
	for _, v := range list {
		if t.Err() != nil {
			return
		}
		if !v.IsTable() {
			s.listed(v)
			continue
		}
		v.Keys()
		i := s.listed(v.Need("id"))
		s.remember(world.Node(i), v)
		n := &s.net.Nodes[i]
		n.Tags = withTags(n.Tags, v)
		if v.Has("weight") {
			n.Weight = v.Get("weight").NonNegative()
		}
		s.readPosition(v, n)
		s.readGatewayTag(v.Get("tags"), i)
		if v.Get("new").Bool() && i < s.fileNodes {
			v.Get("new").Invalid("is said of a node that the file has", "remove it to amend the file's "+n.ID+", or choose another id")
		}
	}
	s.labels = nil // the list may have added some
}

// listed returns the node that an entry of network.nodes describes. It may
// name one of the file's by its label.
func (s *Source) listed(id config.Value) (node int) {
	if s.fileNodes > 0 {
		node = s.end(id)
	} else {
		node = s.addNode(id.ID())
	}
	s.declared[s.net.Nodes[node].ID] = true
	return node
}

func (s *Source) remember(part world.Part, v config.Value) {
	if earlier, twice := s.records[part]; twice {
		v.Fail(s.Name(part)+" is listed twice, first as "+earlier.Path(), "join the two entries, or give each its own id")
	}
	s.records[part] = v
}

// withTags returns the tags with a record's added. Parts may share their
// tags, so they are copied first.
func withTags(tags map[string]string, record config.Value) map[string]string {
	if !record.Has("tags", "label") {
		return tags
	}
	all := map[string]string{}
	maps.Copy(all, tags)
	for _, key := range record.Get("tags").Names() {
		all[key] = record.Get("tags").Get(key).Word()
	}
	if record.Has("label") {
		all["label"] = record.Get("label").ID()
	}
	return all
}

// readGatewayTag lets the tag is_gateway make a default gateway, or unmake one.
func (s *Source) readGatewayTag(tags config.Value, node int) {
	for _, name := range tags.Names() {
		if !strings.EqualFold(name, "is_gateway") {
			continue
		}
		gateways := slices.DeleteFunc(slices.Clone(s.net.Gateways), func(v int) bool { return v == node })
		if slices.Contains([]string{"true", "yes", "y", "1"}, strings.ToLower(tags.Get(name).Word())) {
			gateways = append(gateways, node)
		}
		s.net.Gateways = gateways
	}
}

func (s *Source) readLinks(t config.Value) {
	list := t.Get("links").List()
	if len(list) == 0 || !s.Room(t.Get("links"), 0, len(list)) {
		return
	}
	// An entry with the id of one of these links amends it.
	known := map[string]int{}
	if slices.ContainsFunc(list, func(v config.Value) bool { return v.Has("id") }) {
		for i, id := range s.net.LinkIDs() {
			known[id] = i
		}
	}
	for _, v := range list {
		if t.Err() != nil {
			return
		}
		if v.IsTable() {
			s.readLink(v.Keys(), known)
		} else {
			ends := v.Tuple("[from, to]")
			s.join(v, ends[0], ends[1])
		}
	}
	if s.Room(t.Get("links"), 0, 0) && s.fileLinks > 0 {
		s.noteParallels()
	}
}

// noteParallels points out a listed link that doubles one of the file's,
// since its author may have meant to amend that one.
func (s *Source) noteParallels() {
	added := map[[2]int32]bool{}
	for _, l := range s.net.Links[s.fileLinks:] {
		added[pair(l.From, l.To)] = added[pair(l.From, l.To)] || l.ID == ""
	}
	for i, l := range s.net.Links[:s.fileLinks] {
		if added[pair(l.From, l.To)] {
			id := s.net.LinkIDs()[i]
			s.p.Note("network.links adds a link in parallel with the file's %s. To amend that one instead, write id = %q.", id, id)
			return
		}
	}
}

func (s *Source) readLink(v config.Value, known map[string]int) {
	id := v.Get("id").ID()
	i, amends := known[id]
	if !amends && id != "" && !v.Has("from", "to") {
		v.Get("id").Invalid("is not a link to amend", "give from and to for a new link, or "+config.Suggest(id, s.net.LinkIDs()))
		return
	}
	if amends {
		ends := []int32{s.net.Links[i].From, s.net.Links[i].To}
		for _, end := range []string{"from", "to"} {
			if !v.Has(end) {
				continue
			}
			if k := slices.Index(ends, int32(s.Node(v.Get(end)))); k >= 0 {
				ends = slices.Delete(ends, k, k+1)
			} else {
				v.Get(end).Invalid("is not an end of the link that already has the id "+id, "leave the ends out to amend that link, or choose another id")
			}
		}
	} else {
		i = s.join(v, v.Need("from"), v.Need("to"))
		if id != "" {
			s.net.Links[i].ID, known[id] = id, i
		}
	}
	s.remember(world.Link(i), v)
	l := &s.net.Links[i]
	l.Tags = withTags(l.Tags, v)
	if v.Has("capacity") {
		l.Capacity = v.Get("capacity").Positive()
	}
}

// join adds a link, and those of its ends that are new.
func (s *Source) join(link, from, to config.Value) int {
	a, b := s.end(from), s.end(to)
	if a == b {
		link.Invalid("joins a node to itself", "remove it: such a link connects nothing")
	}
	return s.AddLink(a, b)
}

func (s *Source) end(v config.Value) int {
	name := v.ID()
	if _, known := s.byID(name); known || len(s.byLabel(name)) > 0 {
		return s.Node(v)
	}
	if s.Report != nil {
		s.strangers = append(s.strangers, len(s.net.Nodes))
	}
	return s.addNode(name)
}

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
