import type { JobHandler } from "@/lib/services/jobs/handler";
import { planSweep } from "@/lib/sim/sweep/plan";
import { runSweep } from "@/lib/sim/sweep/sweep";

export const sweepJob: JobHandler = ({ input, run, publish }) => runSweep(planSweep(input), run, publish);
