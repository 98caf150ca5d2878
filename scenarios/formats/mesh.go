package formats

import (
	"cmp"
	"strconv"
	"strings"
)

// netJSONCollection reads a NetJSON NetworkCollection of one graph. OLSRv2
// writes one for each family of addresses, which show the same routers.
func (b *builder) netJSONCollection(list jsonValue) error {
	members, err := b.members(list)
	if err != nil {
		return err
	}
	var graphs []jsonValue
	most, best, twins := -1, 0, true
	for i := range len(members) {
		member := members[strconv.Itoa(i)]
		if !member.is("{") {
			return b.errorf(member.line, "write it as an object with named fields", "this is not a NetworkGraph")
		}
		top, err := b.members(member)
		if err != nil {
			return err
		}
		if len(members) > 1 && top["type"].scalar() != "NetworkGraph" {
			b.drop(member.line, "members of the collection that are not graphs")
			continue
		}
		links := top["links"].count()
		if links > most {
			most, best = links, len(graphs)
		}
		graphs, twins = append(graphs, member), twins && isOLSRv2(top)
	}
	if len(graphs) == 2 && twins {
		b.drop(graphs[1-best].line, "graphs of OLSRv2's other family of addresses, which have no more links")
	} else if len(graphs) != 1 {
		return b.errorf(list.line, "keep one NetworkGraph in a file", "the collection holds %d graphs", len(graphs))
	}
	return b.jsonDocument(graphs[best])
}

func isOLSRv2(graph map[string]jsonValue) bool {
	return strings.EqualFold(graph["protocol"].scalar(), "olsrv2")
}

// isSubnet recognises OLSRv2's record of a network that a router announces, or of the link to it.
func isSubnet(o object) bool {
	properties, _ := o["properties"].(object)
	return properties["type"] == "lan" || properties["type"] == "attached"
}

// netJSON reads a NetworkGraph, as routing daemons and netdiff write it.
func (b *builder) netJSON(nodes, links jsonValue, olsrv2 bool) error {
	b.report.Format, b.repeats, b.implicitEnds = "netjson", mergeAll, true
	subnets := map[string]bool{}
	owners := map[string]string{} // of local addresses; "" if several nodes claim one
	err := b.each(nodes, "node", bareNode, func(line int, o object) error {
		id := nameOf(pull(o, "id"))
		if olsrv2 && isSubnet(o) {
			subnets[id] = true
			b.drop(line, "subnets")
			return nil
		}
		addresses, _ := o["local_addresses"].([]any)
		for _, a := range addresses {
			address := textOf(a)
			if owner, claimed := owners[address]; claimed && owner != id {
				owners[address] = ""
			} else {
				owners[address] = id
			}
		}
		return b.node(line, id, flatten(nil, "", o))
	})
	if err != nil {
		return err
	}
	return b.each(links, "link", bareLink, func(line int, o object) error {
		ends := [2]string{nameOf(pull(o, "source")), nameOf(pull(o, "target"))}
		if olsrv2 && isSubnet(o) || subnets[ends[0]] || subnets[ends[1]] {
			b.drop(line, "links to subnets")
			return nil
		}
		if brokenCost(textOf(o["cost"]), olsrv2) || strings.EqualFold(textOf(o["cost_text"]), "INFINITE") {
			b.drop(line, brokenLinks)
			return nil
		}
		for i, end := range ends {
			if _, isNode := b.index[end]; isNode {
				continue
			}
			switch owner, claimed := owners[end]; {
			case !claimed:
				b.note(line, "nodes added because a link ends at them, though they are not listed")
			case owner == "":
				return b.errorf(line, "name the node by its id", "a link ends at %s, which is a local address of several nodes", quote(end))
			default:
				ends[i] = owner
			}
		}
		return b.link(linkRecord{line, nameOf(pull(o, "id")), ends[0], ends[1], unstated, flatten(nil, "", o)})
	})
}

const brokenLinks = "links that the routing daemon marks as broken"

// brokenCost recognises OLSR's marks of a broken link, and netdiff's, which
// is OLSR's divided by 1024. Other large costs are ordinary, and so are
// these two under OLSRv2, which leaves its broken links out.
func brokenCost(cost string, olsrv2 bool) bool {
	v, _ := strconv.ParseFloat(cost, 64)
	return !olsrv2 && (v == 4194304 || v == 4096) || strings.EqualFold(cost, "INFINITE") || cost == "inf"
}

// isMeshviewer looks at the first node.
func isMeshviewer(nodes jsonValue) bool {
	first := nodes.first()
	return dig(first, "node_id") != nil && dig(first, "id") == nil
}

// meshviewer reads the meshviewer.json of Freifunk maps, which has a record
// for each pair of interfaces.
func (b *builder) meshviewer(nodes, links jsonValue) error {
	b.report.Format, b.report.Offline = "meshviewer", map[string]string{}
	err := b.each(nodes, "node", bareNode, func(line int, o object) error {
		id := nameOf(pull(o, "node_id"))
		if online, stated := truth(textOf(o["is_online"])); stated && !online && !b.options.KeepOffline {
			b.report.Offline[id] = textOf(o["hostname"])
			b.drop(line, `offline nodes (offline = "keep" keeps them)`)
			return nil
		}
		if o["weight"] == nil {
			o["weight"] = o["clients"]
		}
		return b.node(line, id, flatten(nil, "", o))
	})
	if err != nil {
		return err
	}
	b.findUplinks()
	return b.each(links, "link", bareLink, func(line int, o object) error {
		from, to := nameOf(pull(o, "source")), nameOf(pull(o, "target"))
		for _, end := range []string{from, to} {
			if _, listed := b.index[end]; listed || end == "" {
				continue
			}
			if _, offline := b.report.Offline[end]; offline {
				b.drop(line, "links to offline nodes")
			} else {
				b.drop(line, "links to nodes that are not listed")
			}
			return nil
		}
		return b.link(linkRecord{line: line, from: from, to: to, direction: twoWay, attrs: flatten(nil, "", o)})
	})
}

// findUplinks resolves the gateway that each node names. Some maps give its
// MAC address, of which the id is the digits.
func (b *builder) findUplinks() {
	b.report.Uplinks = map[int]int{}
	for v, n := range b.net.Nodes {
		name := cmp.Or(n.Tags["gateway"], n.Tags["gateway6"])
		gateway, listed := b.index[name]
		if !listed {
			gateway, listed = b.index[strings.ReplaceAll(name, ":", "")]
		}
		if listed && int(gateway) != v {
			b.report.Uplinks[v] = int(gateway)
		}
	}
}
