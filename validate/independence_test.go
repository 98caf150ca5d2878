//go:build mutation

package validate_test

import (
	"encoding/json"
	"fmt"
	"go/ast"
	"go/printer"
	"go/token"
	"go/types"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"

	"dessim.example/dessim.git/scenarios"
)

// unjudged lists the functions whose numbers never get a verdict, and why.
var unjudged = map[string]string{
	"exact.Solver.LumpedMTBF":     approximation,
	"formula.Bianchi":             approximation,
	"formula.Field.MinimumDegree": approximation,

	"exact.PartsAt":                 explanation,
	"exact.Solver.Chain":            explanation,
	"exact.Solver.DisjointProducts": explanation,
	"exact.Solver.Events":           explanation,
	"exact.Solver.EventTree":        explanation,
	"exact.Solver.LikeliestCuts":    explanation,
	"exact.Solver.SmallestCuts":     explanation,

	"exact.At": "no scenario calls it; it is a short way to what Solver.PointAvailability does",
}

const (
	approximation = "an approximation is shown with its error, and gets no verdict"
	explanation   = "only explain uses it, with no simulation beside it"
)

// TestIndependence is a mutation test of the claim that a simulation and its
// check share no logic. It makes each closed form and solver wrong in turn.
// Some bundled scenario must then disagree, which it could not if the
// simulation rested on the same code.
func TestIndependence(t *testing.T) {
	program, names := buildWithFaults(t)
	callers := map[string][]string{}
	for _, example := range scenarios.Examples() {
		_, calls := run(t, program, "", "run", example.Name, "--set", `run.method="analytic"`)
		for line := range strings.Lines(calls) {
			if name, ok := strings.CutPrefix(strings.TrimSpace(line), "called "); ok {
				callers[name] = append(callers[name], example.Name)
			}
		}
	}
	for name := range unjudged {
		if !slices.Contains(names, name) {
			t.Errorf("%s is excused, but does not exist", name)
		}
	}
	for _, name := range names {
		t.Run(name, func(t *testing.T) {
			if why := unjudged[name]; why != "" {
				t.Skip(why)
			}
			t.Parallel()
			for _, scenario := range callers[name] {
				if disagrees(t, program, name, scenario) {
					if disagrees(t, program, "", scenario) {
						t.Errorf("%s disagrees with nothing wrong", scenario)
					}
					t.Log("caught by", scenario)
					return
				}
			}
			t.Errorf("no bundled scenario notices that it is wrong; it is called by %q", callers[name])
		})
	}
}

// disagrees reports whether a simulation contradicts an analytic value. A check
// against a stated formula does not count.
func disagrees(t *testing.T, program, wrong, scenario string) bool {
	out, _ := run(t, program, wrong, "run", scenario, "--format", "json")
	var doc struct {
		Results []struct{ Check, Verdict string }
	}
	_ = json.Unmarshal([]byte(out), &doc) // a wrong value may end the run
	return slices.Contains(doc.Results, struct{ Check, Verdict string }{"", "disagrees"})
}

func run(t *testing.T, program, wrong string, arguments ...string) (stdout, stderr string) {
	var out, log strings.Builder
	cmd := exec.CommandContext(t.Context(), program, append(arguments, "--workers", "1")...)
	cmd.Env, cmd.Stdout, cmd.Stderr = append(os.Environ(), "DESSIM_WRONG="+wrong), &out, &log
	if err := cmd.Run(); cmd.ProcessState == nil {
		t.Fatal(err)
	}
	return out.String(), log.String()
}

// buildWithFaults builds dessim with a switchable fault in each public function
// of the analytic side. No solver's numbers can leave it in any other way.
func buildWithFaults(t *testing.T) (program string, names []string) {
	const mode = packages.NeedName | packages.NeedFiles | packages.NeedSyntax | packages.NeedTypes | packages.NeedTypesInfo
	loaded, err := packages.Load(&packages.Config{Mode: mode}, "./exact/...", "./formula/...")
	if err != nil || packages.PrintErrors(loaded) > 0 {
		t.Fatal("the analytic side does not load: ", err)
	}
	support, err := os.ReadFile("testdata/wrong.go.txt")
	if err != nil {
		t.Fatal(err)
	}
	dir, overlay := t.TempDir(), map[string]string{}
	write := func(path, text string) string {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		return path
	}
	replace := func(path, text string) { overlay[path] = write(filepath.Join(dir, fmt.Sprint(len(overlay))), text) }
	for _, pkg := range loaded {
		replace(filepath.Join(pkg.Dir, "wrong.go"), "package "+pkg.Name+"\n\n"+string(support))
		for _, file := range pkg.Syntax {
			for _, declaration := range file.Decls {
				f, ok := declaration.(*ast.FuncDecl)
				if !ok {
					continue
				}
				if name := publicName(pkg.TypesInfo.Defs[f.Name].(*types.Func)); name != "" {
					names = append(names, name)
					addFault(f, name)
				}
			}
			var text strings.Builder
			file.Comments = nil
			if err := printer.Fprint(&text, pkg.Fset, file); err != nil {
				t.Fatal(err)
			}
			replace(pkg.Fset.File(file.Pos()).Name(), text.String())
		}
	}
	plan, _ := json.Marshal(map[string]any{"Replace": overlay})
	program = filepath.Join(dir, "dessim.exe")
	build := exec.CommandContext(t.Context(), "go", "build", "-overlay", write(filepath.Join(dir, "overlay.json"), string(plan)), "-o", program, "../cmd/dessim")
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return program, names
}

func holdsNumbers(t types.Type) bool {
	switch t := t.Underlying().(type) {
	case *types.Basic:
		return t.Kind() == types.Float64
	case *types.Slice:
		return holdsNumbers(t.Elem())
	case *types.Pointer:
		return holdsNumbers(t.Elem())
	case *types.Array:
		return holdsNumbers(t.Elem())
	case *types.Tuple:
		return slices.ContainsFunc(slices.Collect(t.Variables()), func(v *types.Var) bool { return holdsNumbers(v.Type()) })
	case *types.Struct:
		return slices.ContainsFunc(slices.Collect(t.Fields()), func(v *types.Var) bool { return v.Exported() && holdsNumbers(v.Type()) })
	}
	return false
}

// publicName returns "" unless f is public and returns numbers.
func publicName(f *types.Func) string {
	if !f.Exported() || !holdsNumbers(f.Signature().Results()) {
		return ""
	}
	receiver := f.Signature().Recv()
	if receiver == nil {
		return f.Pkg().Name() + "." + f.Name()
	}
	owner := strings.TrimPrefix(types.TypeString(receiver.Type(), func(*types.Package) string { return "" }), "*")
	if !token.IsExported(owner) {
		return ""
	}
	return f.Pkg().Name() + "." + owner + "." + f.Name()
}

// addFault names the results of f, and defers a call of goWrong on them.
func addFault(f *ast.FuncDecl, name string) {
	call := &ast.CallExpr{Fun: ast.NewIdent("goWrong"), Args: []ast.Expr{&ast.BasicLit{Kind: token.STRING, Value: fmt.Sprintf("%q", name)}}}
	for _, field := range f.Type.Results.List {
		if field.Names == nil {
			field.Names = []*ast.Ident{ast.NewIdent("_")}
		}
		for _, result := range field.Names {
			if result.Name == "_" {
				result.Name = fmt.Sprint("result", len(call.Args))
			}
			call.Args = append(call.Args, &ast.UnaryExpr{Op: token.AND, X: ast.NewIdent(result.Name)})
		}
	}
	f.Body.List = slices.Insert(f.Body.List, 0, ast.Stmt(&ast.DeferStmt{Call: call}))
}
