package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/scenarios"
	"dessim.example/dessim.git/scenarios/formats"
	"dessim.example/dessim.git/scenarios/result"
)

func init() { commands = append(commands, convertCommand) }

// formatOf names the formats by their extensions, and as --to takes them.
var formatOf = map[string]string{
	"graphml": "graphml", "xml": "graphml", "json": "node-link", "node-link": "node-link", "geojson": "geojson",
	"dot": "dot", "gv": "dot", "csv": "csv", "node-csv": "node-csv",
	"tcl": "ns-2", "ns_movements": "ns-2", "ns-2": "ns-2",
}

type convertFlags struct {
	network     networkFlags
	scenario    scenarioFlags
	to, results string
}

func convertCommand() *cobra.Command {
	var flags convertFlags
	cmd := &cobra.Command{
		Use:   "convert IN OUT",
		Short: "Write a network in another format",
		Long: "Write the network of IN, a network file or a scenario, to OUT, or to standard output for -.\n" +
			"OUT ends in .graphml, .json (node-link), .csv, .dot or .geojson, and then perhaps in .gz.\n" +
			"A CSV list of links comes with a list of nodes, NAME.nodes.csv, if they have more than names.\n" +
			"For GeoJSON, a scenario that measures each node or link is run, and the map carries the results.\n" +
			"A plan's candidates are marked, and in GeoJSON ranked.\n" +
			"An OUT that ends in .tcl gets the ns-2 movement of a scenario or a trace, as from dessim movement.",
		Example: "  dessim convert meshviewer.json mesh.graphml\n  dessim convert mesh.toml map.geojson",
		Args:    cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, arguments []string) error {
			return flags.convert(cmd, arguments[0], arguments[1])
		},
	}
	flags.network.add(cmd)
	flags.scenario.add(cmd)
	cmd.Flags().StringVar(&flags.to, "to", "", "the `FORMAT`, whatever OUT is called: graphml, node-link, csv, node-csv, dot, geojson or ns-2")
	cmd.Flags().StringVar(&flags.results, "results", "", "add the rows for nodes and links from a results `FILE` of dessim run or plan --format json")
	return cmd
}

func (f *convertFlags) convert(cmd *cobra.Command, in, out string) error {
	plain := strings.TrimSuffix(out, ".gz")
	format := formatOf[strings.ToLower(cmp.Or(f.to, strings.TrimPrefix(filepath.Ext(plain), ".")))]
	if format == "" {
		return usageError("%q names no format that is written; end OUT in .graphml, .json, .csv, .dot, .geojson or .tcl, or give one of these as --to", cmp.Or(f.to, out))
	}
	if format == "ns-2" {
		if f.results != "" || f.network.NodeFile != "" || f.network.Parallel != "" {
			return usageError("--results, --node-file and --parallel mean nothing for movement; leave them out")
		}
		return writeMovement(cmd, &f.scenario, in, out)
	}
	f.network.Overrides = f.scenario.overrides(cmd)
	source, err := open(cmd, in, f.network.SourceOptions)
	if err != nil {
		return err
	}
	doc, err := f.resultsFor(cmd, source, format)
	if err != nil {
		return err
	}
	var losses []string
	n, err := unlessInterrupted(cmd, func() (n *network.Network, err error) {
		n, losses, err = source.Export(doc)
		return n, err
	})
	if err != nil {
		return err
	}
	files := []outputFile{{out, format}}
	if format == "csv" && needsNodeList(n) {
		nodes := strings.TrimSuffix(plain, filepath.Ext(plain)) + ".nodes.csv" + out[len(plain):]
		if out == "-" {
			losses = append(losses, "a list of links says nothing of the nodes; --to node-csv lists them")
		} else {
			files, losses = append(files, outputFile{nodes, "node-csv"}), append(losses, "the nodes are in "+nodes+"; read it with node_file or --node-file")
		}
	}
	g := guard{inputs: append(source.Files(), f.results)}
	for _, file := range files {
		if err := g.reserveData(file.name); err != nil {
			return err
		}
	}
	for _, file := range files {
		lost, err := file.write(cmd, n)
		if err != nil {
			return err
		}
		losses = append(losses, lost...)
	}
	warn(cmd, slices.Concat(source.Notes(), losses))
	return nil
}

// resultsFor returns the results that go into the file, or nil.
func (f *convertFlags) resultsFor(cmd *cobra.Command, source *scenarios.Source, format string) (*result.Document, error) {
	if f.results != "" {
		return readResults(f.results)
	}
	if format != "geojson" || !source.Network.Geographic {
		return nil, nil
	}
	doc, err := f.partResults(cmd, source)
	if err != nil {
		return nil, err
	}
	options, finish := f.scenario.options(cmd, "candidates")
	plan, err := source.RankCandidates(cmd.Context(), options)
	finish()
	if mistake, ok := errors.AsType[*scenarios.Error](err); ok {
		warn(cmd, []string{"the candidates are not ranked: " + mistake.Error()})
		return doc, nil
	}
	if plan != nil {
		doc = cmp.Or(doc, &result.Document{Network: result.Network{Nodes: len(source.Network.Nodes)}})
		doc.Plan = plan
	}
	return doc, err
}

func (f *convertFlags) partResults(cmd *cobra.Command, source *scenarios.Source) (*result.Document, error) {
	if !source.MeasuresParts() {
		return nil, nil
	}
	if source.Scenario.Points() > 1 {
		return nil, usageError("a map shows one point, and the sweep has %d; fix each swept key with --set", source.Scenario.Points())
	}
	options, finish := f.scenario.options(cmd, "map")
	defer finish()
	return source.PartResults(cmd.Context(), options)
}

func readResults(name string) (*result.Document, error) {
	data, err := text.ReadFile(name)
	if err == nil {
		data, err = text.Decode(data)
	}
	var doc result.Document
	if err == nil {
		err = json.Unmarshal(data, &doc)
	}
	if err == nil && doc.Format != result.Format {
		err = errors.New("it holds no results of a known format")
	}
	if err != nil {
		return nil, &scenarios.Error{File: name, Problem: err.Error(), Remedy: "give the output of dessim run --format json"}
	}
	return &doc, nil
}

// needsNodeList reports whether a list of links would leave something out.
func needsNodeList(n *network.Network) bool {
	linked := make([]bool, len(n.Nodes))
	for _, l := range n.Links {
		linked[l.From], linked[l.To] = true, true
	}
	return len(n.Gateways) > 0 || slices.Contains(linked, false) ||
		slices.ContainsFunc(n.Nodes, func(v network.Node) bool { return v.Placed || v.Weight != 1 || len(v.Tags) > 0 })
}

type outputFile struct{ name, format string }

func (o outputFile) write(cmd *cobra.Command, n *network.Network) ([]string, error) {
	var losses []string
	content, err := unlessInterrupted(cmd, func() (content *bytes.Buffer, err error) {
		content = new(bytes.Buffer)
		losses, err = formats.Write(content, n, o.format)
		if err != nil {
			return nil, usageError("%v", err)
		}
		return content, nil
	})
	if err != nil {
		return nil, err
	}
	return losses, writeData(cmd, o.name, copyOf(content))
}
