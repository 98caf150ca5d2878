package outagelog

import (
	"regexp"
	"strings"
	"unicode"

	"dessim.example/dessim.git/internal/text/quantity"
)

// A role is what a column is for.
type role int

const (
	part role = iota
	start
	end
	length
	moment
	state
	failed   // says yes for a life that ended
	censored // says yes for one that did not
	description
	stateType
	service
	check
	roles
)

// headings lists each role's usual names, as package table makes them plain, the surest first.
var headings = [roles][]string{
	part: strings.Fields("host hostname node nodename device devicename monitor monitorname sysname hostdisplayname host.name hosthost name1 part link " +
		"site station router ap target instance object objectname component equipment asset knoten gerät standort name " +
		"nodeid linkid hostid deviceid monitorid ip ipaddress address"),
	start: strings.Fields("start starttime startdate startdatetime started startedat startsat goingdown wentdown downat downsince downfrom outagestart " +
		"downtimestart begin begintime began since from failedat failuretime faileddate opened openedat beginn von début inicio"),
	end: strings.Fields("end endtime enddate enddatetime ended endedat endsat upagain cameup upat backup outageend downtimeend stop stoptime until to " +
		"recoverytime recovery recovered recoveredat restored restoredat resolved resolvedat repaired repairedat fixed closed closedat rclock ende bis fin"),
	length: strings.Fields("duration downtime outage outageduration length ttr timetorepair repairtime " +
		"lifetime life age uptime timetofailure ttf runtime operating dauer ausfallzeit durée"),
	moment: strings.Fields("timestamp datetime date/time eventtime statetime clock time date ts when createdat created t zeit zeitpunkt zeitstempel datum"),
	state: strings.Fields("hardstate status state newstate newstatus hoststate up isup online isonline available reachable down isdown offline " +
		"probesuccess value event zustand"),
	failed:      strings.Fields("failed failure isfailed isfailure hasfailed fail observed dead died ausgefallen"),
	censored:    strings.Fields("censored iscensored rightcensored censor suspended suspension running stillrunning alive survived zensiert"),
	description: strings.Fields("problem trigger alertname message msg"),
	stateType:   strings.Fields("statetype"),
	service:     strings.Fields("service servicedescription servicename name2"),
	check:       strings.Fields("job"),
}

// downLengths are the headings of a length that is no life.
var downLengths = strings.Fields("downtime outage outageduration ttr timetorepair repairtime ausfallzeit")

func wordsOf[T any](lists map[string]T) map[string]T {
	words := map[string]T{}
	for list, value := range lists {
		for word := range strings.SplitSeq(list, ",") {
			words[word] = value
		}
	}
	return words
}

var stateWords = wordsOf(map[string]State{
	"up,ok,online,on,resolved,recovered,recovery,restored,repaired,available,reachable,connected,operational,working,alive,healthy,warning": Up,
	"down,offline,off,problem,critical,failed,failure,fail,outage,unavailable,disconnected,dead,firing,ausgefallen,ausfall":                 Down,
	"unknown,paused,maintenance,disabled,no data,nodata,unmonitored,stale":                                                                  Unknown,
	"unreachable":      Excused,
	"pending,flapping": noNews,
})

var truthWords = wordsOf(map[string]bool{"1,1.0,true,t,yes,y,ja,wahr,x": true, "0,0.0,false,no,n,nein,falsch": false})

// endWords say whether a life ended in failure.
var endWords = wordsOf(map[string]bool{
	"f,failed,failure,fail,dead,died,broken,down,event,ausgefallen":                                                                  true,
	"s,c,censored,right censored,suspended,suspension,running,still running,working,alive,ok,up,survived,in service,active,zensiert": false,
})

// openWords, beside an outage's length, say that it is only the length so far.
var openWords = wordsOf(map[string]bool{"open,ongoing,active,problem,firing,unresolved,still down,offen": true})

// word strips a cell of its case, and of the signs that monitors put around a state.
func word(cell string) string {
	return strings.ToLower(strings.TrimFunc(quantity.Narrow(cell), func(r rune) bool {
		return r == ' ' || r == '[' || r == ']' || r == '.' || unicode.IsSymbol(r) || unicode.Is(unicode.Variation_Selector, r)
	}))
}

// A coding is what the numbers in a column of states mean.
type coding struct {
	states []State
	about  string
}

var (
	oneIsUp   = coding{[]State{Down, Up, noNews, Unknown}, "1 is up and 0 down"} // 2 and 3 are Uptime Kuma's pending and maintenance
	oneIsDown = coding{[]State{Up, Down, Excused}, "0 is up and 1 down"}         // 2 is Icinga's unreachable
)

func (c coding) read(cell string) (s State, known bool) {
	if len(cell) == 1 && cell[0] >= '0' && int(cell[0]-'0') < len(c.states) {
		return c.states[cell[0]-'0'], true
	}
	cell = word(cell)
	if yes, known := truthWords[strings.Replace(cell, ",", ".", 1)]; known {
		if yes {
			return c.states[1], true
		}
		return c.states[0], true
	}
	s, known = stateWords[cell]
	return s, known
}

var (
	// statusChange is how LibreNMS's event log says that a device went down or came up.
	statusChange = regexp.MustCompile(`(?i)^device status changed to (up|down)\b`)
	// unreachable matches the triggers of Zabbix's templates that say that a host does not answer.
	unreachable = regexp.MustCompile(`(?i)unavailable by icmp|unreachable|not reachable|agent is not available|\b(host|node|device|router) (is )?(down|offline|unavailable)\b|no ping`)
)
