import { GeneratedExport } from "./estimate/traffic";
import { RecordedExports } from "@/lib/estimate/files/recorded-exports";
import { EstimatorPool } from "@/lib/estimate/flows/pool";
import { inferUnseen } from "@/lib/estimate/flows/unseen";
for (const [m,N,T] of [[80,4096,60],[80,8192,0],[2000,2000,0]]) {
const g=new GeneratedExport({seed:25,durationS:m>100?100:1020,longFlows:1000,packets:r=>r.pareto(10,1.15),medianPacketsPerS:m,rateSpread:.6,samplingRate:N,activeTimeoutS:T});
const e=new RecordedExports(new EstimatorPool()); g.replay(r=>e.add(r)); const l=e.finish()[0].link; const {census}=l.tally.counter.snapshot();
const ks=[1,2,3,4,5,6,7,8,9,10,11,12]; console.log(ks.map(k=>census.flows(k)).join(), ks.map(k=>Math.round(census.durationsMs(k)/1e6)).join(), census.briefRepeats, JSON.stringify(inferUnseen(census)), JSON.stringify(l.finish().summaries.at(-1)!.longFlows));}
