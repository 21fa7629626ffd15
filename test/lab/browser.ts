import { chromium } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";

/** Starts Debian's Chromium for a test file. Gives a function that opens a daemon's web reader, signed in. */
export function useBrowser() {
  let browser;
  beforeAll(async () => {
    // Chromium's own sandbox does not run as root. No name resolves, so it can reach nothing but loopback.
    const args = ["--no-sandbox", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"];
    browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium", args });
  });
  afterAll(() => browser?.close());

  return async (daemon, options = {}) => {
    const context = await browser.newContext({ viewport: { width: 1360, height: 800 }, locale: "en-GB", ...options });
    const faults = [];
    context.on("weberror", (fault) => faults.push(fault.error().message));
    onTestFinished(async () => {
      await context.close();
      expect(faults).toEqual([]);
    });
    const page = await context.newPage();
    await page.goto((await daemon.cli("open", "--print")).stdout.trim());
    await page.getByRole("link", { name: "Best unread" }).waitFor();
    return page;
  };
}

/** Waits until the texts of what a selector finds are these. */
export const expectTexts = (page, selector, texts) =>
  expect.poll(() => page.locator(selector).allInnerTexts()).toEqual(texts);
