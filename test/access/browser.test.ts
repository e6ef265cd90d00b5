import { expect, onTestFinished, test } from "vitest";
import { startApp } from "@/bench/support/app";
import { launchBrowser, openPage, seriousViolations } from "@/bench/support/browser";
import { lacks } from "../support/outside";
import { storeAt } from "../support/store";

const PASSWORD = "a long enough password";
const NAME = '<img src=x onerror="throw 1">edge & <b>1</b>';

test.skipIf(lacks("chromium"))(
  "an admin signs in, adds a device and sees its alert fire and clear, and a viewer is refused",
  async () => {
    const app = await startApp({ parts: ["web", "monitor"] });
    onTestFinished(async () => void (await app.stop()));
    await app.api("/alert-rules/silent-device", {
      method: "PUT",
      body: { enabled: true, holdDownMs: 0, clearAfterMs: 0 },
    });
    await app.api("/users", { body: { email: "admin@example.net", password: PASSWORD, role: "admin" } });
    const browser = await launchBrowser();
    onTestFinished(() => browser.close());
    const { page, errors } = await openPage(browser, app.url);
    const button = (name: string) => page.getByRole("button", { name, exact: true });
    async function signIn(email: string) {
      await page.getByLabel("E-mail address").fill(email);
      await page.getByLabel("Password").fill(PASSWORD);
      await button("Sign in").click();
      await page.waitForURL((url) => url.pathname !== "/sign-in");
    }

    await page.goto("/devices");
    await button("Sign in").waitFor();
    expect(await seriousViolations(page)).toEqual([]);
    await signIn("admin@example.net");
    await page.goto("/");
    await page.getByRole("link", { name: "Add a router" }).click();
    await page.getByLabel("Name", { exact: true }).fill(NAME);
    await page.getByLabel("Address", { exact: true }).fill("127.0.0.1:1161");
    await page.getByLabel("Community", { exact: true }).fill("secret");
    await button("Add").click();
    await page.getByRole("heading", { name: NAME }).waitFor();

    // No poller runs here, so the test writes down what one would find.
    const { db } = await storeAt(app.location);
    await db.updateTable("devices").set({ pollProblem: "No answer." }).execute();
    await page.goto("/");
    await page.getByRole("link", { name: "1 alert firing" }).click();
    await page.waitForURL("/alerts");
    await page.getByRole("link", { name: NAME }).waitFor();
    expect(await seriousViolations(page)).toEqual([]);
    await button("Acknowledge").click();
    await page.getByText("Acknowledged by admin@example.net").waitFor();
    await db.updateTable("devices").set({ pollProblem: null }).execute();
    await page.getByText("No alert is firing").waitFor();
    await page.getByRole("tab", { name: "Resolved" }).click();
    await page.getByRole("link", { name: NAME }).waitFor();

    await page.getByRole("tab", { name: "Silences" }).click();
    await button("Add a silence").click();
    await page.getByLabel("What").selectOption({ label: `Every alert on ${NAME}` });
    await page.getByLabel("Why").fill("An upgrade");
    await button("Silence").click();
    await page.getByRole("link", { name: `On ${NAME}` }).waitFor();

    await page.goto("/settings");
    await button("Add an account").click();
    await page.getByLabel("E-mail address").fill("viewer@example.net");
    await page.getByLabel("Password").fill(PASSWORD);
    await button("Save").click();
    await page.getByRole("cell", { name: "viewer@example.net" }).waitFor();
    expect(await seriousViolations(page)).toEqual([]);
    await button("Sign out").click();
    await page.waitForURL(/sign-in/);
    await signIn("viewer@example.net");
    await page.getByText("are for admins").waitFor();
    expect((await page.request.delete("/api/v1/devices/1")).status()).toBe(403);
    expect(errors).toEqual([]);
  },
  600_000,
);
