import { expect, test } from "vitest";
import { at, Daemon } from "../support/daemon.ts";
import { answer, feedSite } from "../support/feeds.ts";
import { rss } from "../support/messages.ts";
import { liveFeed, loseDatabase, onRequest, summary } from "./setup.ts";

const GROUP = "web:kiln";

async function following(document) {
  const feed = await liveFeed(document);
  const daemon = await Daemon.synced({ web: feed.config });
  const serve = async (next) => {
    feed.document = next;
    await daemon.sync();
    return summary(daemon, GROUP);
  };
  return { daemon, serve };
}

test("entries outlive the feed, and an edited one keeps its number and marks", async () => {
  const { daemon, serve } = await following(rss("a", "b"));
  await daemon.mark(GROUP, "1-2", ["read"]);
  const edited = rss("b", "c").replace("On b", "On b2").replace("Words on b.", "Better words.");
  expect(await serve(edited)).toEqual(["1 a read", "2 b2 read", "3 c"]);
  expect((await daemon.article(GROUP, 1)).text).toContain("Words on a.");
  expect((await daemon.article(GROUP, 2)).text).toContain("Better words.");
  expect(await serve(rss("a", "b", "c"))).toEqual(["1 a read", "2 b read", "3 c"]);
});

test("a forgotten entry does not return when it is edited, comes again or is restored", async () => {
  const { daemon, serve } = await following(rss("a", "b"));
  await daemon.post(at(GROUP, "/forget"), { articles: "1" });
  for (const document of [rss("a", "b").replace("On a", "On a2"), rss("b"), rss("a", "b")]) {
    expect(await serve(document)).toEqual(["2 b"]);
  }
  await loseDatabase(daemon);
  await daemon.start();
  expect(await serve(rss("a", "b", "c").replace("On a", "On a3"))).toEqual(["2 b", "3 c"]);
});

test("a broken feed is the group's error until it is mended, and nothing is removed", async () => {
  const { daemon, serve } = await following(rss("a", "b"));
  for (const broken of ["<html><body>Parked</body></html>", "", rss("c").slice(0, -60)]) {
    expect(await serve(broken)).toEqual(["1 a", "2 b"]);
    expect((await daemon.group(GROUP)).error).toEqual(expect.any(String));
    expect(await serve(rss("a", "b"))).toEqual(["1 a", "2 b"]);
    expect((await daemon.group(GROUP)).error).toBeNull();
  }
});

test("an entry that was expired here does not return as unread, though the feed still has it", async () => {
  const { daemon, serve } = await following(rss("a", "b"));
  await daemon.patch(at(GROUP), { parameters: { retention: 0 } });
  await daemon.mark(GROUP, 1, ["read"]);
  await daemon.post("/expire", {});
  await daemon.restart();
  expect(await serve(rss("a", "b", "c").replace("Words on a.", "Better words."))).toEqual(["2 b", "3 c"]);
  expect((await daemon.group(GROUP)).unread).toBe(2);
});

test("a feed that has moved keeps its group and marks, and its address and validators outlast a restart", async () => {
  const { origin, routes, requests } = await feedSite({
    "/old": rss("a"),
    "/new": answer(200, { etag: '"2"' }, rss("a", "b")),
  });
  const daemon = await Daemon.synced({ web: onRequest({ backend: "nnrss", feeds: { kiln: `${origin}/old` } }) });
  await daemon.mark(GROUP, 1, ["read", "tick"]);
  routes["/old"] = answer(301, { location: "/new" });
  await daemon.sync();
  routes["/new"] = answer(304);
  expect((await (await daemon.restart("SIGKILL")).sync()).errors).toEqual([]);
  expect(requests.slice(3).map(({ url, headers }) => [url, headers["if-none-match"]])).toEqual([["/new", '"2"']]);
  expect(await summary(daemon, GROUP)).toEqual(["1 a read tick", "2 b"]);
});
