// g++ -O2 -std=c++17 hold.cc -o hold -lns3-core
// Hold model: --n pending events, each rescheduling itself after Exp(1) seconds.
// Times --events holds after n warm-up holds.
#include "cpu.h"
#include <cstdio>
#include <ns3/core-module.h>
using namespace ns3;

static Ptr<ExponentialRandomVariable> rng;
static uint64_t n = 100, events = 2000000, done;
static double cpu0, sim0;

// Integer nanoseconds: cheaper than Seconds(double), which goes through 128-bit fixed point.
static Time Draw() { return TimeStep(rng->GetValue(1e9, 0)); }

static void Hold() {
  Simulator::Schedule(Draw(), &Hold);
  if (++done == n) cpu0 = UserCpu(), sim0 = Simulator::Now().GetSeconds();
  if (done == n + events) Simulator::Stop();
}

int main(int argc, char** argv) {
  std::string sched = "PriorityQueue";
  CommandLine cmd;
  cmd.AddValue("n", "pending events", n);
  cmd.AddValue("events", "timed events", events);
  cmd.AddValue("sched", "Map|Heap|List|Calendar|PriorityQueue", sched);
  cmd.Parse(argc, argv);
  Simulator::SetScheduler(ObjectFactory("ns3::" + sched + "Scheduler"));
  rng = CreateObject<ExponentialRandomVariable>();
  // Scheduling from inside Run() avoids ns-3's set-up-time bookkeeping of Time objects.
  Simulator::ScheduleNow([] {
    for (uint64_t i = 0; i < n; i++) Simulator::Schedule(Draw(), &Hold);
  });
  Simulator::Run();
  double cpu = UserCpu() - cpu0;
  printf("{\"peer\":\"ns3\",\"model\":\"hold\",\"sched\":\"%s\",\"n\":%lu,\"events\":%lu,\"cpu_s\":%.4f,"
         "\"ns_per_event\":%.1f,\"mean_increment\":%.4f}\n", sched.c_str(), n, events, cpu,
         cpu * 1e9 / events, (Simulator::Now().GetSeconds() - sim0) * n / events);
}
