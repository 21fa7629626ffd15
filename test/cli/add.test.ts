import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { at, Daemon } from "../support/daemon.ts";
import { servePages } from "../api/pages.ts";
import { mbox, message, rss } from "../support/messages.ts";
import { newsServer } from "../support/news-server.ts";
import { write } from "../support/scratch.ts";

const CONFIG = "# My own words.\nlisten: 0 # any port\ndataDir: data\n";

async function sources(newsSettings) {
  const daemon = new Daemon();
  const file = (name, content) => write(join(daemon.home, name), content);
  const page = '<html><head><link rel="alternate" type="application/rss+xml" href="/feed"></head></html>';
  const [origin, news] = await Promise.all([
    servePages({ "/": page, "/feed": rss("a"), "/b": rss("b") }),
    newsServer(newsSettings),
  ]);
  news.add("craft.kiln", "a", "b");
  news.add("craft.glaze", "c");
  file("config.yaml", CONFIG);
  file("Old Mail.mbox", mbox(message("a")));
  file("Mail/lists/1", message("b"));
  file("feeds.xml", `<opml><body><outline text="B" xmlUrl="${origin}/b"/></body></opml>`);
  const add = async (...args) => {
    const { status, stdout, stderr } = await daemon.cli("add", ...args);
    return `${status} ${stdout}${stderr}`.trimEnd();
  };
  const config = () => readFileSync(daemon.configFile, "utf8");
  return { daemon, origin, host: `127.0.0.1:${news.options.port}`, file, add, config };
}

test("add works out each kind of source, and adds none twice", async () => {
  const { daemon, origin, host, add, config } = await sources();
  await daemon.start();
  expect(await add("Old Mail.mbox")).toBe("0 old-mail:inbox: 1 article, 1 unread");
  expect(await add("~/Old Mail.mbox")).toBe("0 old-mail:inbox: 1 article, 1 unread");
  expect(await add("Mail", "--name", "nnml", "--topic", "Mail/Lists")).toBe("0 nnml:lists: 1 article, 1 unread");
  expect(await add(origin)).toBe("0 feeds:workshop: 1 article, 1 unread");
  await daemon.patch(at("feeds:workshop"), { level: 6 });
  expect(JSON.parse((await add(`${origin}/feed`, "--json")).slice(2)).groups).toMatchObject([
    { id: "feeds:workshop", level: 3 },
  ]);
  expect(await add("feeds.xml", "--topic", "Imported")).toMatch(/^0 Added 1 feed\./);
  expect(await add(`nntp://${host}/craft.kiln`, "--tls", "none")).toBe("0 news:craft.kiln: 2 articles, 2 unread");
  expect(await add(`nntp://${host}/craft.glaze`)).toBe("0 news:craft.glaze: 1 article, 1 unread");
  expect(await add(`nntp://${host}/craft.none`)).toMatch(/^1 .*has no group "craft.none".*--server news$/);

  expect((await daemon.get("/groups")).groups.map(({ id, topic }) => [id, topic])).toEqual([
    ["feeds:b", "Imported"],
    ["feeds:workshop", null],
    ["news:craft.glaze", null],
    ["news:craft.kiln", null],
    ["nnml:lists", "Mail/Lists"],
    ["old-mail:inbox", null],
  ]);
  expect(config()).toContain(CONFIG);
});

test("without the daemon, servers go into the configuration and feeds must wait", async () => {
  const { daemon, origin, host, add, config } = await sources({ login: { user: "ada", password: "p@ss" } });
  for (const args of [
    ["Old Mail.mbox"],
    ["Old Mail.mbox"],
    ["Mail"],
    [`nntp://ada:p%40ss@${host}/craft.kiln`, "--tls", "none"],
  ])
    expect(await add(...args)).toMatch(/^0 .*read when the daemon starts/);
  for (const source of [origin, "feeds.xml"]) expect(await add(source)).toMatch(/^1 .*not running/);
  expect(config()).toContain(CONFIG);
  await (await daemon.start()).sync();
  expect((await daemon.get("/groups")).groups).toMatchObject([
    { id: "mail:lists", total: 1 },
    { id: "news:craft.kiln", total: 2 },
    { id: "old-mail:inbox", total: 1 },
  ]);
});

test("what cannot be added is explained, and leaves the configuration as it was", async () => {
  const { daemon, origin, host, file, add, config } = await sources({ login: { user: "ada", password: "right" } });
  await daemon.start();
  file("old.gz", gzipSync(mbox(message("a"))));
  file("saved.xml", rss("a"));
  file("Photos/2024/1", "no mail");
  const cases = [
    [/neither a file/, "missing.mbox"],
    [/unpack it/, "old.gz"],
    [/give its URL/, "saved.xml"],
    [/holds no mail/, "Photos"],
    [/404/, `${origin}/none`],
    [/"feeds" is taken/, "Mail", "--name", "feeds"],
    [/only for a news server/, "Mail", "--tls", "none"],
    [/STARTTLS[^]*Nothing was added. See --tls/, `nntp://${host}/craft.kiln`],
    [/refused the login[^]*Nothing was added\.$/, `nntp://ada:wrong@${host}/`, "--tls", "none"],
  ];
  for (const [cause, ...args] of cases) {
    const result = await add(...args);
    expect(result).toMatch(cause);
    expect([result[0], config()]).toEqual(["1", CONFIG]);
  }
  expect((await daemon.get("/status")).servers).not.toHaveProperty("news");
});
