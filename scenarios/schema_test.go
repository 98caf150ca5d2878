package scenarios_test

import (
	"bytes"
	"encoding/json"
	"io/fs"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/BurntSushi/toml"
	"github.com/santhosh-tekuri/jsonschema/v6"

	"dessim.example/dessim.git/internal/scenariotest"
	"dessim.example/dessim.git/scenarios"
)

var compiledSchema = sync.OnceValues(func() (*jsonschema.Schema, error) {
	document, err := jsonschema.UnmarshalJSON(bytes.NewReader(scenarios.Schema()))
	if err != nil {
		return nil, err
	}
	compiler := jsonschema.NewCompiler()
	if err := compiler.AddResource("dessim.schema.json", document); err != nil {
		return nil, err
	}
	return compiler.Compile("dessim.schema.json")
})

// againstSchema returns what an editor would say of a scenario.
func againstSchema(t *testing.T, source string) error {
	t.Helper()
	schema, err := compiledSchema()
	if err != nil {
		t.Fatal(err)
	}
	var scenario map[string]any
	if err := toml.Unmarshal([]byte(source), &scenario); err != nil {
		t.Fatal(err)
	}
	return schema.Validate(asJSON(t, scenario))
}

func asJSON(t *testing.T, value any) (plain any) {
	t.Helper()
	data, err := json.Marshal(value)
	if err == nil {
		err = json.Unmarshal(data, &plain)
	}
	if err != nil {
		t.Fatal(err)
	}
	return plain
}

func TestBundledScenariosPassTheSchema(t *testing.T) {
	for _, example := range scenarios.Examples() {
		if err := againstSchema(t, example.Text); err != nil {
			t.Errorf("%s: %v", example.Name, err)
		}
	}
}

func TestEveryFeaturePassesTheSchema(t *testing.T) {
	for _, f := range features {
		for _, override := range append(f.sets, f.needs...) {
			if strings.Contains(override, "==") || strings.HasPrefix(override, "network.nodes.") {
				continue // a form that only --set has
			}
			if err := againstSchema(t, override); err != nil {
				t.Errorf("%s: %v", f.name, err)
			}
		}
	}
}

func TestSchemaAndReaderRefuseAlike(t *testing.T) {
	for _, mistake := range []string{
		`sede = 1`, `measures = ["mttf"]`, `time_unit = "hours"`, `accept = ["cutoff"]`, `run.method = "exact"`, `run.precision = "fine"`,
		`failure.links = { mttf = 1, mtr = 1 }`, `failure.links.lifetime = { dist = "normal", mean = 1 }`, `failure.links.mttf = "long"`,
		`failure.rules = { links = ["a-b"], mttf = 1 }`, `radio.model = "disc"`, `network.torus = "yes"`, `network.area = [1]`,
	} {
		source := "network.links = [['a', 'b']]\n" + mistake
		if againstSchema(t, source) == nil {
			t.Errorf("the schema takes %s", mistake)
		}
		scenariotest.Refused(t, source)
	}
}

// A key that is declared and never read would be taken and ignored.
func TestEveryDeclaredKeyIsReadAndInTheManual(t *testing.T) {
	readers := joinFiles(t, ".", func(name string) bool {
		return strings.HasSuffix(name, ".go") && name != "keys.go" && !strings.HasSuffix(name, "_test.go")
	})
	manual := joinFiles(t, "../docs", func(name string) bool { return strings.HasSuffix(name, ".md") })
	mentioned := map[string]bool{}
	for _, code := range regexp.MustCompile("`[^`\n]+`").FindAllString(manual, -1) {
		for _, word := range regexp.MustCompile(`\w+`).FindAllString(code, -1) {
			mentioned[word] = true
		}
	}
	keys := map[string]bool{}
	declaredKeys(asJSON(t, json.RawMessage(scenarios.Schema())), keys)
	if len(keys) < 100 {
		t.Fatalf("found only %d keys", len(keys))
	}
	for key := range keys {
		if !strings.Contains(readers, `"`+key+`"`) {
			t.Errorf("nothing reads %s", key)
		}
		if !mentioned[key] {
			t.Errorf("the manual lacks %s", key)
		}
	}
}

func declaredKeys(schema any, keys map[string]bool) {
	switch s := schema.(type) {
	case []any:
		for _, inner := range s {
			declaredKeys(inner, keys)
		}
	case map[string]any:
		properties, _ := s["properties"].(map[string]any)
		for key := range properties {
			keys[key] = true
		}
		for _, inner := range s {
			declaredKeys(inner, keys)
		}
	}
}

func joinFiles(t *testing.T, root string, wanted func(name string) bool) string {
	t.Helper()
	var all strings.Builder
	err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && wanted(entry.Name()) {
			all.Write(readFile(t, path))
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return all.String()
}
