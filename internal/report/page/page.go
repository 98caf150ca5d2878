// Package page writes results as HTML files that need nothing else to be read.
package page

import (
	"cmp"
	"embed"
	"encoding/base64"
	"html/template"
	"io"
	"slices"
	"strings"
	"sync"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/internal/report/figure"
	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/scenarios/result"
)

// Assets holds, under "assets", the style sheet and the replay, which the lab shares.
//
//go:embed assets
var Assets embed.FS

//go:embed *.html
var sources embed.FS

// templates are parsed on first use, so that other commands start no later.
var templates = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("").Funcs(template.FuncMap{
		"text":     text.Printable,
		"subtitle": report.Subtitle,
		"next":     func(i int) int { return i + 1 },
		"long":     func(lines int) bool { return lines > maxUnfolded },
		"lines":    func(s string) int { return strings.Count(s, "\n") },
		"command": func(paragraph string) bool {
			return strings.HasPrefix(paragraph, "dessim ") && !strings.HasSuffix(paragraph, ".")
		},
		"picture": func(f figure.Figure) template.URL {
			return template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(f.SVG()))
		},
	}).ParseFS(sources, "*.html"))
})

const (
	// maxLines is the most lines of results that a page shows of one run.
	maxLines = 2000
	// maxUnfolded is the most lines of a table or a listing that is not folded.
	maxUnfolded = 20
)

// A Run is a document with all that a page shows beside it.
type Run struct {
	// Name is what the scenario was called on the command line.
	Name string
	Doc  *result.Document
	// Figures are those of the document.
	Figures []figure.Figure
	// Layout has been through [report.Arrange]. It, SinglePoints and Trace may be nil.
	Layout       *result.Layout
	SinglePoints []result.SinglePoint
	Trace        *result.Trace
	// Scenario is the scenario as run, in TOML.
	Scenario string
}

// An account is a run in words.
type account struct {
	Run
	Answer report.Answer
	// Main holds the main figure, if there is one, and Figures the others.
	Main  []figure.Figure
	Sheet *report.Sheet
	// Omitted counts the lines that are left out of Sheet.
	Omitted int
	// Plans has the sections of each plan, and PlanNotes the remarks on all.
	Plans     [][]report.Section
	PlanNotes []string
	// Worst is the least favourable verdict.
	Worst string
}

func newAccount(run Run) account {
	s := account{Run: run, Sheet: report.NewSheet(run.Doc, report.Groups(run.Doc)), Worst: report.WorstVerdict(run.Doc)}
	s.Answer = report.NewAnswer(run.Doc, run.Layout)
	if i := figure.Main(run.Doc, run.Figures); i >= 0 {
		s.Main, s.Figures = run.Figures[i:i+1], slices.Concat(run.Figures[:i], run.Figures[i+1:])
	}
	s.Omitted = s.Sheet.Shorten(maxLines)
	for _, p := range report.Plans(run.Doc) {
		s.Plans = append(s.Plans, report.PlanSections(run.Doc, p))
	}
	if s.Plans != nil {
		s.PlanNotes = report.PlanNotes(run.Doc)
	}
	return s
}

// Assumptions returns those of the models, and how to read any intervals and verdicts.
func (s account) Assumptions() []string {
	all := slices.Clone(s.Doc.Assumptions)
	if slices.ContainsFunc(s.Doc.Results, func(r result.Row) bool { return r.Simulated != nil }) {
		all = append(all, "Each simulated value has its own "+report.Number(100*s.Doc.Confidence)+"% confidence interval, so among many a few will miss the true value.")
	}
	if s.Worst != "" {
		all = append(all, "Verdicts keep the chance of any false alarm in the run to 0.1%. They check the arithmetic, not whether the scenario describes your network.")
	}
	return all
}

// worthReplaying reports whether a trace shows what the results are about. One
// in which nothing happens does not, nor one that is down from start to end.
func worthReplaying(t *result.Trace) bool {
	if t == nil || t.Beside {
		return false
	}
	later := func(c result.Change) bool { return c.Time > 0 }
	happens := t.Frames != nil || slices.ContainsFunc(t.Nodes, later) || slices.ContainsFunc(t.Links, later)
	return happens && (t.Unjudged || len(t.Network) != 1 || t.Network[0].State == result.Up)
}

// Report writes one run: its description and answer, its map, table, figures and
// replay, the definitions of its measures, its assumptions, and the scenario.
func Report(w io.Writer, run Run) error {
	if worthReplaying(run.Trace) {
		shown := *run.Trace
		shown.Layout = report.Arrange(shown.Layout)
		if shown.Unjudged {
			shown.Network, shown.CutOff = nil, nil
		}
		if run.Doc.Plan != nil {
			shown.Note += figure.Whose(run.Doc)
		}
		run.Trace = &shown
	} else {
		run.Trace = nil
	}
	return templates().ExecuteTemplate(w, "report.html", struct {
		Head  head
		Run   account
		Atlas *atlas
	}{newHead(cmp.Or(run.Doc.Title, "dessim report")), newAccount(run), newAtlas(run)})
}
