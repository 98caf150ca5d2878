package study

import (
	"context"

	"dessim.example/dessim.git/sim"
)

// Aside returns a remark that takes work to make and bears on no sample. Of a
// study's shards only the one with the first block makes it, and the merge reads
// it from the store. The context is that of a Design.
func Aside(ctx context.Context, name string, remark func() string) string {
	o, _ := ctx.Value(optionsKey{}).(*Options)
	if o == nil || o.Store == nil {
		return remark()
	}
	if o.Share != nil && !o.Share(sim.Block{Count: 1}) {
		return ""
	}
	const made = "remark: " // which tells an empty one from none
	if data, ok := o.Store.Get("aside/" + name); ok && len(data) >= len(made) {
		return string(data[len(made):])
	}
	text := remark()
	if ctx.Err() == nil && !o.StoredOnly {
		_ = o.Store.Put("aside/"+name, []byte(made+text)) // if it is lost, it is made again
	}
	return text
}
