package formats

import (
	"cmp"
	"slices"
	"strings"

	"dessim.example/dessim.git/internal/text/table"
)

// cableColumns returns the devices' columns in NetBox's list of cables, as it
// is imported or exported. They win over its columns of sites.
func cableColumns(plain []string) (columns []int, isCables bool) {
	if !slices.ContainsFunc(plain, func(name string) bool {
		return name == "sideadevice" || name == "sidebdevice" || strings.HasPrefix(name, "terminationa")
	}) {
		return nil, false
	}
	return table.PairIn(plain, [][2]string{{"sideadevice", "sidebdevice"}, {"devicea", "deviceb"}, {"sidea", "sideb"}}), true
}

// cables adds NetBox's cables. Each is a thing of its own, whichever end is A.
type cables struct {
	*builder
	sites map[string]string // of each device
}

func newCables(b *builder) *cables {
	b.report.Format, b.repeats, b.implicitEnds, b.fromEitherEnd = "netbox", mergeEqual, true, false
	return &cables{b, map[string]string{}}
}

// add takes a cable with, for each end, the kind of its port and its site.
func (c *cables) add(l linkRecord, ports, sites [2]string) error {
	kinds := strings.ToLower(ports[0] + " " + ports[1])
	if strings.Contains(kinds, "power") || strings.Contains(kinds, "console") || slices.ContainsFunc(l.attrs, isPowerType) {
		c.drop(l.line, "power and console cables")
		return nil
	}
	if strings.Contains(kinds, "front") || strings.Contains(kinds, "rear") {
		c.note(l.line, "cables to patch panels, which are read as nodes that join all their cables")
	}
	for i, device := range []string{l.from, l.to} {
		earlier := c.sites[device]
		if earlier != "" && sites[i] != "" && earlier != sites[i] {
			return c.errorf(l.line, "rename one of them", "there are devices named %s at both %s and %s", quote(device), quote(earlier), quote(sites[i]))
		}
		c.sites[device] = cmp.Or(earlier, sites[i])
	}
	l.direction = twoWay
	return c.link(l)
}

func isPowerType(a attr) bool {
	return strings.EqualFold(a.key, "type") && strings.EqualFold(a.value, "power")
}

// rows returns what adds the cable in a row of the table.
func (c *cables) rows(t *table.Table) func(table.Row, linkRecord) error {
	column := func(names ...string) int { return table.Column(t.Names, names...) }
	ports := [2]int{column("sideatype", "terminationatype"), column("sidebtype", "terminationbtype")}
	sites := [2]int{column("sideasite", "sitea"), column("sidebsite", "siteb")}
	return func(row table.Row, l linkRecord) error {
		return c.add(l, [2]string{row.Cell(ports[0]), row.Cell(ports[1])}, [2]string{row.Cell(sites[0]), row.Cell(sites[1])})
	}
}

// fromAPI adds a cable as NetBox's REST API returns it. A circuit is a node between its two cables.
func (c *cables) fromAPI(line int, o object) error {
	var ends, ports [2]string
	for i, key := range []string{"a_terminations", "b_terminations"} {
		terminations, _ := pull(o, key).([]any)
		for _, t := range terminations {
			port := dig(t, "object")
			end := cmp.Or(textOf(dig(port, "device", "name")), textOf(dig(port, "device", "display")), textOf(dig(port, "circuit", "cid")), textOf(dig(port, "display")))
			if ends[i] != "" && ends[i] != end {
				return c.errorf(line, "list a link for each pair of devices", "one end of this cable is at both %s and %s", quote(ends[i]), quote(end))
			}
			ends[i], ports[i] = end, textOf(dig(t, "object_type"))
		}
	}
	if ends[0] == "" || ends[1] == "" {
		c.drop(line, "cables with a loose end")
		return nil
	}
	for key, value := range o {
		if choice := dig(value, "value"); choice != nil {
			o[key] = choice
		}
	}
	return c.add(linkRecord{line: line, id: nameOf(pull(o, "id")), from: ends[0], to: ends[1], attrs: flatten(nil, "", o)}, ports, [2]string{})
}
