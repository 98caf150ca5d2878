package world

// components keeps the connected components and the terminals that work in
// each, by the method of Even and Shiloach: a lost link starts a search from
// each end, in turn, until they meet or one runs out. Only the smaller side of
// a split or a merger is renumbered.
type components struct {
	*service
	of    []int32 // each node's component
	all   []component
	spare []int32 // numbers that no component has
	// quorate counts the components with enough terminals.
	quorate int

	// seen marks a node with the number of the last search that met it.
	seen     []int64
	searches int64
	queues   [2][]int32
}

type component struct {
	tally
	nodes int32
}

func newComponents(s *service) *components {
	n := len(s.source)
	return &components{service: s, of: make([]int32, n), all: make([]component, n), seen: make([]int64, n)}
}

// build starts from single nodes, and adds the usable links.
func (c *components) build() {
	c.spare, c.quorate = c.spare[:0], 0
	for v := range int32(len(c.of)) {
		c.of[v], c.all[v] = v, component{nodes: 1}
		if c.w.holds[v] == 0 {
			c.credit(v, c.worth[v], 1)
		}
	}
	for i := range c.w.links {
		if l := &c.w.links[i]; l.state == 0 {
			c.linkChanged(l)
		}
	}
}

// credit adds some terminals to a component, or takes them from it.
func (c *components) credit(number int32, terminals tally, times int64) {
	t := &c.all[number].tally
	if t.count > 0 && t.meets(c.needed) {
		c.quorate--
	}
	t.add(terminals, times)
	if t.count > 0 && t.meets(c.needed) {
		c.quorate++
	}
}

func (c *components) nodeChanged(v int32) {
	if c.w.holds[v] > 0 {
		c.credit(c.of[v], c.worth[v], -1)
	} else {
		c.credit(c.of[v], c.worth[v], 1)
	}
}

func (c *components) linkChanged(l *edge) {
	a, b := l.a, l.b
	switch {
	case l.state != 0:
		if side := c.parted(a, b); side != nil {
			last := len(c.spare) - 1
			c.move(side, c.spare[last])
			c.spare = c.spare[:last]
		}
	case c.of[a] != c.of[b]:
		if c.all[c.of[a]].nodes > c.all[c.of[b]].nodes {
			a, b = b, a
		}
		c.spare = append(c.spare, c.of[a])
		c.move(c.members(a), c.of[b])
	}
}

// move takes some nodes of one component to another. All count as working,
// since a node's failure is told only after the loss of its links.
func (c *components) move(nodes []int32, to int32) {
	from, terminals := c.of[nodes[0]], tally{}
	for _, v := range nodes {
		c.of[v] = to
		terminals.add(c.worth[v], 1)
	}
	c.all[from].nodes -= int32(len(nodes))
	c.all[to].nodes += int32(len(nodes))
	c.credit(from, terminals, -1)
	c.credit(to, terminals, 1)
}

// members lists v's component.
func (c *components) members(v int32) []int32 {
	c.searches++
	queue := append(c.queues[0][:0], v)
	c.seen[v] = c.searches
	for head := 0; head < len(queue); head++ {
		for _, n := range c.w.neighbours(queue[head]) {
			if c.seen[n.Node] != c.searches && c.of[n.Node] == c.of[v] {
				c.seen[n.Node], queue = c.searches, append(queue, n.Node)
			}
		}
	}
	c.queues[0] = queue
	return queue
}

// parted returns the smaller of the components of a and b, or nil if they are one.
func (c *components) parted(a, b int32) []int32 {
	marks := [2]int64{c.searches + 1, c.searches + 2}
	c.searches += 2
	c.seen[a], c.seen[b] = marks[0], marks[1]
	c.queues = [2][]int32{append(c.queues[0][:0], a), append(c.queues[1][:0], b)}
	for head := 0; ; head++ {
		for side, mark := range marks {
			queue := &c.queues[side]
			if head == len(*queue) {
				return *queue
			}
			for _, n := range c.w.neighbours((*queue)[head]) {
				switch seen := c.seen[n.Node]; {
				case seen == mark || c.w.links[n.Link].state != 0:
				case seen == marks[1-side]:
					return nil
				default:
					c.seen[n.Node], *queue = mark, append(*queue, n.Node)
				}
			}
		}
	}
}

func (c *components) mostTerminals() (most int64) {
	for i := range c.all {
		most = max(most, c.all[i].count)
	}
	return most
}
