package network

import (
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"
)

func plain() *Network {
	law := &Law{Life: &Dist{Family: Exponential, Mean: 10}, Repair: &Dist{Family: Exponential, Mean: 1}}
	return &Network{Nodes: make([]Node, 2), Links: []Link{{From: 0, To: 1, Law: law}}, Terminals: []int{0, 1}}
}

// features has, for each field that brings a feature, a way to set it.
var features = map[string]struct {
	set  func(*Network)
	want Features
}{
	"Node.Law":                  {func(n *Network) { n.Nodes[0].Law = n.Links[0].Law }, FailingNodes},
	"Network.Gateways":          {func(n *Network) { n.Gateways = []int{0} }, Gateways},
	"Network.Groups":            {func(n *Network) { n.Groups = []Group{{Law: n.Links[0].Law}} }, SharedRisks},
	"Group.Holdup":              {func(n *Network) { n.Groups = []Group{{Law: n.Links[0].Law, Holdup: 1}} }, SharedRisks | Holdup},
	"Network.Crews":             {func(n *Network) { n.Crews = 1 }, Crews},
	"Law.Availability":          {func(n *Network) { n.Links[0].Law = &Law{Availability: 1} }, BareAvailability},
	"Law.Unavailability":        {func(n *Network) { n.Links[0].Law = &Law{Unavailability: 1} }, BareAvailability},
	"Law.Life":                  {func(n *Network) { n.Links[0].Law.Life.Family = Fixed }, GeneralLaws},
	"Law.Repair":                {func(n *Network) { n.Links[0].Law.Repair = nil }, Unrepaired},
	"Law.Age":                   {func(n *Network) { n.Links[0].Law.Age = 1 }, Ages},
	"Law.Uncovered":             {func(n *Network) { n.Links[0].Law.Uncovered = 0.1 }, ImperfectCoverage},
	"Law.Priority":              {func(n *Network) { n.Links[0].Law.Priority = -1 }, Priorities},
	"Law.MinimalRepair":         {func(n *Network) { n.Links[0].Law.MinimalRepair = true }, MinimalRepair},
	"Network.TravelTime":        {func(n *Network) { n.TravelTime = n.Links[0].Law.Repair }, Travel},
	"Network.Standby":           {func(n *Network) { n.Standby = []Standby{{Nodes: []int{0, 1}, Active: 1}} }, Spares},
	"Network.Maintenance":       {func(n *Network) { n.Maintenance = []Maintenance{{Links: []int{0}}} }, PlannedOutages},
	"Maintenance.Renew":         {func(n *Network) { n.Maintenance = []Maintenance{{Renew: true}} }, PlannedOutages | PlannedRenewal},
	"Link.OneWay":               {func(n *Network) { n.Links[0].OneWay = true }, OneWayLinks},
	"Requirements.MaxHops":      {func(n *Network) { n.Requirements.MaxHops = 1 }, HopLimit},
	"Requirements.MinFlow":      {func(n *Network) { n.Requirements.MinFlow = 1 }, FlowRequirement},
	"Requirements.AtLeast":      {func(n *Network) { n.Requirements.AtLeast = 1 }, Quorum},
	"Requirements.AtLeastShare": {func(n *Network) { n.Requirements.AtLeastShare = 1 }, Quorum},
}

// harmless lists the fields that every engine honours, or that change nothing
// about when a network is up.
var harmless = strings.Fields(`
	Network.Nodes Network.Links Network.Terminals Network.Geographic Network.Width Network.Height Network.Torus Network.Demands Network.Requirements
	Node.ID Node.X Node.Y Node.Placed Node.Random Node.Weight Node.Tags
	Link.ID Link.From Link.To Link.Capacity Link.Law Link.Tags
	Group.Name Group.Law Group.Nodes Group.Links
	Standby.Name Standby.Nodes Standby.Links Standby.Active Standby.Dormant
	Maintenance.Name Maintenance.Nodes Maintenance.Links Maintenance.Every Maintenance.Duration Maintenance.First Maintenance.Stagger`)

// A field that no feature stands for would be ignored by every engine.
func TestEveryFieldIsAFeatureOrHarmless(t *testing.T) {
	for _, value := range []any{Network{}, Node{}, Link{}, Group{}, Law{}, Requirements{}, Standby{}, Maintenance{}} {
		kind := reflect.TypeOf(value)
		for field := range kind.Fields() {
			name := kind.Name() + "." + field.Name
			if _, known := features[name]; !known && !slices.Contains(harmless, name) {
				t.Errorf("%s needs a feature, so that the engines which do not list it decline it", name)
			}
		}
	}
}

func TestWithinDeclinesWhatIsNotListed(t *testing.T) {
	if err := plain().Within(0, "the method"); err != nil {
		t.Error(err)
	}
	var all Features
	for name, f := range features {
		n := plain()
		f.set(n)
		all |= f.want
		if got := n.Features(); got != f.want || n.Within(f.want, "the method") != nil {
			t.Errorf("%s gives the features %b, want %b", name, got, f.want)
		}
		if err := n.Within(^f.want, "the method"); !errors.Is(err, errors.ErrUnsupported) || !strings.HasPrefix(err.Error(), "the method does not cover ") {
			t.Errorf("%s: got %v", name, err)
		}
	}
	if all != 1<<len(featureNames)-1 {
		t.Errorf("the features %b do not match the %d names", all, len(featureNames))
	}
}
