package products

import (
	"strconv"
	"strings"
	"unicode"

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
	return Notation{net, net.LinkIDs(), func(letter, id string) string { return letter + `_{\text{` + escapes.Replace(spelled(id)) + "}}" }, `\,`}
}

var escapes = strings.NewReplacer(
	`\`, `\textbackslash{}`, "^", `\textasciicircum{}`, "~", `\textasciitilde{}`,
	"#", `\#`, "$", `\$`, "%", `\%`, "&", `\&`, "_", `\_`, "{", `\{`, "}", `\}`,
	"<", `\textless{}`, ">", `\textgreater{}`, "|", `\textbar{}`,
)

// spelled writes as Go escapes whatever has no glyph, such as a control
// character or a line break, which would end math mode.
func spelled(id string) string {
	var b strings.Builder
	for _, r := range id {
		if unicode.IsGraphic(r) {
			b.WriteRune(r)
		} else {
			b.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		}
	}
	return b.String()
}

// Term writes the term's probability. Nodes that never fail are left out.
func (n Notation) Term(t Term) string {
	f := t.factors(n.net)
	var texts []string
	for _, v := range f.nodes {
		if n.net.Nodes[v].Law != nil {
			texts = append(texts, n.symbol("a", n.net.Nodes[v].ID))
		}
	}
	texts = append(append(texts, n.links("p", f.up)...), n.links("q", f.down)...)
	for _, off := range f.avoided {
		down := strings.Join(n.links("q", off.links), n.times)
		if node := n.net.Nodes[off.node]; node.Law != nil {
			a := n.symbol("a", node.ID)
			down = "[1 - " + a + " + " + a + n.times + down + "]"
		}
		texts = append(texts, down)
	}
	return strings.Join(texts, n.times)
}

func (n Notation) links(letter string, links []int) []string {
	symbols := make([]string, len(links))
	for i, l := range links {
		symbols[i] = n.symbol(letter, n.linkIDs[l])
	}
	return symbols
}
