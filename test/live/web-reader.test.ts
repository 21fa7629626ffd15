import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { expectTexts, useBrowser } from "../lab/browser.ts";
import { Daemon, TOKEN } from "../support/daemon.ts";
import { mbox, message, nnml, rss } from "../support/messages.ts";
import { newsServer } from "../support/news-server.ts";
import { scratch, write } from "../support/scratch.ts";
import { site } from "../support/servers.ts";

const open = useBrowser();
const reply = (name, parent, more) =>
  message(name, { Subject: `Re: On ${parent}`, References: `<${parent}@example.org>`, ...more });
const talk = () =>
  nnml({
    talk: [
      message("kilns"),
      reply("r", "kilns", { From: "Grub <grub@example.org>" }),
      message("glaze"),
      message("clay"),
    ],
  });
const button = (page, name) => page.getByRole("button", { name, exact: true });
const enter = async (page, name) => {
  await page.getByRole("navigation").getByRole("link", { name }).click();
  await page.locator(".row").first().waitFor();
};
const expectOpen = (page, subject) => expectTexts(page, "article h1", [subject]);

test("a newcomer adds a feed, reads it and mutes a thread, and the token is in no address", async () => {
  const feed = await site((_, response) => response.end(rss("kilns", "glaze")));
  const daemon = await new Daemon().start();
  const page = await open(daemon);
  const addresses = [page.url()];
  page
    .on("request", (request) => addresses.push(request.url()))
    .on("websocket", (socket) => addresses.push(socket.url()));
  await page.reload();

  await button(page, "Add your first feed").click();
  await page.getByLabel("Address of a site or a feed").fill(feed);
  await button(page, "Add feed").click();
  await page.getByRole("link", { name: /On glaze/ }).click();
  await page.getByRole("main").getByText("Words on glaze.").waitFor();
  await button(page, "Mute thread").click();
  await expectTexts(page, ".row .score", ["−10000"]);
  await page.getByRole("status").getByRole("button", { name: "Undo" }).click();
  await expectTexts(page, ".row .score", []);
  for (const scores of [["−10000"], []]) {
    await page.keyboard.press("M");
    await expectTexts(page, ".row .score", scores);
  }

  await page.goBack();
  await expectTexts(page, "article h1", []);
  expect(addresses.filter((address) => address.includes(TOKEN) || address.includes("ticket"))).toEqual([]);
  expect(daemon.log).not.toContain(TOKEN);
  expect(gzipSync((await daemon.request("GET", "/app.js")).bytes).length).toBeLessThan(100_000);
});

test("Gnus's keys read and mark, and a second tab follows, over a restart too", async () => {
  const mail = talk();
  const daemon = await Daemon.synced({ mail });
  const page = await open(daemon);
  await enter(page, "talk");
  const other = await page.context().newPage();
  await other.goto(page.url());
  await expectTexts(other, ".row.unread .subject", ["On kilns", "Re: On kilns", "On glaze", "On clay"]);

  await page.keyboard.press("n");
  await expectOpen(page, "On kilns");
  await page.keyboard.press("!");
  await page.keyboard.press("Space");
  await expectOpen(page, "Re: On kilns");
  await expectTexts(other, ".row.unread .subject", ["On glaze", "On clay"]);
  await expectTexts(other, ".row .sign", ["★"]);
  await page.keyboard.press("c");
  await expectTexts(other, ".list header .count", ["0 unread"]);
  await page.keyboard.press("z");
  await expectTexts(other, ".list header .count", ["2 unread"]);

  daemon.configure({ servers: { mail }, listen: new URL(daemon.url).host });
  await daemon.stop();
  await other.getByText("The daemon is away").waitFor();
  await daemon.start();
  await daemon.mark("mail:talk", 3, ["read"]);
  await expectTexts(other, ".row.unread .subject", ["On clay"]);
});

test("scores are explained, lowered by key, and written in an editor with a preview", async () => {
  const page = await open(await Daemon.synced({ mail: talk() }));
  await enter(page, "talk");
  await page.getByRole("link", { name: /Grub/ }).click();
  await expectOpen(page, "Re: On kilns");
  await page.keyboard.press("L");
  await page.getByRole("dialog").waitFor();
  await page.keyboard.press("a");
  await expectTexts(page, ".row .score", ["−1000"]);
  await page.getByRole("button", { name: /Why this score/ }).click();
  await page.getByRole("dialog").getByText("mail:talk.SCORE, line").waitFor();

  await button(page, "All rules").click();
  await page.getByLabel("Match", { exact: true }).fill("clay");
  await page.getByText("1 article would change.").waitFor();
  await expectTexts(page, ".row .score", ["−1000"]);
  await button(page, "Save rule").click();
  await expectTexts(page, ".row .score", ["−1000", "+100"]);
  await button(page, "Close").click();
  await page.getByRole("link", { name: "Best unread" }).click();
  await expectTexts(page, ".row .subject", ["On clay", "On glaze", "On kilns"]);
});

test("searches are saved, newsgroups subscribed to, feeds imported and topics arranged", async () => {
  const news = await newsServer();
  news.add("craft.pottery", "wheel");
  const feed = await site((_, response) => response.end(rss("porcelain")));
  const daemon = await Daemon.synced({ mail: talk(), news: { ...news.config, subscribe: [] } });
  await daemon.idle();
  const page = await open(daemon);

  await page.keyboard.press("/");
  await page.keyboard.type("glaze\n");
  await expectTexts(page, ".row mark", ["glaze"]);
  await button(page, "Save as a group").click();
  await button(page, "Save").click();
  await expectTexts(page, ".list h1", ["glaze"]);
  await expectTexts(page, ".row .subject", ["On glaze"]);

  await button(page, "Browse").click();
  await button(page, "Subscribe to news:craft.pottery").click();
  await button(page, "Close").click();
  await enter(page, "craft.pottery");

  await button(page, "Add").click();
  const opml = `<opml><body><outline text="Craft"><outline text="Workshop" xmlUrl="${feed}"/></outline></body></opml>`;
  await page.getByLabel("Import an OPML file").setInputFiles(write(join(scratch(), "feeds.opml"), opml));
  await page.getByText("Added 1 feed.").waitFor();
  await button(page, "Arrange").click();
  await page.getByLabel("Topic of talk").selectOption("Craft");
  await page.getByLabel("Level of talk").selectOption("1");
  await expectTexts(page, ".groups ul ul .name", ["talk", "Workshop"]);
  expect(await daemon.group("mail:talk")).toMatchObject({ topic: "Craft", level: 1 });
});

test("what others wrote stays text, quotes fold, and images wait to be asked for", async () => {
  const requests = [];
  const images = await site((request, response) => (requests.push(request.url), response.end()));
  const markup = `<img src="${images}/subject" onerror="document.title='ran'">`;
  const attached = `--x\n\n${"> Quoted.\n".repeat(9)}${markup}\n--x\nContent-Disposition: attachment; filename=a.txt\n\nAttached.\n--x--\n`;
  const daemon = await Daemon.synced({
    mail: nnml({
      talk: [
        message("a", { Subject: markup, "Content-Type": "multipart/mixed; boundary=x", body: attached }),
        message("b", {
          "Content-Type": "text/html",
          body: `<p>Hello</p><script>top.document.title='ran'</script><img src="${images}/asked">`,
        }),
      ],
    }),
  });
  const page = await open(daemon);
  await enter(page, "talk");
  await page.keyboard.press("n");
  await expectOpen(page, markup);
  expect(await page.getByText("Quoted.").isVisible()).toBe(false);
  await page.getByText("9 quoted lines").click();
  expect(await page.getByText("Quoted.").isVisible()).toBe(true);
  const [saved] = await Promise.all([page.waitForEvent("download"), button(page, "a.txt").click()]);
  expect(readFileSync(await saved.path(), "utf8")).toBe("Attached.");

  await page.keyboard.press("n");
  await page.frameLocator("iframe").getByText("Hello").waitFor();
  expect([requests, await page.title()]).toEqual([[], "On b · talk · tidings"]);
  expect(await page.locator("iframe").getAttribute("sandbox")).not.toContain("scripts");
  await button(page, "Load 1 remote image").click();
  await expect.poll(() => requests).toEqual(["/asked"]);
});

test("a long list keeps few rows in the page, and a phone shows one pane at a time", async () => {
  const file = write(
    join(scratch(), "mbox"),
    mbox(...Array.from({ length: 3000 }, (_, index) => message(`n${index + 1}`))),
  );
  const page = await open(await Daemon.synced({ old: { backend: "nnmbox", file } }), {
    viewport: { width: 390, height: 760 },
  });
  const panes = () => page.locator(".pane:visible").evaluateAll((all) => all.map((pane) => pane.ariaLabel));
  expect(await panes()).toEqual(["Groups"]);
  await enter(page, "inbox");
  expect(await panes()).toEqual(["Articles"]);

  const scrollToEnd = async () => {
    await page.locator(".list .scroll").evaluate((pane) => pane.scrollTo(0, pane.scrollHeight));
    return page.locator(".row .subject").last().innerText();
  };
  await expect.poll(scrollToEnd, { timeout: 50_000 }).toBe("On n3000");
  expect(await page.locator(".row").count()).toBeLessThan(60);
  await page.getByRole("link", { name: /On n3000/ }).click();
  await expectOpen(page, "On n3000");
  expect(await panes()).toEqual(["Article"]);
  await page.getByRole("link", { name: "Back to the list" }).click();
  await expect.poll(() => page.getByRole("link", { name: /On n3000/ }).isVisible()).toBe(true);
});
