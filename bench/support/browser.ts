import axe from "axe-core";
import { chromium, type Browser, type BrowserContextOptions, type Page } from "playwright-core";
import { findProgram } from "./programs";

export const PHONE = { width: 390, height: 844 };

/** Guard with `describe.skipIf(lacks("chromium"))`. It resolves no name but loopback's, so it reaches no outside host. */
export function launchBrowser() {
  return chromium.launch({
    executablePath: findProgram("chromium"),
    args: [
      "--disable-background-networking",
      "--disable-component-update",
      "--no-proxy-server",
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.*",
    ],
  });
}

/** A page with its own cookies. `errors` collects what its scripts throw. */
export async function openPage(browser: Browser, baseURL: string, options: BrowserContextOptions = {}) {
  const page = await browser.newPage({ baseURL, viewport: { width: 1440, height: 900 }, ...options });
  page.setDefaultTimeout(60_000);
  const errors: string[] = [];
  page.on("pageerror", (error) => errors.push(error.message));
  return { page, errors };
}

/** axe-core's serious and critical findings on the page as it stands, in the light theme and the dark. */
export async function seriousViolations(page: Page) {
  await page.evaluate(axe.source);
  const found: string[] = [];
  for (const colorScheme of ["dark", "light"] as const) {
    await page.emulateMedia({ colorScheme });
    // Only colours differ between the themes.
    const options = {
      resultTypes: ["violations"],
      ...(colorScheme === "dark" && { runOnly: ["color-contrast", "link-in-text-block"] }),
    };
    const violations: axe.Result[] = await page.evaluate(
      `axe.run(${JSON.stringify(options)}).then((all) => all.violations)`,
    );
    for (const { id, impact, nodes } of violations) {
      if (impact === "serious" || impact === "critical")
        found.push(...nodes.map(({ html }) => `${colorScheme}: ${id}: ${html}`));
    }
  }
  return found;
}
