// g++ -O2 -std=c++17 flap.cc -o flap -lns3-core
// k x k grid; every link fails at rate 1 and is repaired at rate --mu; all links start up.
// --mode=two: are opposite corners connected?  --mode=all: are all nodes connected?
// --check=bfs: search after each failure while up and each repair while down.
// --check=witness: as bfs, but skip failures off the last path/tree found and repairs
//                  that do not leave the last reached set.
// --check=local: as witness, but skip failures whose link has a short detour.
#include "cpu.h"
#include <cstdio>
#include <ns3/core-module.h>
using namespace ns3;

struct Link { int a, b; bool up; };
static std::vector<Link> links;
static std::vector<std::vector<std::pair<int, int>>> adj;  // (neighbour, link)
static std::vector<uint64_t> seen, used, near;             // stamped with the search number
static std::vector<int> via, queue;
static Ptr<ExponentialRandomVariable> rng;
static bool all, witness, local, connected;
static uint64_t stamp, done, outages, events = 1000000;
static double mu = 30, since, downTime;

static bool Search() {
  int n = adj.size(), tail = 0;
  seen[0] = ++stamp;
  queue[tail++] = 0;
  for (int head = 0; head < tail && (all || seen[n - 1] != stamp); head++)
    for (auto [v, l] : adj[queue[head]])
      if (links[l].up && seen[v] != stamp) seen[v] = stamp, via[v] = l, queue[tail++] = v;
  bool ok = all ? tail == n : seen[n - 1] == stamp;
  if (ok && witness && all)
    for (int v = 1; v < n; v++) used[via[v]] = stamp;
  if (ok && witness && !all)
    for (int v = n - 1; v; v ^= links[via[v]].a ^ links[via[v]].b) used[via[v]] = stamp;
  return ok;
}

static bool Detour(int a, int b) {
  int tail = 0;
  near[a] = done + 1, queue[tail++] = a;
  for (int head = 0; head < tail && head < 200; head++)
    for (auto [v, l] : adj[queue[head]])
      if (links[l].up && near[v] != done + 1) {
        if (v == b) return true;
        near[v] = done + 1, queue[tail++] = v;
      }
  return false;
}

static void Flip(int i) {
  Link& l = links[i];
  l.up = !l.up;
  bool matters = l.up != connected;
  if (matters && l.up && (witness || local)) matters = (seen[l.a] == stamp) != (seen[l.b] == stamp);
  if (matters && !l.up) matters = witness ? used[i] == stamp : !local || !Detour(l.a, l.b);
  if (matters && Search() != connected) {
    double now = Simulator::Now().GetSeconds();
    if (connected) outages++, since = now; else downTime += now - since;
    connected = !connected;
  }
  Simulator::Schedule(TimeStep(rng->GetValue(l.up ? 1e9 : 1e9 / mu, 0)), &Flip, i);
  if (++done == events) Simulator::Stop();
}

int main(int argc, char** argv) {
  int k = 5;
  std::string mode = "two", check = "local";
  CommandLine cmd;
  cmd.AddValue("k", "grid side", k);
  cmd.AddValue("mu", "repair rate", mu);
  cmd.AddValue("mode", "two|all", mode);
  cmd.AddValue("check", "bfs|witness|local", check);
  cmd.AddValue("events", "link events", events);
  cmd.Parse(argc, argv);  // --RngRun=N picks the seed
  all = mode == "all", witness = check == "witness", local = check == "local";
  Simulator::SetScheduler(ObjectFactory("ns3::PriorityQueueScheduler"));
  rng = CreateObject<ExponentialRandomVariable>();
  adj.resize(k * k), seen.resize(k * k), via.resize(k * k), queue.resize(k * k);
  auto add = [](int a, int b) {
    adj[a].push_back({b, links.size()}), adj[b].push_back({a, links.size()});
    links.push_back({a, b, true});
  };
  for (int v = 0; v < k * k; v++) {
    if (v % k < k - 1) add(v, v + 1);
    if (v / k < k - 1) add(v, v + k);
  }
  used.resize(links.size()), near.resize(k * k);
  connected = Search();
  for (int i = 0; i < (int)links.size(); i++) Simulator::Schedule(TimeStep(rng->GetValue(1e9, 0)), &Flip, i);
  double cpu = UserCpu();
  Simulator::Run();
  cpu = UserCpu() - cpu;
  double t = Simulator::Now().GetSeconds();
  if (!connected) downTime += t - since;
  printf("{\"peer\":\"ns3\",\"model\":\"flap\",\"k\":%d,\"mu\":%g,\"mode\":\"%s\",\"check\":\"%s\",\"events\":%lu,"
         "\"cpu_s\":%.4f,\"ns_per_event\":%.1f,\"sim_time\":%.3f,\"availability\":%.6f,\"outages\":%lu}\n",
         k, mu, mode.c_str(), check.c_str(), done, cpu, cpu * 1e9 / done, t, 1 - downTime / t, outages);
}
