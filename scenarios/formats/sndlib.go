package formats

import (
	"slices"
	"strings"
)

// readSNDlib reads the native format: sections in round brackets, with a
// record on each line.
func readSNDlib(b *builder, data []byte) error {
	b.report.Format, b.fromEitherEnd = "sndlib", true
	words := wordScanner{rest: string(data), brackets: "()", line: 1}
	var section word
	var fields []string
	depth := 0
	for w := words.next(); !w.isEnd(); {
		line, opening := w.line, depth
		for fields = fields[:0]; !w.isEnd() && w.line == line; w = words.next() {
			fields = append(fields, w.text)
			if w.is("(") {
				depth++
			} else if w.is(")") {
				depth--
			}
		}
		switch {
		case strings.HasPrefix(fields[0], "?"):
			depth = opening
		case opening == 0 && (len(fields) < 2 || fields[1] != "(" || depth+len(fields) != 3):
			return b.errorf(line, "write NODES (, LINKS ( or DEMANDS ( on a line of its own", "a section should begin here")
		case opening == 0:
			section = word{text: strings.ToUpper(fields[0]), line: line}
		case depth < 0:
			return b.errorf(line, "match the brackets", "a bracket closes that was never opened")
		case len(fields) > 1 || depth > 0:
			if depth == 0 {
				fields = fields[:len(fields)-1] // the section's own bracket
			}
			if err := b.sndlibRecord(line, section.text, fields); err != nil {
				return err
			}
		}
	}
	if depth > 0 {
		return b.errorf(section.line, "look for a missing ), or export the file again", "the section %s is never closed", quote(section.text))
	}
	return nil
}

func (b *builder) sndlibRecord(line int, section string, f []string) error {
	pair := len(f) >= 5 && f[1] == "(" && f[4] == ")"
	switch section {
	case "NODES":
		if len(f) == 1 {
			return b.node(line, f[0], nil)
		}
		if pair && len(f) == 5 {
			return b.node(line, f[0], []attr{{"lon", strings.TrimSuffix(f[2], ",")}, {"lat", f[3]}})
		}
		return b.errorf(line, "write NAME ( LONGITUDE LATITUDE )", "this is not a node")
	case "LINKS":
		if !pair || len(f) != 5 && (len(f) < 11 || len(f)%2 == 0 || f[9] != "(" || f[len(f)-1] != ")") {
			return b.errorf(line, "write NAME ( SOURCE TARGET ), four numbers, and the modules in brackets", "this is not a link")
		}
		var l sndlibLink
		if len(f) > 5 {
			l.numbers = [4]string(f[5:9])
			for module := range slices.Chunk(f[10:len(f)-1], 2) {
				l.addModule(module[0], module[1])
			}
		}
		return b.link(linkRecord{line: line, id: f[0], from: f[2], to: f[3], attrs: l.attrs()})
	case "DEMANDS":
		if !pair || len(f) != 8 {
			return b.errorf(line, "write NAME ( SOURCE TARGET ) ROUTING_UNIT VALUE MAX_PATH_LENGTH", "this is not a demand")
		}
		return b.sndlibDemand(line, f[2], f[3], f[6], f[7])
	case "ADMISSIBLE_PATHS":
		if len(f) > 1 {
			b.drop(line, admissiblePaths)
		}
	case "META":
	default:
		return b.errorf(line, "correct its name", "the section %s is not one of a network's", quote(section))
	}
	return nil
}

const admissiblePaths = "restrictions on the paths of demands, which are not modelled"

func (b *builder) sndlibDemand(line int, from, to, amount, maxLength string) error {
	if maxLength != "" && maxLength != "UNLIMITED" {
		b.drop(line, admissiblePaths)
	}
	return b.demand(line, from, to, amount)
}

// An sndlibLink has a capacity that is installed, and modules that could be.
type sndlibLink struct {
	numbers           [4]string
	capacities, costs []string
}

func (l *sndlibLink) addModule(capacity, cost string) {
	l.capacities, l.costs = append(l.capacities, tidy(capacity)), append(l.costs, tidy(cost))
}

// attrs leaves out zeros, which only the native format has to write.
func (l *sndlibLink) attrs() []attr {
	attrs := []attr{{"module_capacity", strings.Join(l.capacities, ", ")}, {"module_cost", strings.Join(l.costs, ", ")}}
	for i, key := range []string{"capacity", "capacity_cost", "routing_cost", "setup_cost"} {
		if value := tidy(l.numbers[i]); value != "0" {
			attrs = append(attrs, attr{key, value})
		}
	}
	return attrs
}

// visitSNDlib is the [xmlDialect] of SNDlib.
func (b *builder) visitSNDlib(e *element) (used bool, err error) {
	if e.parent == nil {
		return false, nil
	}
	switch e.parent.name + "/" + e.name {
	case "nodes/node":
		x, y := "lon", "lat"
		if e.parent.attr("coordinatesType") == "pixel" {
			x, y = "x", "y"
			b.note(e.line, "pixel coordinates read as metres")
		}
		return true, b.node(e.line, e.attr("id"), []attr{{x, e.textOf("x")}, {y, e.textOf("y")}})
	case "links/link":
		l := sndlibLink{numbers: [4]string{2: e.textOf("routingCost"), 3: e.textOf("setupCost")}}
		if installed := e.find("preInstalledModule"); installed != nil {
			l.numbers[0], l.numbers[1] = installed.textOf("capacity"), installed.textOf("cost")
		}
		if modules := e.find("additionalModules"); modules != nil {
			for _, m := range modules.children {
				l.addModule(m.textOf("capacity"), m.textOf("cost"))
			}
		}
		return true, b.link(linkRecord{line: e.line, id: e.attr("id"), from: e.textOf("source"), to: e.textOf("target"), attrs: l.attrs()})
	case "demands/demand":
		if e.find("admissiblePath") != nil {
			b.drop(e.line, admissiblePaths)
		}
		return true, b.sndlibDemand(e.line, e.textOf("source"), e.textOf("target"), e.textOf("demandValue"), e.textOf("maxPathLength"))
	}
	return false, nil
}
