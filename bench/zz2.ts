import { RecordedExports } from "@/lib/estimate/files/recorded-exports";
import { EstimatorPool } from "@/lib/estimate/flows/pool";
import { readTelemetryFile } from "@/lib/telemetry/read-file";
for (const p of ["/work/shared/known-flows/steady-sflow-1in512.pcap","/tmp/est/crowd-sflow-1in512.pcap"]) {
const e=new RecordedExports(new EstimatorPool()); const h:any={}; const per:any={};
console.log((await readTelemetryFile(p,{flow(r){e.add(r);const k=r.outputIfIndex+"/"+r.direction+"/"+(r.bytes>>8);h[k]=(h[k]??0)+1; const t=Math.floor(r.endMs/2e4)%100; per[t]=(per[t]??0)+1}})).input,JSON.stringify([h,per]));
for(const s of e.finish()[0].link.finish().summaries) console.log(JSON.stringify(s));}
