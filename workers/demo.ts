import { Demo } from "@/lib/demo/demo";
import { runWorker } from "@/lib/services/runtime/worker";

await runWorker("demo", async ({ settings, store, health }) => {
  const demo = new Demo({ flowHost: settings.flowHost, flowPort: settings.flowPort }, { store, health });
  await demo.start();
  return demo;
});
