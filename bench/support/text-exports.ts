/** The same two flows, of 1,500,000 and 3,000 bytes, as each collector writes them. */
export const TEXT_EXPORTS = {
  nfdumpCsv: `ts,te,td,sa,da,sp,dp,pr,flg,ipkt,ibyt,opkt,obyt,in,out,dir,ra
2024-01-31 12:00:00,2024-01-31 12:00:02,2.500,198.51.100.1,203.0.113.1,40000,443,TCP,...AP...,1000,1500000,0,0,1,5,0,192.0.2.1
2024-01-31 12:00:01,2024-01-31 12:00:01,0.000,2001:db8::1,2001:db8::2,53,40001,UDP,........,2,3000,0,0,1,5,0,192.0.2.1
Summary
flows,bytes,packets,avg_bps,avg_pps,avg_bpp
2,1503000,1002,4809600,400,1500
`,
  newerNfdumpCsv: `firstSeen,duration,proto,srcAddr,srcPort,dstAddr,dstPort,packets,bytes,flows
2024-01-31 12:00:00.000,2.500,6,198.51.100.1,40000,203.0.113.1,443,1000,1500000,1
2024-01-31 12:00:01.000,0.000,17,2001:db8::1,53,2001:db8::2,40001,2,3000,1
`,
  nfdumpText: `Date first seen          Duration Proto      Src IP Addr:Port          Dst IP Addr:Port   Packets    Bytes Flows
2024-01-31 12:00:00.000     2.500 TCP       198.51.100.1:40000 ->      203.0.113.1:443       1000    1.5 M     1
2024-01-31 12:00:01.000     0.000 UDP        2001:db8::1.53    ->      2001:db8::2.40001        2     3000     1
Summary: total flows: 2, total bytes: 1.5 M, total packets: 1002
`,
  nfdumpJson: JSON.stringify(
    [
      {
        first: "2024-01-31T12:00:00.000",
        last: "2024-01-31T12:00:02.500",
        in_packets: 1000,
        in_bytes: 1500000,
        proto: 6,
        src4_addr: "198.51.100.1",
        src_port: 40000,
        label: '"}{',
      },
      {
        first: "2024-01-31T12:00:01.000",
        last: "2024-01-31T12:00:01.000",
        in_packets: 2,
        in_bytes: 3000,
        proto: 17,
        src6_addr: "2001:db8::1",
        src_port: 53,
      },
    ],
    null,
    "\t",
  ),
  goflow2: `{"type":"IPFIX","sampling_rate":100,"sampler_address":"192.0.2.1","time_flow_start_ns":1706702400000000000,"time_flow_end_ns":1706702402500000000,"bytes":1500000,"packets":1000,"src_addr":"198.51.100.1","proto":"TCP","src_port":40000,"out_if":5}
{"Type":"IPFIX","SamplingRate":100,"SamplerAddress":"192.0.2.1","TimeFlowStart":1706702401,"TimeFlowEnd":1706702401,"Bytes":3000,"Packets":2,"SrcAddr":"2001:db8::1","Proto":17,"SrcPort":53,"OutIf":5}
`,
  pmacct: `{"event_type": "purge_init", "writer_id": "print/1"}
{"ip_src": "198.51.100.1", "port_src": 40000, "ip_proto": "tcp", "timestamp_start": "1706702400.000000", "timestamp_end": "1706702402.500000", "sampling_rate": 100, "packets": 1000, "bytes": 1500000}
{"ip_src": "2001:db8::1", "port_src": 53, "ip_proto": "udp", "timestamp_start": "2024-01-31T13:00:01.000000+01:00", "timestamp_end": "2024-01-31T12:00:01Z", "sampling_rate": 1, "packets": 2, "bytes": 3000}
`,
};
