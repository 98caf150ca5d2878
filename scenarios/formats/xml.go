package formats

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"strings"
)

// An element is an XML element, without its namespace.
type element struct {
	name       string
	line       int
	attrs      []xml.Attr
	text       []byte
	keepsSpace bool
	parent     *element
	children   []*element
}

func (e *element) attr(name string) string {
	for _, a := range e.attrs {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// find returns the first descendant of that name, or nil.
func (e *element) find(name string) *element {
	for _, c := range e.children {
		if c.name == name {
			return c
		}
		if found := c.find(name); found != nil {
			return found
		}
	}
	return nil
}

// textOf returns the text of the first descendant of that name.
func (e *element) textOf(name string) string {
	if c := e.find(name); c != nil {
		return c.value()
	}
	return ""
}

// value returns the element's text, without padding unless xml:space keeps it.
func (e *element) value() string {
	if e.keepsSpace {
		return string(e.text)
	}
	return strings.TrimSpace(string(e.text))
}

// An xmlDialect is shown each element once it is complete. An element that
// it has used is not added to its parent, so the document is never in memory.
type xmlDialect func(e *element) (used bool, err error)

func readXML(b *builder, data []byte) error {
	d := xml.NewDecoder(bytes.NewReader(data))
	d.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil } // decoded already
	var visit xmlDialect
	var open *element
	for depth := 0; ; {
		line, _ := d.InputPos()
		token, err := d.Token()
		if errors.Is(err, io.EOF) && visit != nil {
			return nil
		}
		if err != nil {
			return b.xmlError(d, err)
		}
		switch t := token.(type) {
		case xml.StartElement:
			open = &element{name: t.Name.Local, line: line, attrs: t.Attr, parent: open}
			open.keepsSpace = open.attr("space") == "preserve"
			if len(t.Attr) > maxAttributes {
				return b.overLimit(line, maxAttributes, "attributes of one element")
			}
			depth++
			if depth > maxDepth {
				return b.tooDeep(line)
			}
			if depth == 1 {
				visit, err = b.dialect(open)
				if err != nil {
					return err
				}
			}
		case xml.CharData:
			if open != nil && (open.keepsSpace || len(open.text) > 0 || len(bytes.TrimSpace(t)) > 0) {
				open.text = append(open.text, t...)
			}
		case xml.EndElement:
			used, err := visit(open)
			if err != nil {
				return err
			}
			if !used && open.parent != nil {
				open.parent.children = append(open.parent.children, open)
			}
			open = open.parent
			depth--
		}
	}
}

func (b *builder) dialect(root *element) (xmlDialect, error) {
	switch {
	case b.report.Format != "":
		return nil, b.errorf(root.line, "keep one network in a file", "a second XML document begins here")
	case root.name == "graphml":
		return newGraphML(b).visit, nil
	case root.name == "gexf":
		return newGEXF(b).visit, nil
	case foreignXML[root.name].name != "":
		return nil, b.refuseForeign(root.line, foreignXML[root.name])
	case root.name == "network":
		b.report.Format, b.fromEitherEnd = "sndlib-xml", true
		return b.visitSNDlib, nil
	}
	return nil, b.errorf(root.line, "export the network as GraphML", "XML that begins with %s is not GraphML, GEXF or SNDlib", quote("<"+root.name+">"))
}

func (b *builder) xmlError(d *xml.Decoder, err error) error {
	line, _ := d.InputPos()
	problem := err.Error()
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		problem = syntax.Msg
	}
	return b.errorf(line, "mend it there, or export the file again", "the XML is malformed: %.200s", problem)
}

var edgeTypes = map[string]direction{"directed": arc, "undirected": twoWay, "mutual": twoWay}

// withDefaults adds the defaults of the attributes that are not stated.
func withDefaults(stated, defaults []attr) []attr {
	if len(defaults) == 0 {
		return stated
	}
	given := make(map[string]bool, len(stated))
	for _, a := range stated {
		given[a.key] = true
	}
	for _, a := range defaults {
		if !given[a.key] {
			stated = append(stated, a)
		}
	}
	return stated
}

// settleGroups takes the elements that hold other nodes.
func (b *builder) settleGroups(groups []*element, attributes func(*element) []attr) error {
	for _, e := range groups {
		if err := b.group(e.line, e.attr("id"), attributes(e)); err != nil {
			return err
		}
	}
	return nil
}
