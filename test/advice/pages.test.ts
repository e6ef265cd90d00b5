import type { Browser } from "playwright-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { createDevice } from "@/lib/store/devices";
import { ensureLink, updateLink } from "@/lib/store/links";
import { saveSummaries } from "@/lib/store/summaries";
import { MINUTE_MS } from "@/lib/units/time";
import { startApp, type App } from "@/bench/support/app";
import { launchBrowser, openPage, seriousViolations } from "@/bench/support/browser";
import { lacks } from "../support/outside";
import { storeAt } from "../support/store";
import { flowMinute } from "@/bench/support/summaries";

describe.skipIf(lacks("chromium"))("in a browser", () => {
  let app: App;
  let browser: Browser;
  beforeAll(async () => {
    app = await startApp({ parts: ["web", "monitor", "simulator"] });
    browser = await launchBrowser();
  }, 600_000);
  afterAll(() => Promise.all([browser?.close(), app?.stop()]));

  test("the calculator sizes a link as it is typed, and says what is wrong with nonsense", async () => {
    const { page, errors } = await openPage(browser, app.url);
    await page.goto("/calculator?rtt=250ms&flows=50000");
    const sqrtN = page.getByRole("row").filter({ has: page.getByText("Square root of n", { exact: true }) });
    await sqrtN.getByText("1.4 MB").waitFor();
    await page.getByLabel("Link rate").fill("100G");
    await sqrtN.getByText("14 MB").waitFor();
    await page.getByLabel("Link rate").fill("quick");
    await page.keyboard.press("Tab");
    await page.getByText('"quick" is not a rate').waitFor();
    expect(errors).toEqual([]);
  });

  test("a link's advice is simulated in the background, and follows the objectives that an operator sets", async () => {
    const store = await storeAt(app.location);
    const device = await createDevice(store, { name: "edge-1" });
    const { id: linkId } = await ensureLink(store, { deviceId: device.id, name: "Gi0/1", ifIndex: 1 });
    const busy = { bitsPerSecond: 6e6, longFlows: { estimate: 4, low: 4, high: 4 }, longByteShare: 1 };
    await saveSummaries(store, "flow", [{ linkId, summary: flowMinute(Date.now() - 2 * MINUTE_MS, busy) }]);
    await updateLink(store, linkId, {
      rateBps: 6e6,
      rtt: { minMs: 60, maxMs: 140 },
      buffer: { amount: 300, unit: "ms" },
    });

    const { page, errors } = await openPage(browser, app.url);
    await page.goto(`/links/${linkId}`);
    const advice = page.locator("#advice");
    await page
      .locator("#rules")
      .getByRole("row", { name: /Current buffer 225 kB/ })
      .waitFor();
    await advice.getByText("Reduce the buffer from 225 kB (300 ms)").waitFor();
    await advice.getByRole("row", { name: /After a failover.*All met/ }).waitFor();
    expect(await seriousViolations(page)).toEqual([]);

    await advice.getByRole("button", { name: "Set objectives" }).click();
    const dialog = page.getByRole("dialog");
    await dialog.getByLabel("Objectives", { exact: true }).selectOption("own");
    await dialog.getByLabel("Queueing delay").fill("1");
    await dialog.getByRole("button", { name: "Save" }).click();
    await dialog.getByText("leaves no room for a queue").waitFor();
    await dialog.getByLabel("Queueing delay").fill("8");
    await dialog.getByRole("button", { name: "Save" }).click();
    await advice.getByText("No buffer meets every objective").waitFor();
    await advice.getByRole("row", { name: /Flow-proportional queueing/ }).waitFor();

    await page.goto("/objectives");
    await page.getByRole("button", { name: "Remove edge-1 Gi0/1" }).click();
    await page.getByRole("dialog").getByRole("button", { name: "Remove" }).click();
    // An open dialog hides the page's roles, so the row would pass for gone before the server had answered.
    await page.getByRole("dialog").waitFor({ state: "detached" });
    await page.getByRole("link", { name: "edge-1 Gi0/1" }).waitFor({ state: "detached" });
    expect((await app.api(`/links/${linkId}/advice`)).advice.verdict).toBe("reduce");
    expect(errors).toEqual([]);
  });
});
