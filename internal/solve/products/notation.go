package products

import (
	"strings"

	"dessim.example/dessim.git/models/network"
)

// A Notation writes the terms of one network. A link works with probability p
// and is down with q = 1 − p; a node works with probability a.
type Notation struct {
	net     *network.Network
	linkIDs []string
	symbol  func(letter, id string) string
	times   string
}

// Text writes terms as in p(1-2) q(2-3).
func Text(net *network.Network) Notation {
	return Notation{net, net.LinkIDs(), func(letter, id string) string { return letter + "(" + id + ")" }, " "}
}

// LaTeX writes terms for math mode, with amsmath's \text.
func LaTeX(net *network.Network) Notation {
	return Notation{net, net.LinkIDs(), func(letter, id string) string { return letter + `_{\text{` + escapes.Replace(id) + "}}" }, `\,`}
}

var escapes = strings.NewReplacer(
	`\`, `\textbackslash{}`, "^", `\textasciicircum{}`, "~", `\textasciitilde{}`,
	"#", `\#`, "$", `\$`, "%", `\%`, "&", `\&`, "_", `\_`, "{", `\{`, "}", `\}`,
)

// Term writes the term's probability. Nodes that never fail are left out.
func (n Notation) Term(t Term) string {
	f := t.Factors(n.net)
	var factors []string
	for _, v := range f.Nodes {
		if n.net.Nodes[v].Law != nil {
			factors = append(factors, n.symbol("a", n.net.Nodes[v].ID))
		}
	}
	factors = append(append(factors, n.links("p", f.Up)...), n.links("q", f.Down)...)
	for _, avoided := range f.Avoided {
		down := strings.Join(n.links("q", avoided.Links), n.times)
		if node := n.net.Nodes[avoided.Node]; node.Law != nil {
			a := n.symbol("a", node.ID)
			down = "[1 - " + a + " + " + a + n.times + down + "]"
		}
		factors = append(factors, down)
	}
	return strings.Join(factors, n.times)
}

func (n Notation) links(letter string, links []int) []string {
	symbols := make([]string, len(links))
	for i, l := range links {
		symbols[i] = n.symbol(letter, n.linkIDs[l])
	}
	return symbols
}
