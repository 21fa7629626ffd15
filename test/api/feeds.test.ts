import { expect, test } from "vitest";
import { at, Daemon } from "../support/daemon.ts";
import { servePages } from "./pages.ts";
import { message, nnml, rss } from "../support/messages.ts";

test("a feed is added once, survives its removal until it is purged, and can move", async () => {
  const origin = await servePages({
    "/": '<html><head><link rel="alternate" type="application/rss+xml" href="/feed"></head></html>',
    "/feed": rss("a", "b"),
    "/moved": rss("a", "b", "c"),
    "/other": rss("z"),
  });
  const daemon = await new Daemon().start();
  const add = (path, rest) => daemon.request("POST", "/v1/feeds", { body: { url: origin + path, ...rest } });
  const id = "feeds:workshop";
  expect(await add("/")).toMatchObject({
    status: 201,
    headers: { location: `/v1${at(id)}` },
    json: { id, total: 2, source: `${origin}/feed` },
  });
  expect(await add("/feed", { topic: "Craft" })).toMatchObject({ status: 200, json: { id, topic: "Craft" } });
  expect((await add("/other", { name: "workshop" })).status).toBe(409);
  expect(await add("/missing")).toMatchObject({ status: 502, json: { detail: expect.stringContaining("404") } });
  expect((await add("/other")).json.id).toBe("feeds:workshop-2");

  await daemon.mark(id, 1, ["read"]);
  await daemon.call("DELETE", at(id));
  await daemon.restart();
  await expect(daemon.group(id)).rejects.toMatchObject({ status: 404 });
  expect((await add("/feed")).json).toMatchObject({ id, total: 2, read: "1" });
  expect(await daemon.patch(at(id), { source: `${origin}/moved` })).toMatchObject({ total: 3, read: "1" });
  await daemon.call("DELETE", at(id, "?purge=true"));
  expect((await add("/feed")).json).toMatchObject({ id, total: 2, read: "", topic: null });
});

test("a virtual group is added, changed and removed without harm to its parts", async () => {
  const daemon = await Daemon.synced({ mail: nnml({ a: [message("a")], b: [message("b")] }) });
  const add = (body) => daemon.post("/virtual-groups", body);
  await expect(add({ name: "bad", regexp: "(" })).rejects.toMatchObject({ status: 400 });
  await expect(add({ name: "bad", regexp: ".", server: "mail" })).rejects.toMatchObject({ status: 400 });
  const { id } = await add({ name: "all/of it", regexp: "^mail:a$" });
  await expect.poll(() => daemon.group(id)).toMatchObject({ id: "virtual:all/of it", total: 1 });
  await expect(add({ name: "all/of it", regexp: "b" })).rejects.toMatchObject({ status: 409 });
  await expect(daemon.patch(at("mail:a"), { source: "b" })).rejects.toMatchObject({ status: 409 });
  await daemon.patch(at(id), { source: "^mail:" });
  await expect.poll(() => daemon.group(id)).toMatchObject({ total: 2 });
  await daemon.call("DELETE", at(id));
  expect((await daemon.get("/groups")).groups).toMatchObject([{ total: 1 }, { total: 1 }]);
});

test("OPML goes in with folders as topics, and comes out fit to go in again", async () => {
  const origin = await servePages({ "/a?x=1&y=2": rss("a"), "/b": rss("b") });
  const opml = `<?xml version="1.0" encoding="ISO-8859-1"?><opml version="2.0"><body>
    <outline text="Bücher &amp; more"><outline text="Inner"><outline text="A" xmlUrl="${origin}/a?x=1&amp;y=2"/></outline></outline>
    <outline text="B" xmlUrl="${origin}/b"/><outline text="B again" xmlUrl="${origin}/b"/>
    <outline text="Bad" xmlUrl="mailto:ada@example.org"/></body></opml>`;
  const [first, second] = await Promise.all([new Daemon().start(), new Daemon().start()]);
  const feeds = async (daemon) => {
    await daemon.sync();
    return (await daemon.get("/groups")).groups.map(({ source, topic, total }) => [source, topic, total]).sort();
  };
  const imported = await first.post("/opml", Buffer.from(opml, "latin1"));
  expect(imported).toMatchObject({ added: ["feeds:a", "feeds:b"], problems: [expect.stringContaining(`"Bad"`)] });
  expect(await feeds(first)).toEqual([
    [`${origin}/a?x=1&y=2`, "Bücher & more/Inner", 1],
    [`${origin}/b`, null, 1],
  ]);
  const { bytes } = await first.request("GET", "/v1/opml");
  expect((await first.post("/opml", bytes)).added).toEqual([]);
  await second.post("/opml?topic=Old/Reader", bytes);
  expect(await feeds(second)).toEqual([
    [`${origin}/a?x=1&y=2`, "Old/Reader/Bücher & more/Inner", 1],
    [`${origin}/b`, "Old/Reader", 1],
  ]);
  await expect(first.post("/opml", rss("a"))).rejects.toThrow(/400 .*not OPML/);
});
