package failure

import (
	"cmp"
	"slices"

	"dessim.example/dessim.git/models/failure"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/scenarios/internal/study"
)

func assumptions(p *study.Point) []string {
	i := slices.IndexFunc(p.Processes, func(q study.Process) bool { return q.Does == study.Fails })
	if i < 0 {
		return nil
	}
	q, net := p.Processes[i], p.Network
	has, repaired := net.Features(), needsRepair(net, failure.Options{})
	return append([]string{
		study.When(q.Clock, "Parts with a lifetime start "+cmp.Or(study.When(p.Run.Stationary, "in their long run"), "up")+", and go on failing while the network is down."+study.When(len(net.Maintenance) == 0, " There is no maintenance.")),
		study.When(q.Drawn, "A part with a bare availability has no clock, and is drawn afresh "+cmp.Or(study.When(p.SendsFrames(), "for each frame."), "at each observation.")),
		study.When(len(net.Standby) == 0, "Each failure law acts independently of the others."),
		study.When(len(net.Groups) > 0, "The members of a shared-risk group go down together."),
		study.When(repaired && has&network.MinimalRepair == 0, "A repaired part is as good as new."),
		study.When(repaired && net.Crews > 0, "Failed parts wait for a repair crew, "+study.When(has&network.Priorities != 0, "by priority and then ")+"in order of failure."),
	}, slices.Concat(standbyAssumptions(has), upkeepAssumptions(has))...)
}

func standbyAssumptions(has network.Features) []string {
	return []string{
		study.When(has&network.Spares != 0, "A spare is unusable, and takes over at once from a member that fails or cannot serve. A repaired member becomes a spare."),
		study.When(has&network.ImperfectCoverage != 0, "After a failure that is not handled, every node is down until that part is repaired."),
		study.When(has&network.Travel != 0, "Each repair of a link or a node begins with a journey."),
	}
}

func upkeepAssumptions(has network.Features) []string {
	return []string{
		study.When(has&network.PlannedOutages != 0, "Maintenance keeps to its schedule whatever has failed, and needs no crew. Its members are unusable meanwhile, and go on ageing, failing and being repaired."),
		study.When(has&network.PlannedRenewal != 0, "Maintenance that renews leaves each member working and new, and ends any repair of it."),
		study.When(has&network.MinimalRepair != 0, "A minimal repair leaves a part as old as it was. It does not age while it is down."),
	}
}
