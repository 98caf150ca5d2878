package campaign

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"slices"
	"strconv"

	"dessim.example/dessim.git/internal/outdir"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/result"
)

// Essence returns a scenario without what only names it, silences its warnings or
// sets its [Effort].
func Essence(doc *config.Document) *config.Document {
	doc = doc.Without("title", "format", "accept", "run.replications", "run.precision", "run.max_events", "run.memory")
	if len(doc.Read().Get("run").Names()) == 0 {
		return doc.Without("run")
	}
	return doc
}

// A Stage is a study as it was before points were added to it.
type Stage struct {
	Study    string `json:"study"`
	Scenario string `json:"scenario"`
}

// pointHashes identifies each of a scenario's points by all that it says, and
// so whatever its place in the sweep. It returns nil if the scenario is unreadable.
func pointHashes(scenario string, inSeconds []string) (hashes []string) {
	doc, err := config.Parse(outdir.Scenario, []byte(scenario), nil)
	if err != nil {
		return nil
	}
	sweep, err := Essence(doc.InSeconds(inSeconds...)).Sweep()
	if err != nil {
		return nil
	}
	for i := range sweep.Len() {
		point, err := sweep.Point(i)
		if err != nil {
			return nil
		}
		plain := point.Plain()
		delete(plain, "sweep")
		if plain["seed"] == nil {
			plain["seed"] = 1
		}
		data, _ := json.Marshal(plain) // Plain gives only what JSON can hold
		sum := sha256.Sum256(data)
		hashes = append(hashes, hex.EncodeToString(sum[:16]))
	}
	return hashes
}

// within reports whether every point of m is one of the other's, with the same
// inputs and additions.
func (m Manifest) within(other Manifest) bool {
	changed := func(in result.Input) bool { return !slices.Contains(other.Inputs, in) }
	if m.Additions != other.Additions || m.Scenario == other.Scenario || slices.ContainsFunc(m.Inputs, changed) {
		return false
	}
	inSeconds := slices.Concat(m.InSeconds, other.InSeconds) // an older manifest has none
	mine, others := pointHashes(m.Scenario, inSeconds), map[string]bool{}
	for _, hash := range pointHashes(other.Scenario, inSeconds) {
		others[hash] = true
	}
	return mine != nil && !slices.ContainsFunc(mine, func(hash string) bool { return !others[hash] })
}

// origin is the hash by which journals know the study, however it has grown.
func (m Manifest) origin() string {
	if len(m.Earlier) > 0 {
		return m.Earlier[0].Study
	}
	return m.Study
}

// A slot is what stays with a point as a sweep grows around it.
type slot struct {
	// name keys its work. A number could mean different points in two copies of
	// a directory that grew apart, so an added point goes by its hash.
	name string
	// turn decides which shard it falls to.
	turn int
}

// slots returns each point's slot, or nil if the study has never grown.
func (m Manifest) slots() (slots []slot) {
	if len(m.Earlier) == 0 {
		return nil
	}
	known, turns := map[string]slot{}, 0
	for age, stage := range append(slices.Clip(m.Earlier), Stage{m.Study, m.Scenario}) {
		slots = slots[:0]
		for i, hash := range pointHashes(stage.Scenario, m.InSeconds) {
			s, ok := known[hash]
			switch {
			case ok:
			case age == 0:
				s, turns = slot{strconv.Itoa(i + 1), i}, i+1
			default:
				s, turns = slot{hash, turns}, turns+1
			}
			known[hash], slots = s, append(slots, s)
		}
	}
	return slots
}

func (d *Directory) slot(i int) slot {
	if d.slots == nil {
		return slot{strconv.Itoa(i + 1), i}
	}
	return d.slots[i]
}

// Turn returns the number by which point i is dealt to a shard. It is i, unless
// points were added: then the earlier ones stay where their work is.
func (d *Directory) Turn(i int) int { return d.slot(i).turn }
