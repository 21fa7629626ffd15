import { expect, test } from "vitest";
import { Daemon, TOKEN } from "../../support/daemon.ts";
import { feedSite } from "../../support/feeds.ts";
import { message, nnml, rss } from "../../support/messages.ts";
import { label, logIn, reader, state } from "./client.ts";

test("it takes the token, from no foreign page, and a read-only one changes nothing", async () => {
  const daemon = await Daemon.synced({ mail: nnml({ talk: [message("a")] }) });
  const wrong = await logIn(daemon, "wrong");
  expect([wrong.status, String(wrong.bytes)]).toEqual([401, "Error=BadAuthentication\n"]);
  const status = async (headers) =>
    (await daemon.request("GET", "/greader/reader/api/0/user-info", { headers })).status;
  expect(await status({ authorization: null })).toBe(401);
  expect(await status({ authorization: "GoogleLogin auth=tidings/d3Jvbmc" })).toBe(401);
  expect(await status({ authorization: `GoogleLogin auth=${TOKEN}` })).toBe(200);
  expect(await status({ host: "example.org" })).toBe(403);
  expect(await status({ origin: "https://example.org" })).toBe(403);

  const owner = await reader(daemon);
  expect(String((await owner.request("GET", "api/0/token")).bytes)).toMatch(/^\w{57}$/);
  expect((await owner.request("GET", `api/0/edit-tag?i=1&a=${state("read")}`)).status).toBe(405);
  expect((await owner.request("GET", "api/0/nothing")).status).toBe(404);
  expect((await owner.request("POST", "api/0/edit-tag", "i".repeat(2 << 20))).status).toBe(413);

  const guest = await reader(daemon, (await daemon.post("/tokens", { name: "phone" })).token);
  expect((await guest.post("stream/items/contents", { i: 1 })).items).toMatchObject([{ title: "On a" }]);
  const subscriptions = ["edit", "quickadd", "import"].map((name) => `subscription/${name}`);
  for (const path of ["edit-tag", "mark-all-as-read", "rename-tag", "disable-tag", ...subscriptions]) {
    expect(await guest.post(path, { i: 1, a: state("read"), s: state("reading-list") })).toBe(403);
  }
  expect((await daemon.group("mail:talk")).unread).toBe(1);
  await daemon.call("DELETE", "/tokens/phone");
  expect(await guest.post("stream/items/contents", { i: 1 })).toBe(401);
});

test("subscriptions are groups and folders are topics", async () => {
  const { origin } = await feedSite({ "/a": rss("a1", "a2"), "/b": rss("b1"), "/c": rss("c1") });
  const daemon = await Daemon.synced({
    mail: nnml({ talk: [message("m")] }),
    v: { backend: "nnvirtual", groups: { all: "." } },
  });
  const { get, post, feeds, request } = await reader(daemon);
  const edit = async (fields) => expect(await post("subscription/edit", fields)).toBe("OK");
  const shown = async () => (await feeds()).map(({ title, categories }) => [title, categories[0]?.label]);

  const [talk] = await feeds();
  expect(talk).toMatchObject({ title: "mail:talk", url: "tidings://groups/mail%3Atalk", categories: [] });
  const { streamId: s, numResults } = await post("subscription/quickadd", { quickadd: `${origin}/a` });
  expect([numResults, (await feeds())[0]]).toMatchObject([1, { id: s, title: "Workshop", url: `${origin}/a` }]);
  for (const quickadd of [`${origin}/none`, "file:///none"]) {
    expect(await post("subscription/quickadd", { quickadd })).toMatchObject({
      numResults: 0,
      error: expect.any(String),
    });
  }
  await edit({ ac: "subscribe", s: `feed/${origin}/b`, t: "B", a: label("Arts & crafts") });
  await edit({ ac: "edit", s, t: "Kiln", a: label("Arts & crafts"), r: label("Old") });
  await edit({ ac: "edit", s: talk.id, a: label("Mail/Lists") });
  await daemon.sync();
  expect(await shown()).toEqual([
    ["Kiln", "Arts & crafts"],
    ["B", "Arts & crafts"],
    ["mail:talk", "Mail/Lists"],
  ]);
  const counts = (await get("unread-count")).unreadcounts.map(({ id, count }) => [id, count]);
  expect(Object.fromEntries(counts)).toMatchObject({ [s]: 2, [label("Arts & crafts")]: 3, [state("reading-list")]: 4 });

  expect(await post("rename-tag", { s: label("Mail"), dest: label("Post") })).toBe("OK");
  expect((await daemon.group("mail:talk")).topic).toBe("Post/Lists");
  expect(await post("disable-tag", { s: [label("Arts & crafts"), label("Never made")] })).toBe("OK");
  await edit({ ac: "edit", s: talk.id, r: label("Post/Lists") });
  expect((await feeds()).flatMap(({ categories }) => categories)).toEqual([]);
  expect((await get("tag/list")).tags.map(({ id }) => id)).toEqual([
    state("starred"),
    label("Post"),
    label("Post/Lists"),
  ]);
  expect(await post("subscription/edit", { ac: "edit", s: "feed/999" })).toBe(404);
  expect(await post("subscription/edit", { ac: "edit", s, a: label("a//b") })).toBe(400);
  expect(await post("subscription/edit", { ac: "burn", s })).toBe(400);

  await daemon.mark("feeds:workshop", 1, ["tick"]);
  await edit({ ac: "unsubscribe", s: [s, talk.id] });
  expect(await shown()).toEqual([["B", undefined]]);
  expect(await daemon.group("mail:talk")).toMatchObject({ level: 6, total: 1 });
  expect((await post("subscription/quickadd", { quickadd: `${origin}/a` })).streamId).toBe(s);
  expect((await daemon.group("feeds:workshop")).marks).toEqual({ tick: "1" });

  const opml = `<opml version="2.0"><body><outline text="C" xmlUrl="${origin}/c"/></body></opml>`;
  expect(String((await request("POST", "api/0/subscription/import", opml)).bytes)).toBe("OK");
  expect(String((await request("GET", "api/0/subscription/export")).bytes).match(/xmlUrl/g)).toHaveLength(3);
});
