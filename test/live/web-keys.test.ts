import { EventEmitter, once } from "node:events";
import { expect, test } from "vitest";
import { expectTexts, useBrowser } from "../lab/browser.ts";
import { Daemon } from "../support/daemon.ts";
import { message, nnml } from "../support/messages.ts";
import { site } from "../support/servers.ts";

const open = useBrowser();
const ARTICLE = /\/articles\/\d+\?/;

async function inGroup(messages, options) {
  const daemon = await Daemon.synced({ mail: nnml({ talk: messages }) });
  const page = await open(daemon, options);
  await page.getByRole("navigation").getByRole("link", { name: "talk" }).click();
  await page.locator(".row").first().waitFor();
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  return { daemon, page, press };
}

test("keys act on the chosen article while its text is on its way, or cannot be had", async () => {
  const { daemon, page, press } = await inGroup(["a", "b", "c", "d"].map((name) => message(name)));
  await page.getByLabel("Order").focus();
  await press("n");
  await expectTexts(page, "article h1", ["On a"]);
  await page.getByLabel("Order").blur();

  await page.route(ARTICLE, () => {});
  await press("n", "Space", "!", "d", "d");
  await expect.poll(() => daemon.group("mail:talk")).toMatchObject({ read: "1-3", marks: { tick: "2" } });
  // "n" goes by the list, which hears of the marks a moment later.
  await expectTexts(page, ".row.unread .subject", ["On d"]);

  await page.route(ARTICLE, (route) => route.fulfill({ status: 410, json: { detail: "It has expired." } }));
  await press("q", "n");
  await page.getByText("It has expired.").waitFor();
  await press("d");
  await expect.poll(() => daemon.group("mail:talk")).toMatchObject({ read: "1-4" });
});

test("a key that comes before the groups are loaded waits for them", async () => {
  const page = await open(await Daemon.synced({ mail: nnml({ talk: [message("a")] }) }));
  const gate = new EventEmitter();
  const opened = once(gate, "open");
  await page.route(/\/v1\/groups\?/, (route) => opened.then(() => route.continue()).catch(() => {}));
  await page.reload();
  await page.getByRole("link", { name: "Best unread" }).waitFor();
  await page.keyboard.press("n");
  gate.emit("open");
  await expectTexts(page, ".row .subject", ["On a"]);
});

test("the list is one stop for Tab, and arrow keys move in it", async () => {
  const { page, press } = await inGroup(["a", "b", "c"].map((name) => message(name)));
  await page.getByRole("button", { name: "Undo" }).focus();
  await press("Tab", "ArrowDown", "Enter");
  await expectTexts(page, "article h1", ["On b"]);
  await press("Tab");
  await expectTexts(page, ".article :focus", ["Previous"]);
});

test("a slow image does not hold up the text", async () => {
  const images = await site(() => {});
  const body = `<img src="${images}/slow">${"<p>A line.</p>".repeat(50)}`;
  const { page, press } = await inGroup([message("a", { "Content-Type": "text/html", body })]);
  await press("n");
  await Promise.all([page.waitForRequest(/slow/), page.getByRole("button", { name: "Load 1 remote image" }).click()]);
  await expect.poll(async () => (await page.locator("iframe").boundingBox()).height).toBeGreaterThan(1000);
});

test("a narrow window searches by key, and tells of an index that is behind and a daemon that is away", async () => {
  const { daemon, page, press } = await inGroup([message("a")], { viewport: { width: 390, height: 760 } });
  await page.route(/\/search\?/, (route) =>
    route.fulfill({ json: { total: 0, complete: false, articles: [], next: null } }),
  );
  await press("n");
  const mute = await page.getByRole("button", { name: "Mute thread" }).boundingBox();
  expect(mute.x + mute.width).toBeLessThanOrEqual(390);
  await press("/");
  await page.locator("input:focus").fill("kiln");
  await press("Enter");
  await page.getByText("still being indexed").waitFor();

  await page.setViewportSize({ width: 1360, height: 800 });
  await press("/", "x", "Enter");
  await expectTexts(page, ".list h1", ["“x”"]);

  await page.setViewportSize({ width: 390, height: 760 });
  await daemon.stop();
  await page.getByText("Not connected").waitFor();
});

test("a change between the loading of a list and the opening of the socket is shown", async () => {
  const { daemon, page } = await inGroup([message("a"), message("b")]);
  await page.addInitScript(() => {
    const Real = WebSocket;
    globalThis.WebSocket = function (url, protocols) {
      return new Real(globalThis.mayConnect ? url : url.replace("/events", "/nothing"), protocols);
    };
  });
  await page.reload();
  await expectTexts(page, ".row.unread .subject", ["On a", "On b"]);
  await daemon.mark("mail:talk", 1, ["read"]);
  await page.evaluate(() => (globalThis.mayConnect = true));
  await expectTexts(page, ".row.unread .subject", ["On b"]);
});
