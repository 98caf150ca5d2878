// g++ -O2 -std=c++17 grid.cc -o grid -lns3-core -lns3-network -lns3-mobility -lns3-propagation -lns3-wifi -lns3-internet -lns3-aodv -lns3-traffic-control
// Constant-rate flows over AODV and 802.11b among fixed nodes 200 m apart, numbered row by row from 0.
// Power falls as distance cubed, and is just detected at 250 m. Flow k starts at 1 s + 13k ms.
// --trace lists, on stderr, each frame, routing message and delivery, and each frame that the MAC gives up.
#include "cpu.h"
#include <cstdio>
#include <ns3/aodv-module.h>
#include <ns3/core-module.h>
#include <ns3/internet-module.h>
#include <ns3/mobility-module.h>
#include <ns3/traffic-control-helper.h>
#include <ns3/wifi-module.h>
using namespace ns3;

static bool tracing;
static std::map<uint64_t, Time> born; // of each packet not yet delivered
static uint64_t generated, delivered, requests, replies, errors, hellos, unanswered;
static Time delay;

static void Note(uint32_t node, const std::string& what) {
  if (tracing) fprintf(stderr, "%.6f %u %s\n", Now().GetSeconds(), node, what.c_str());
}

static std::string Name(Ipv4Address address) { return std::to_string((address.Get() & 0xffff) - 1); }

static void Generate(Ptr<Socket> source, Time interval) {
  Ptr<Packet> packet = Create<Packet>(1000);
  born[packet->GetUid()] = Now();
  generated++;
  source->Send(packet);
  Simulator::Schedule(interval, &Generate, source, interval);
}

static void Deliver(Ptr<Socket> sink) {
  while (Ptr<Packet> packet = sink->Recv()) {
    auto entry = born.extract(packet->GetUid());
    if (entry.empty()) continue;
    delivered++;
    delay += Now() - entry.mapped();
    Note(sink->GetNode()->GetId(), "deliver from time " + std::to_string(entry.mapped().GetSeconds()));
  }
}

static void CountMessage(uint32_t node, Ptr<const Packet> sent, Ptr<Ipv4>, uint32_t) {
  if (sent->GetSize() > 1000) return;
  Ptr<Packet> packet = sent->Copy();
  Ipv4Header ip;
  UdpHeader udp;
  aodv::TypeHeader type;
  packet->RemoveHeader(ip);
  if (ip.GetProtocol() != UdpL4Protocol::PROT_NUMBER) return;
  packet->RemoveHeader(udp);
  packet->RemoveHeader(type);
  if (type.Get() == aodv::AODVTYPE_RREQ) {
    aodv::RreqHeader m;
    packet->RemoveHeader(m);
    requests++;
    Note(node, "request " + Name(m.GetOrigin()) + " seeks " + Name(m.GetDst()) + ", TTL " + std::to_string(ip.GetTtl()));
  } else if (type.Get() == aodv::AODVTYPE_RREP) {
    aodv::RrepHeader m;
    packet->RemoveHeader(m);
    bool hello = m.GetOrigin() == m.GetDst();
    (hello ? hellos : replies)++;
    Note(node, hello ? "hello" : "reply tells " + Name(m.GetOrigin()) + " of " + Name(m.GetDst()) + ", hop count " +
                                     std::to_string(m.GetHopCount()) + ", number " + std::to_string(m.GetDstSeqno()));
  } else if (type.Get() == aodv::AODVTYPE_RERR) {
    errors++;
    Note(node, "error");
  }
}

static void CountDrop(uint32_t node, WifiMacDropReason reason, Ptr<const WifiMpdu>) {
  if (reason != WIFI_MAC_DROP_REACHED_RETRY_LIMIT) return;
  unanswered++;
  Note(node, "drop retry_limit");
}

static void NoteFrame(uint32_t node, Ptr<const Packet> frame, double) {
  WifiMacHeader header;
  frame->PeekHeader(header);
  std::string kind = header.IsAck() ? "ACK" : header.GetAddr1().IsBroadcast() ? "broadcast" : "data";
  Note(node, "transmit " + kind + " of " + std::to_string(frame->GetSize()) + " bytes");
}

static NetDeviceContainer InstallRadios(NodeContainer& nodes) {
  Config::SetDefault("ns3::WifiMacQueue::MaxSize", QueueSizeValue(QueueSize("50p")));
  Config::SetDefault("ns3::WifiMacQueue::MaxDelay", TimeValue(Hours(1)));
  const double sentDbm = 16.02, detectedDbm = -82;
  auto loss = CreateObject<LogDistancePropagationLossModel>();
  loss->SetPathLossExponent(3);
  loss->SetReference(1, sentDbm - detectedDbm - 30 * std::log10(250));
  auto channel = CreateObject<YansWifiChannel>();
  channel->SetPropagationLossModel(loss);
  channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
  YansWifiPhyHelper phy;
  phy.SetChannel(channel);
  WifiMacHelper mac;
  mac.SetType("ns3::AdhocWifiMac");
  WifiHelper wifi;
  wifi.SetStandard(WIFI_STANDARD_80211b);
  wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager", "DataMode", StringValue("DsssRate2Mbps"), "ControlMode", StringValue("DsssRate1Mbps"));
  return wifi.Install(phy, mac, nodes);
}

int main(int argc, char** argv) {
  uint32_t rows = 1, columns = 5;
  double interval = 0.5, horizon = 31;
  std::string flows = "0-4";
  CommandLine line;
  line.AddValue("rows", "of nodes", rows);
  line.AddValue("columns", "of nodes", columns);
  line.AddValue("flows", "sources and destinations, as in 0-15,3-12", flows);
  line.AddValue("interval", "seconds between a flow's packets", interval);
  line.AddValue("time", "seconds simulated", horizon);
  line.AddValue("trace", "list events on stderr", tracing);
  line.Parse(argc, argv);

  NodeContainer nodes(rows * columns);
  for (uint32_t v = 0; v < nodes.GetN(); v++) {
    auto place = CreateObject<ConstantPositionMobilityModel>();
    place->SetPosition(Vector(200.0 * (v % columns), 200.0 * (v / columns), 0));
    nodes.Get(v)->AggregateObject(place);
  }
  NetDeviceContainer radios = InstallRadios(nodes);
  AodvHelper routing;
  routing.Set("GratuitousReply", BooleanValue(false));
  InternetStackHelper internet;
  internet.SetIpv6StackInstall(false);
  internet.SetRoutingHelper(routing);
  internet.Install(nodes);
  Ipv4InterfaceContainer interfaces = Ipv4AddressHelper("10.0.0.0", "255.255.0.0").Assign(radios);
  TrafficControlHelper().Uninstall(radios); // leaves the MAC's queue as the only one

  for (uint32_t v = 0; v < nodes.GetN(); v++) {
    auto ip = nodes.Get(v)->GetObject<Ipv4L3Protocol>();
    ip->TraceConnectWithoutContext("Tx", MakeBoundCallback(&CountMessage, v));
    auto radio = DynamicCast<WifiNetDevice>(radios.Get(v));
    if (tracing) radio->GetPhy()->TraceConnectWithoutContext("PhyTxBegin", MakeBoundCallback(&NoteFrame, v));
    radio->GetMac()->TraceConnectWithoutContext("DroppedMpdu", MakeBoundCallback(&CountDrop, v));
    // dessim has no ARP. AODV learns of the MAC's failures only through entries that are alive or permanent.
    for (uint32_t other = 0; other < nodes.GetN(); other++) {
      if (other == v) continue;
      ArpCache::Entry* entry = ip->GetInterface(1)->GetArpCache()->Add(interfaces.GetAddress(other));
      entry->SetMacAddress(radios.Get(other)->GetAddress());
      entry->MarkPermanent();
    }
  }

  const char* rest = flows.c_str();
  for (int k = 0, from, to, length; sscanf(rest, k ? ",%d-%d%n" : "%d-%d%n", &from, &to, &length) == 2; k++, rest += length) {
    InetSocketAddress port(interfaces.GetAddress(to), 1000 + k);
    auto sink = Socket::CreateSocket(nodes.Get(to), UdpSocketFactory::GetTypeId());
    sink->Bind(port);
    sink->SetRecvCallback(MakeCallback(&Deliver));
    auto source = Socket::CreateSocket(nodes.Get(from), UdpSocketFactory::GetTypeId());
    source->Connect(port);
    Simulator::ScheduleWithContext(from, MilliSeconds(1000 + 13 * k), &Generate, source, Seconds(interval));
  }

  Simulator::Stop(Seconds(horizon));
  double began = UserCpu();
  Simulator::Run();
  printf("{\"cpu_s\":%.3f,\"generated\":%lu,\"delivered\":%lu,\"delay_s\":%.6f,\"requests\":%lu,\"replies\":%lu,\"errors\":%lu,"
         "\"hellos\":%lu,\"unanswered\":%lu}\n",
         UserCpu() - began, generated, delivered, delay.GetSeconds(), requests, replies, errors, hellos, unanswered);
  Simulator::Destroy();
}
