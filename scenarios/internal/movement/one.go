package movement

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"dessim.example/dessim.git/scenarios/internal/config"
)

// An event is a line "time CONN a b up", or down, which may end with the name
// of the interface that the two use.
type event struct {
	pair            [2]int
	time            float64
	line, via, vote int32 // the vote is 1 for up and −1 for down
}

// messageActions are the ONE's other events, which may share the file.
var messageActions = []string{"C", "S", "DE", "A", "DR", "R"}

func isEvent(words []string) bool {
	return len(words) >= 4 && strings.EqualFold(words[1], "CONN") ||
		len(words) >= 4 && slices.Contains(messageActions, words[1]) && isNumber(words[0]) && !isNumber(words[2])
}

// readEvents reads the ONE's external events.
func (b *contactBuilder) readEvents(data []byte) *config.Error {
	var (
		events   []event
		messages lineCount
	)
	interfaces := map[string]int32{}
	for line, statement := range statements(string(data)) {
		in, words := numbers{line: line}, strings.Fields(statement)
		switch {
		case !isEvent(words) || strings.EqualFold(words[1], "CONN") && (len(words) < 5 || len(words) > 6):
			return &config.Error{Line: line, Problem: quoted(statement) + " is not an event of the ONE", Remedy: "write time CONN a b up, or down; start a remark with #"}
		case !strings.EqualFold(words[1], "CONN"):
			messages.add(line)
			continue
		}
		e := event{time: in.reportedTime(words[0]), line: int32(line), vote: in.vote(words[4])}
		if in.mistake == nil {
			e.pair, in.mistake = b.record(line, words[2], words[3], e.time)
		}
		if in.mistake != nil {
			return in.mistake
		}
		if len(words) == 6 {
			e.via = cmp.Or(interfaces[words[5]], int32(len(interfaces)+1))
			interfaces[words[5]] = e.via
		}
		events = append(events, e)
	}
	b.note(messages, "Left out, as events of messages")
	b.pairUp(events)
	return b.checkHosts()
}

// reportedTime allows for the ONE's reports, which have two decimals after the
// mark of the user's language.
func (n *numbers) reportedTime(word string) float64 {
	if _, decimals, found := strings.Cut(word, ","); found && len(decimals) != 3 {
		word = strings.Replace(word, ",", ".", 1)
	}
	return n.time(word)
}

func (n *numbers) vote(word string) int32 {
	switch {
	case strings.EqualFold(word, "up"):
		return 1
	case !strings.EqualFold(word, "down"):
		n.fail(quoted(word)+" is neither up nor down", "correct the line")
	}
	return -1
}

// pairUp makes contacts of events. As in the ONE, a second up changes nothing
// and the first down ends the contact. The ups and downs of one instant cancel,
// so that the order of lines never matters.
func (b *contactBuilder) pairUp(events []event) {
	byLink := func(e, f event) int { return cmp.Or(e.pair[0]-f.pair[0], e.pair[1]-f.pair[1], int(e.via-f.via)) }
	slices.SortFunc(events, func(e, f event) int { return cmp.Or(byLink(e, f), cmp.Compare(e.time, f.time), int(e.line-f.line)) })
	var (
		up    *event
		stray lineCount
	)
	for len(events) > 0 {
		e, votes := &events[0], int32(0)
		for len(events) > 0 && byLink(*e, events[0]) == 0 && events[0].time == e.time {
			votes, events = votes+events[0].vote, events[1:]
		}
		switch line := int(e.line); {
		case up == nil && votes > 0:
			up = e
		case up == nil && votes == 0:
			b.add(line, e.pair, e.time, e.time)
		case up == nil && e.time > 0:
			stray.add(line)
		case up != nil && votes < 0:
			b.add(int(up.line), e.pair, up.time, e.time)
			up = nil
		}
		if up != nil && (len(events) == 0 || byLink(*e, events[0]) != 0) {
			b.add(int(up.line), e.pair, up.time, math.Inf(1))
			up = nil
		}
	}
	if stray.count > 0 {
		b.Doubt = fmt.Sprintf("Lines that take down a link that is not up are left out, as in the ONE: %s. If that contact began before "+
			"the trace, add its up at time 0. If contacts overlap, list them in a table headed a, b, start, end.", stray)
	}
}

// checkHosts refuses a file that calls one host both 7 and p7, as the ONE allows.
func (b *contactBuilder) checkHosts() *config.Error {
	for _, id := range b.IDs {
		address := strings.TrimLeftFunc(id, func(r rune) bool { return r < '0' || r > '9' })
		if _, also := b.index[address]; also && address != id && isNumber(address) {
			return &config.Error{Problem: fmt.Sprintf("%s and %s are one host to the ONE, and would be two nodes here", quoted(id), quoted(address)), Remedy: "spell each host in one way"}
		}
	}
	return nil
}
