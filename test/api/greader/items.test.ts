import { join } from "node:path";
import { expect, test } from "vitest";
import { at, Daemon } from "../../support/daemon.ts";
import { channel, feedSite } from "../../support/feeds.ts";
import { mbox, message, nnml, rss } from "../../support/messages.ts";
import { scratch, write } from "../../support/scratch.ts";
import { label, reader, state } from "./client.ts";

const [ALL, READ, STARRED] = ["reading-list", "read", "starred"].map(state);

test("streams run in order of arrival, and read and starred state goes both ways", async () => {
  const { origin, routes } = await feedSite({ "/a": rss("a1", "a2"), "/b": rss() });
  const scoreDir = scratch();
  write(join(scoreDir, "all.SCORE"), '((expunge -5) (mark -50) ("subject" ("muted" -9 nil s)))');
  const feeds = { backend: "nnrss", interval: "off", feeds: { a: `${origin}/a`, b: `${origin}/b` } };
  const daemon = await Daemon.synced({ feeds }, { scoreDir });
  routes["/b"] = rss("b1", "muted", "b2");
  await daemon.sync();
  routes["/a"] = rss("late", "a1", "a2");
  await daemon.sync();
  await daemon.patch(at("feeds:b"), { topic: "Ü/B" });
  const client = await reader(daemon);
  const { names, get, post } = client;
  const [late, b2, b1, a2, a1] = await client.items(ALL);

  expect(await names(ALL, { n: 2 })).toBe("late b2 b1 a2 a1");
  expect(await names(ALL, { n: 2, r: "o" })).toBe("a1 a2 b1 b2 late");
  expect(await names(a1.origin.streamId)).toBe("late a2 a1");
  expect(await names(`feed/${origin}/b`)).toBe("b2 b1");
  expect(await names("user/1/label/Ü/B")).toBe("b2 b1");
  expect(await names(ALL, { xt: label("Ü/B") })).toBe("late a2 a1");
  expect(await names(ALL, { ot: b1.crawlTimeMsec / 1000, nt: b2.timestampUsec })).toBe("b2 b1");
  expect(await names(ALL, { ot: Math.ceil(late.crawlTimeMsec / 1000) + 1 })).toBe("");
  expect(await names(state("broadcast"))).toBe("");
  expect((await get("unread-count")).max).toBe(5);

  await daemon.mark("feeds:a", 1, ["read", "tick"]);
  expect(await post("edit-tag", { i: [a2.id, b1.id, "99999"], a: READ, r: state("kept-unread") })).toBe("OK");
  await post("edit-tag", { i: b2.id, a: STARRED });
  expect(await daemon.group("feeds:b")).toMatchObject({ read: "1", marks: { tick: "3" } });
  expect(await names(ALL, { xt: READ, n: 1 })).toBe("late b2");
  expect(await names(READ)).toBe("b1 a2 a1");
  expect(await names(STARRED)).toBe("b2 a1");
  expect(await names(ALL, { it: READ, xt: STARRED })).toBe("b1 a2");
  expect((await client.items(STARRED))[1].categories).toEqual([ALL, READ, STARRED]);
  await post("edit-tag", { i: a1.id, r: [READ, STARRED] });
  await post("edit-tag", { i: b1.id, a: [state("kept-unread"), state("tracking-kept-unread")] });
  expect([await names(READ), await names(STARRED)]).toEqual(["a2", "b2"]);
  expect(await post("edit-tag", { i: a1.id, a: label("x") })).toBe(400);
  expect(await post("edit-tag", { i: "one", a: READ })).toBe(400);

  await post("mark-all-as-read", { s: STARRED });
  expect(await names(READ)).toBe("b2 a2");
  expect(await post("mark-all-as-read", { s: ALL, ts: "soon" })).toBe(400);
  expect(await post("mark-all-as-read", { s: ALL, ts: b2.timestampUsec })).toBe("OK");
  expect([await names(ALL, { xt: READ }), (await daemon.group("feeds:b")).unread]).toEqual(["late", 0]);
  await post("mark-all-as-read", { s: late.origin.streamId });
  expect((await daemon.group("feeds:a")).read).toBe("1-3");
});

test("pages of ids miss nothing, and an id is understood in each client's form", async () => {
  const messages = Array.from({ length: 450 }, (_, index) => message(`m${index + 1}`));
  const daemon = await Daemon.synced({
    old: { backend: "nnmbox", file: write(join(scratch(), "mbox"), mbox(...messages)) },
  });
  await daemon.mark("old:inbox", "2-440", ["read", "tick"]);
  await daemon.mark("old:inbox", "100-300", [], ["tick"]);
  const { get, post, names } = await reader(daemon);
  const ids = [];
  for (let c = ""; c !== undefined;) {
    const page = await get("stream/items/ids", { s: ALL, n: 150, r: "o", c });
    ids.push(...page.itemRefs.map(({ id }) => id));
    c = page.continuation;
  }
  expect(ids).toEqual(messages.map((_, index) => String(index + 1)));
  expect(await names(ALL, { xt: READ, n: 10 })).toMatch(/^m450 (m44\d ){9}m1$/);

  const long = "tag:google.com,2005:reader/item/";
  const { items } = await post("stream/items/contents", {
    i: [`${long}000000000000001a`, `${long}11`, "0000000000000010", "10"],
  });
  expect(items.map(({ title }) => title)).toEqual(["On m26", "On m17", "On m16", "On m10"]);
  expect(items[0].id).toBe(`${long}000000000000001a`);
});

test("content is safe HTML, with remote images only in feeds", async () => {
  const html = '<p onclick="x()">Hi<script>x()</script><img src="https://example.org/i.png"></p>';
  const entry = `<title>F</title><link>https://example.org/f</link><description><![CDATA[${html}]]></description>
    <enclosure url="https://example.org/f.mp3" type="audio/mpeg" length="5"/>`;
  const { origin } = await feedSite({ "/f": channel(entry) });
  const talk = [
    message("plain", { Subject: "<b> & \uffff", body: "<script>\n  a & b\x01\n" }),
    message("rich", { "Content-Type": "text/html", body: html }),
  ];
  const daemon = await Daemon.synced({
    mail: nnml({ talk }),
    feeds: { backend: "nnrss", feeds: { f: `${origin}/f` } },
  });
  const { feeds, items, request } = await reader(daemon);
  const [feed, mail] = await feeds();
  const [[post], [rich, plain]] = [await items(feed.id), await items(mail.id)];

  expect(post).toMatchObject({
    alternate: [{ href: "https://example.org/f" }],
    enclosure: [{ href: "https://example.org/f.mp3", type: "audio/mpeg", length: 5 }],
    summary: { content: expect.stringContaining('src="https://example.org/i.png"') },
  });
  expect(post.summary.content).not.toMatch(/script|onclick/);
  expect(rich).toMatchObject({ author: "Ada", published: Date.UTC(2024, 2, 4, 9) / 1000 });
  expect(rich.summary.content).toContain("Hi");
  expect(rich.summary.content).not.toMatch(/script|onclick|i\.png/);
  expect(plain.summary.content).toContain("&lt;script&gt;<br>  a &amp; b");

  const atom = String((await request("GET", `atom/${encodeURIComponent(mail.id)}`)).bytes);
  expect(atom).toContain("<title>&lt;b&gt; &amp; </title>");
  expect(atom).not.toMatch(/[\x01\uffff]/);
});
