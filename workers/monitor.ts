import { followDevicesFile } from "@/lib/services/devices/devices-file";
import { advising } from "@/lib/services/advisor/advisor";
import { deliveringNotices } from "@/lib/services/alerts/deliver";
import { evaluatingAlerts } from "@/lib/services/alerts/evaluate";
import { housekeeping } from "@/lib/services/housekeeping/housekeeping";
import { watchingPilots } from "@/lib/services/pilots/watcher";
import { Duties } from "@/lib/services/runtime/duties";
import { runWorker } from "@/lib/services/runtime/worker";

await runWorker("monitor", async (context) => {
  const tasks = [
    // Each runs on one host at a time.
    followDevicesFile(context, process.env),
    housekeeping(context),
    advising(context),
    watchingPilots(context),
    evaluatingAlerts(context),
    deliveringNotices(context),
  ];
  const duties = new Duties({ lease: "monitor", tasks }, context);
  duties.start();
  return { stop: () => duties.stop(), status: () => ({ active: duties.active }) };
});
