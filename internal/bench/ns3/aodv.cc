// g++ -O2 -std=c++17 aodv.cc -o aodv -lns3-core -lns3-network -lns3-mobility -lns3-propagation -lns3-wifi -lns3-internet -lns3-aodv
// 802.11b ad hoc (2 Mb/s data, 1 Mb/s broadcast, no RTS) + AODV, hard 250 m disc, random waypoint
// without pause. Node 0 sends a 1000-byte UDP packet to node 1 every 0.5 s from t = 1 s.
#include "cpu.h"
#include <cstdio>
#include <ns3/aodv-module.h>
#include <ns3/core-module.h>
#include <ns3/internet-module.h>
#include <ns3/mobility-module.h>
#include <ns3/wifi-module.h>
using namespace ns3;

static std::vector<double> sentAt, delays;
static std::set<uint32_t> got;
static uint64_t rreq, rrep, rerr, hello, ack, hops;

static void Send(Ptr<Socket> s, double until) {
  uint32_t buf[250] = {uint32_t(sentAt.size())};
  sentAt.push_back(Simulator::Now().GetSeconds());
  s->Send(Create<Packet>((uint8_t*)buf, sizeof buf));
  if (sentAt.back() + 0.5 < until) Simulator::Schedule(Seconds(0.5), &Send, s, until);
}
static void Receive(Ptr<Socket> s) {
  while (Ptr<Packet> p = s->Recv()) {
    uint32_t seq;
    SocketIpTtlTag ttl;
    p->CopyData((uint8_t*)&seq, 4), p->PeekPacketTag(ttl);
    if (!got.insert(seq).second) continue;
    delays.push_back(Simulator::Now().GetSeconds() - sentAt[seq]), hops += 65 - ttl.GetTtl();
  }
}
// Counts AODV messages once per hop, as IP hands them to the link layer.
static void IpTx(Ptr<const Packet> packet, Ptr<Ipv4>, uint32_t iface) {
  Ptr<Packet> p = packet->Copy();
  Ipv4Header ip;
  UdpHeader udp;
  uint8_t type;
  p->RemoveHeader(ip);
  if (iface == 0 || ip.GetProtocol() != 17) return;
  p->RemoveHeader(udp), p->CopyData(&type, 1);
  if (udp.GetDestinationPort() != 654) return;
  bool broadcast = (ip.GetDestination().Get() & 0xffff) == 0xffff;
  (type == 1 ? rreq : type == 3 ? rerr : type == 4 ? ack : broadcast ? hello : rrep)++;
}

int main(int argc, char** argv) {
  int n = 27;
  double width = 600, time = 500, vmin = 1, vmax = 20;
  bool hellos = true, arp = true;
  CommandLine cmd;
  cmd.AddValue("n", "nodes", n);
  cmd.AddValue("width", "side of the square, m", width);
  cmd.AddValue("time", "seconds of traffic", time);
  cmd.AddValue("vmin", "least speed", vmin);
  cmd.AddValue("vmax", "greatest speed", vmax);
  cmd.AddValue("hello", "AODV hellos", hellos);
  cmd.AddValue("arp", "real ARP (0: pre-filled caches)", arp);
  cmd.Parse(argc, argv);  // --RngRun=N picks the seed
  auto uniform = [](double a, double b) {
    return StringValue("ns3::UniformRandomVariable[Min=" + std::to_string(a) + "|Max=" + std::to_string(b) + "]");
  };
  NodeContainer nodes(n);
  auto area = CreateObjectWithAttributes<RandomRectanglePositionAllocator>("X", uniform(0, width), "Y", uniform(0, width));
  MobilityHelper m;
  m.SetPositionAllocator(area);
  m.SetMobilityModel("ns3::RandomWaypointMobilityModel", "PositionAllocator", PointerValue(area), "Speed",
                     uniform(vmin, vmax), "Pause", StringValue("ns3::ConstantRandomVariable[Constant=0]"));
  m.Install(nodes);
  YansWifiChannelHelper channel;
  channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
  channel.AddPropagationLoss("ns3::RangePropagationLossModel", "MaxRange", DoubleValue(250));
  YansWifiPhyHelper phy;
  phy.SetChannel(channel.Create());
  WifiMacHelper mac;
  mac.SetType("ns3::AdhocWifiMac");
  WifiHelper wifi;
  wifi.SetStandard(WIFI_STANDARD_80211b);
  wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager", "DataMode", StringValue("DsssRate2Mbps"),
                               "ControlMode", StringValue("DsssRate1Mbps"));
  auto devices = wifi.Install(phy, mac, nodes);
  AodvHelper aodv;
  aodv.Set("EnableHello", BooleanValue(hellos));
  InternetStackHelper stack;
  stack.SetIpv6StackInstall(false), stack.SetRoutingHelper(aodv), stack.Install(nodes);
  auto addrs = Ipv4AddressHelper("10.1.0.0", "255.255.0.0").Assign(devices);
  if (!arp) NeighborCacheHelper().PopulateNeighborCache(addrs);
  auto tx = Socket::CreateSocket(nodes.Get(0), UdpSocketFactory::GetTypeId());
  auto rx = Socket::CreateSocket(nodes.Get(1), UdpSocketFactory::GetTypeId());
  rx->Bind(InetSocketAddress(Ipv4Address::GetAny(), 9)), rx->SetIpRecvTtl(true);
  rx->SetRecvCallback(MakeCallback(&Receive));
  tx->Connect(InetSocketAddress(addrs.GetAddress(1), 9));
  Config::ConnectWithoutContext("/NodeList/*/$ns3::Ipv4L3Protocol/Tx", MakeCallback(&IpTx));
  Simulator::ScheduleWithContext(0, Seconds(1), &Send, tx, time + 1);
  Simulator::Stop(Seconds(time + 3));
  double cpu = UserCpu();
  Simulator::Run();
  cpu = UserCpu() - cpu;
  std::sort(delays.begin(), delays.end());
  double sum = 0, k = std::max<size_t>(delays.size(), 1);
  for (double d : delays) sum += d;
  printf("{\"peer\":\"ns3\",\"model\":\"aodv\",\"run\":%lu,\"hellos_on\":%d,\"arp\":%d,\"events\":%lu,\"cpu_s\":%.3f,\"sent\":%zu,"
         "\"pdr\":%.4f,\"delay_mean_ms\":%.2f,\"delay_median_ms\":%.2f,\"hops\":%.2f,\"rreq\":%lu,\"rrep\":%lu,"
         "\"rerr\":%lu,\"rrep_ack\":%lu,\"hello\":%lu}\n", RngSeedManager::GetRun(), hellos, arp, Simulator::GetEventCount(), cpu,
         sentAt.size(), double(delays.size()) / sentAt.size(), 1e3 * sum / k,
         delays.empty() ? 0 : 1e3 * delays[delays.size() / 2], hops / k, rreq, rrep, rerr, ack, hello);
  Simulator::Destroy();
}
