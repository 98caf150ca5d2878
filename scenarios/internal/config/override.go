package config

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Set returns the document with overrides, each KEY=VALUE, applied in order.
// VALUE is a TOML value or a bare word; an empty one removes the key. Setting a
// swept key also takes it out of the sweep.
func (d *Document) Set(assignments ...string) (_ *Document, err error) {
	for _, assignment := range assignments {
		d, err = d.override(assignment)
		if err != nil {
			return nil, err
		}
	}
	return d, nil
}

func (d *Document) override(assignment string) (*Document, error) {
	key, source, ok := strings.Cut(assignment, "=")
	key, source = strings.TrimSpace(key), strings.TrimSpace(source)
	at := place{file: d.name, flag: "--set " + assignment}
	if !utf8.ValidString(assignment) {
		return nil, at.error("the override is not UTF-8 text", "give the terminal a UTF-8 locale, or write the value in the scenario file")
	}
	if !ok || key == "" {
		return nil, at.error("an override needs a key and a value", "write KEY=VALUE, as in run.precision=0.05")
	}
	var value *node
	if source != "" {
		parsed, err := decode("value = "+source, at)
		switch {
		case err == nil && len(parsed.order) == 1:
			value = parsed.fields["value"]
		case strings.ContainsAny(source[:1], `[{"'`):
			return nil, at.error("the value is not valid TOML", "close its brackets and quote its text; the shell may have removed your quotes")
		default:
			value = &node{scalar: source, place: at}
		}
	}
	if axis, swept := strings.CutPrefix(key, "sweep."); swept {
		return d.withAxis(strings.Trim(axis, `"'`), value, at), nil
	}
	return d.withAxis(key, nil, at).with(key, value, at)
}

// With returns the document with a dotted key set to a number, string or bool.
func (d *Document) With(key string, value any) (*Document, error) {
	at := place{file: d.name, flag: fmt.Sprintf("with %s = %v", key, value)}
	return d.with(key, build(value, nil, at), at)
}

// Without returns the document without those of the dotted keys that it has.
func (d *Document) Without(keys ...string) *Document {
	for _, key := range keys {
		if less, err := d.with(key, nil, place{}); err == nil {
			d = less
		}
	}
	return d
}

func (d *Document) with(key string, value *node, at place) (*Document, error) {
	path := splitKey(key)
	if len(path) > maxDepth {
		return nil, at.error(fmt.Sprintf("the key is nested more than %d deep", maxDepth), "name a key of the scenario")
	}
	root, err := d.root.with(path, 0, value, at)
	if err != nil {
		return nil, err
	}
	changed := d.withRoot(root)
	if value != nil {
		changed.set = append(slices.Clip(d.set), value)
	}
	return changed, nil
}

// splitKey splits at the dots that stand outside quotes.
func splitKey(key string) []string {
	var path []string
	for s := (&scanner{rest: key}); ; {
		part, quoted := s.quoted()
		if !quoted {
			part = s.until(".")
		}
		path = append(path, part)
		if !s.accept(".") {
			return path
		}
	}
}

// with copies the nodes along path[depth:] and shares all others.
func (n *node) with(path []string, depth int, value *node, at place) (*node, error) {
	if depth == len(path) {
		return value, nil
	}
	key, parent := path[depth], strings.Join(path[:depth], ".")
	switch {
	case n == nil && value == nil:
		return nil, at.error("the scenario has no "+parent+" to remove a key from", "check the key's spelling")
	case n == nil:
		n = &node{fields: map[string]*node{}, place: at}
	case n.isPair() && parent != "" && strings.HasPrefix(parent, "network.links.") && !isPosition(key):
		n = &node{fields: map[string]*node{"from": n.items[0], "to": n.items[1]}, order: []string{"from", "to"}, place: n.place}
	}
	switch {
	case n.fields != nil:
		if n.fields[key] == nil && value == nil {
			return nil, at.error("the scenario has no "+strings.Join(path[:depth+1], ".")+" to remove", Suggest(key, n.order))
		}
		child, err := n.fields[key].with(path, depth+1, value, at)
		return n.withField(key, child), err
	case n.items != nil:
		i, used := n.entry(path[depth:])
		if i < 0 {
			return nil, at.error(fmt.Sprintf("%s has no entry %q", parent, key), fmt.Sprintf("give an entry's name or id, or its position from 1 to %d", len(n.items)))
		}
		child, err := n.items[i].with(path, depth+used, value, at)
		changed := &node{items: slices.Clone(n.items), place: n.place}
		changed.items[i] = child
		if child == nil {
			changed.items = slices.Delete(changed.items, i, i+1)
		}
		return changed, err
	}
	return nil, at.error(fmt.Sprintf("%s is a single value, with no %q inside it", parent, key), "set "+parent+" itself")
}

// withField returns a copy of a table with one field set, or removed if nil.
func (n *node) withField(key string, field *node) *node {
	changed := &node{fields: maps.Clone(n.fields), order: slices.Clone(n.order), place: n.place}
	if field == nil {
		delete(changed.fields, key)
		changed.order = slices.DeleteFunc(changed.order, func(k string) bool { return k == key })
		return changed
	}
	if n.fields[key] == nil {
		changed.order = append(changed.order, key)
	}
	changed.fields[key] = field
	return changed
}

// entry finds the array entry that the start of path names, and says how many
// of its parts the name took: an id such as 10.0.0.1 takes several.
func (n *node) entry(path []string) (index, used int) {
	for used = len(path); used > 0; used-- {
		name := strings.Join(path[:used], ".")
		if i := n.named(name); i >= 0 {
			return i, used
		}
	}
	if position, err := strconv.Atoi(path[0]); err == nil && position >= 1 && position <= len(n.items) {
		return position - 1, 1
	}
	return -1, 0
}

// named finds the entry with a name, an id or a link's identity: "from-to" as
// the pair was first written, with "#2", "#3" for its repeats.
func (n *node) named(name string) int {
	type pair struct {
		name  string
		count int
	}
	pairs := map[[2]string]pair{}
	for i, item := range n.items {
		identity := ""
		from, to := item.fields["from"], item.fields["to"]
		if item.isPair() {
			from, to = item.items[0], item.items[1]
		}
		if from != nil && to != nil {
			a, b := fmt.Sprint(from.scalar), fmt.Sprint(to.scalar)
			key := [2]string{min(a, b), max(a, b)}
			p := pair{cmp.Or(pairs[key].name, a+"-"+b), pairs[key].count + 1}
			pairs[key], identity = p, p.name
			if p.count > 1 {
				identity += "#" + strconv.Itoa(p.count)
			}
		}
		if own := cmp.Or(item.fields["name"], item.fields["id"]); own != nil {
			identity = fmt.Sprint(own.scalar)
		}
		if identity == name && name != "" {
			return i
		}
	}
	return -1
}

func (n *node) isPair() bool { return len(n.items) == 2 }

func isPosition(key string) bool {
	_, err := strconv.Atoi(key)
	return err == nil
}

// Find returns the value at a dotted key, which may be absent.
func (v Value) Find(key string) Value {
	for path := splitKey(key); len(path) > 0; {
		next, used := v.Get(path[0]), 1
		if v.IsList() {
			var i int
			i, used = v.n.entry(path)
			if i < 0 {
				return next
			}
			next = v.child(strconv.Itoa(i+1), v.n.items[i], v.shape.Item())
		}
		v, path = next, path[used:]
	}
	return v
}
