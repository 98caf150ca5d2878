// g++ -O2 -std=c++17 mobility.cc -o mobility -lns3-core -lns3-network -lns3-mobility
// Random waypoint (1..20 m/s, no pause) at the density of 50 nodes per square km, range 250 m.
// Link changes are found by polling every --dt s: --scan=pairs (all pairs) or cells (250 m cells).
#include "cpu.h"
#include <cstdio>
#include <ns3/core-module.h>
#include <ns3/mobility-module.h>
using namespace ns3;

static const double range = 250;
static std::vector<Ptr<MobilityModel>> mob;
static std::vector<Vector> pos;
static std::vector<uint32_t> lastUp;  // per pair: last poll at which it was in range
static std::vector<std::vector<int>> cells;
static uint32_t polls = 1;
static uint64_t changes, prevLinks, linkSum;
static int n = 50, side;
static double dt = 0.1;

static void Poll() {
  uint64_t now = 0, kept = 0;
  polls++;
  auto test = [&](int i, int j) {
    double x = pos[i].x - pos[j].x, y = pos[i].y - pos[j].y;
    if (x * x + y * y > range * range) return;
    now++, kept += lastUp[i * n + j] == polls - 1, lastUp[i * n + j] = polls;
  };
  for (auto& c : cells) c.clear();
  for (int i = 0; i < n; i++) {
    pos[i] = mob[i]->GetPosition();
    if (cells.empty()) {
      for (int j = 0; j < i; j++) test(i, j);
      continue;
    }
    int c = (int(pos[i].y / range) + 1) * side + int(pos[i].x / range) + 1;
    for (int row : {c - side, c, c + side})
      for (int d = row - 1; d <= row + 1; d++)
        for (int j : cells[d]) test(i, j);
    cells[c].push_back(i);
  }
  if (polls > 2) changes += now - kept + prevLinks - kept;
  prevLinks = now, linkSum += now;
  Simulator::Schedule(Seconds(dt), &Poll);
}

int main(int argc, char** argv) {
  double time = 1000;
  std::string scan = "cells";
  CommandLine cmd;
  cmd.AddValue("n", "nodes", n);
  cmd.AddValue("time", "simulated seconds", time);
  cmd.AddValue("dt", "polling interval", dt);
  cmd.AddValue("scan", "pairs|cells", scan);
  cmd.Parse(argc, argv);
  double width = 1000 * std::sqrt(n / 50.0);
  StringValue u("ns3::UniformRandomVariable[Min=0|Max=" + std::to_string(width) + "]");
  auto area = CreateObjectWithAttributes<RandomRectanglePositionAllocator>("X", u, "Y", u);
  NodeContainer nodes(n);
  MobilityHelper m;
  m.SetPositionAllocator(area);
  m.SetMobilityModel("ns3::RandomWaypointMobilityModel", "PositionAllocator", PointerValue(area),
                     "Speed", StringValue("ns3::UniformRandomVariable[Min=1|Max=20]"),
                     "Pause", StringValue("ns3::ConstantRandomVariable[Constant=0]"));
  m.Install(nodes);
  for (int i = 0; i < n; i++) mob.push_back(nodes.Get(i)->GetObject<MobilityModel>());
  pos.resize(n), lastUp.resize(size_t(n) * n), side = int(width / range) + 3;
  if (scan == "cells") cells.resize(side * side);
  Simulator::ScheduleNow(&Poll);
  Simulator::Stop(Seconds(time));
  double cpu = UserCpu();
  Simulator::Run();
  cpu = UserCpu() - cpu;
  printf("{\"peer\":\"ns3\",\"model\":\"mobility\",\"n\":%d,\"scan\":\"%s\",\"dt\":%g,\"sim_time\":%g,\"events\":%lu,"
         "\"cpu_s\":%.4f,\"sim_s_per_cpu_s\":%.0f,\"link_changes_per_s\":%.3f,\"mean_degree\":%.3f}\n",
         n, scan.c_str(), dt, time, changes, cpu, time / cpu, changes / time, 2.0 * linkSum / (polls - 1) / n);
  Simulator::Destroy();
}
