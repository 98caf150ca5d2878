package formats

import "maps"

// candidateStyles are the attributes that make a viewer draw a node, and a link,
// as not built: Graphviz's, and those of the simplestyle convention for GeoJSON.
var candidateStyles = map[string][2]map[string]string{
	"dot":     {{"style": "dashed"}, {"style": "dashed"}},
	"geojson": {{"marker-color": "#009e73", "marker-size": "small"}, {"stroke": "#009e73", "stroke-opacity": "0.5"}},
}

// styled returns a part's tags, with a style if they mark it as a candidate.
func styled(tags, style map[string]string) map[string]string {
	if style == nil || tags["candidate"] != "true" {
		return tags
	}
	all := maps.Clone(style)
	maps.Copy(all, tags)
	return all
}
