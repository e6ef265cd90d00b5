import { Poller } from "@/lib/services/poller/poller";
import { runWorker } from "@/lib/services/runtime/worker";

await runWorker("poller", async (context) => {
  const poller = new Poller({}, context);
  poller.start();
  return poller;
});
