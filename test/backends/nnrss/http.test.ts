import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import { describe, expect, test, vi } from "vitest";
import nnrss from "../../../backends/nnrss/index.ts";
import { limits } from "../../../formats/limits.ts";
import { backendContext, changesOf, drain, openBackend, signal } from "../../support/backend.ts";
import { answer, changingFeed, feedSite, poller } from "../../support/feeds.ts";
import { rss } from "../../support/messages.ts";

const failure = (fault, cause, more) => ({ fault, message: expect.stringMatching(cause), wholeServer: false, ...more });
const conditions = ({ headers }) => [headers["if-none-match"], headers["if-modified-since"]];
const MONDAY = "Monday, 04-Mar-24 09:00:00 GMT";

describe("validators", () => {
  test("they go back unchanged, and every 200 replaces them even if the body is the same", async () => {
    const { origin, routes, requests } = await feedSite({});
    const poll = poller(origin);
    for (const headers of [{ etag: 'W/"1"', "last-modified": MONDAY }, { etag: "bare" }, {}, {}]) {
      routes["/"] = answer(200, headers, rss("a"));
      await poll();
    }
    const none = [undefined, undefined];
    expect(requests.map(conditions)).toEqual([none, ['W/"1"', MONDAY], ["bare", undefined], none]);
  });

  test("304 is a success that keeps the articles, the validators and what the feed said", async () => {
    const document = rss("a").replace("<item>", "<ttl>5</ttl><item/><item>");
    const { origin, routes, requests } = await feedSite({ "/": answer(200, { etag: '"1"' }, document) });
    const poll = poller(origin);
    const { problems } = await poll();
    routes["/"] = answer(304);
    expect(await poll()).toMatchObject({ articles: [], gone: [], problems, last: { freshFor: 300_000 } });
    routes["/"] = rss("a", "b");
    expect((await poll()).subjects).toEqual(["On b"]);
    expect(conditions(requests[2])[0]).toBe('"1"');
  });

  test.each([
    ["an HTML page", '<html><link rel="alternate" type="application/rss+xml" href="/other"></html>', /HTML page/],
    ["an empty body", "", /empty/],
    ["a cut-off body", rss("a", "b").slice(0, -40), /cut off/],
    ["cut-off JSON", '{"items": [{"id"', /cut off/],
    ["cut-off gzip", gzipSync(rss("a")).subarray(0, 60), /cut off/],
    ["other XML", "<?xml version='1.0'?><Error>Denied</Error>", /not RSS.*Denied/],
    ["other JSON", '{"error": "Denied"}', /JSON/],
  ])("200 with %s is an error, and its validators are not kept", async (_, body, cause) => {
    const { origin, routes, requests } = await feedSite({
      "/": answer(200, { etag: "good" }, rss("a")),
      "/other": rss("z"),
    });
    const poll = poller(origin);
    await poll();
    routes["/"] = answer(200, { etag: "bad" }, body);
    await expect(poll()).rejects.toMatchObject(failure("broken", cause, { permanent: false }));
    routes["/"] = rss("a");
    expect((await poll()).articles).toEqual([]);
    expect(requests.map((request) => conditions(request)[0])).toEqual([undefined, "good", "good"]);
  });
});

describe("bodies", () => {
  const feed = rss("a");
  test.each([
    ["text/html", { "content-type": "text/html" }, feed],
    ["a malformed type", { "content-type": ';;charset="nonsense' }, feed],
    ["a UTF-16 label on ASCII", { "content-type": "text/xml; charset=utf-16" }, feed],
    ["gzip", { "content-encoding": "gzip" }, gzipSync(feed)],
    ["deflate", { "content-encoding": "deflate" }, deflateSync(feed)],
    ["raw deflate", { "content-encoding": "deflate" }, deflateRawSync(feed)],
    ["brotli", { "content-encoding": "br" }, brotliCompressSync(feed)],
    ["two codings", { "content-encoding": "br, gzip" }, gzipSync(brotliCompressSync(feed))],
    ["gzip twice", { "content-encoding": "gzip" }, gzipSync(gzipSync(feed))],
    ["unannounced gzip", {}, gzipSync(feed)],
    ["gzip only announced", { "content-encoding": "gzip" }, feed],
    ["deflate only announced", { "content-encoding": "deflate" }, feed],
  ])("a feed with %s is judged by its content", async (_, headers, body) => {
    expect((await (await changingFeed())(body, headers)).subjects).toEqual(["On a"]);
  });

  test("the size limit holds before and after decompression", async () => {
    const [poll, huge] = [await changingFeed(), Buffer.alloc(limits.feedBytes + 1, " ")];
    for (const body of [huge, gzipSync(huge, { level: 1 })]) {
      await expect(poll(body)).rejects.toMatchObject(failure("broken", /larger than the limit of 50 MB/));
    }
  });

  test.each([
    [{}, "", undefined],
    [{ "cache-control": "public, max-age=600", age: "100" }, "", 500_000],
    [{ "cache-control": "no-cache, max-age=600" }, "", undefined],
    [{ date: MONDAY, expires: MONDAY.replace("09:", "10:") }, "", 3_600_000],
    [{ "cache-control": "max-age=60" }, "<ttl>30</ttl>", 1_800_000],
    [{ "cache-control": "max-age=31536000" }, "", 86_400_000],
  ])("%j and %j make it fresh for %s ms", async (headers, ttl, freshFor) => {
    const { last } = await (await changingFeed())(feed.replace("<item>", `${ttl}<item>`), headers);
    expect(last.freshFor).toBe(freshFor);
  });
});

describe("failures", () => {
  test.each([
    [410, failure("gone", /410 Gone.*no longer polled/, { permanent: true })],
    [404, failure("refused", /404/, { permanent: false })],
    [500, failure("refused", /500/, { permanent: false })],
    [429, failure("refused", /429/, { permanent: false, retryAt: undefined })],
    [304, failure("refused", /304/)],
    [401, failure("auth", /login/)],
  ])("%i is an error, and only 410 stops the polling", async (status, expected) => {
    await expect(poller((await feedSite({ "/": answer(status) })).origin)()).rejects.toMatchObject(expected);
  });

  test.each([
    ["hangs", () => {}],
    ["stalls in a body without a length", ({ socket }) => socket.write("HTTP/1.0 200 OK\r\n\r\n<rss>")],
    [
      "drips",
      (_, reply) =>
        reply.on(
          "close",
          clearInterval.bind(
            null,
            setInterval(() => reply.write(" "), 10),
          ),
        ),
    ],
  ])("a server that %s times out", async (_, route) => {
    const poll = poller((await feedSite({ "/": route })).origin, { timeout: "200ms" });
    await expect(poll()).rejects.toMatchObject(failure("offline", /timed out/));
  });

  test("a connection that breaks in the body is an error", async () => {
    const cut = (_, reply) => reply.writeHead(200, { "content-length": 9999 }).write(rss("a"), () => reply.destroy());
    await expect(poller((await feedSite({ "/": cut })).origin)()).rejects.toMatchObject(failure("offline", /cut off/));
  });

  test("a connection that is closed without an answer is tried once more", async () => {
    const { origin, requests } = await feedSite({
      "/": (_, reply) => (requests.length === 1 ? reply.destroy() : reply.end(rss("a"))),
    });
    expect((await poller(origin)()).subjects).toEqual(["On a"]);
  });

  test("TLS that fails says so", async () => {
    const { origin } = await feedSite({});
    await expect(poller(origin.replace("http", "https"))()).rejects.toMatchObject(
      failure("offline", /TLS failed .*try http:/),
    );
  });
});

describe("hosts", () => {
  test.each([
    [429, { "retry-after": "600" }],
    [503, { "retry-after": MONDAY.replace(":00:", ":10:"), date: MONDAY }],
  ])("after %i with %j the host is left alone until then, also after a restart", async (status, headers) => {
    let now = 5_000_000;
    const context = backendContext({ now: () => now });
    const busy = await feedSite({ "/a": answer(status, headers), "/b": rss("b") });
    const paused = failure("refused", /no requests before/, { retryAt: 5_600_000 });
    await expect(poller(`${busy.origin}/a`, { context })()).rejects.toMatchObject(paused);
    const restarted = poller(`${busy.origin}/b`, { context });
    await expect(restarted()).rejects.toMatchObject(paused);
    expect(busy.paths()).toEqual(["/a"]);
    expect((await poller((await feedSite({ "/": rss("c") })).origin, { context })()).subjects).toEqual(["On c"]);
    now += 600_000;
    expect((await restarted()).subjects).toEqual(["On b"]);
  });

  test("few requests go to one host at once, and one that waits can be aborted", async () => {
    const held = [];
    const busy = await feedSite({ "/": (_, reply) => held.push(reply) });
    const feeds = { busy: busy.origin, other: (await feedSite({ "/": rss("a") })).origin };
    const backend = openBackend(nnrss, { feeds });
    const polls = Array.from({ length: 10 }, () => changesOf(backend, "busy"));
    const impatient = new AbortController();
    const waiting = drain(backend.changes("busy", null, impatient.signal));
    await expect.poll(() => held.length).toBe(limits.requestsPerHost);
    await changesOf(backend, "other");
    impatient.abort(new Error("Enough"));
    await expect(waiting).rejects.toThrow("Enough");
    expect(held.length).toBe(limits.requestsPerHost);
    busy.routes["/"] = rss("a");
    for (const reply of held) reply.end(rss("a"));
    await Promise.all(polls);
    expect(busy.requests.length).toBe(10);
  });

  test("closing ends the requests that are under way", async () => {
    const { origin, requests } = await feedSite({ "/": () => {} });
    const backend = openBackend(nnrss, { timeout: "1h" });
    const outcome = backend.define(origin, signal).catch((error) => error.name);
    await expect.poll(() => requests.length).toBe(1);
    await backend.close();
    expect(await outcome).toBe("SourceError");
  });
});

test("a feed that is sent again byte for byte is not parsed again", async () => {
  const { origin, routes } = await feedSite({ "/feed": rss("a") });
  const context = backendContext();
  const offload = vi.spyOn(context, "offload");
  const poll = poller(`${origin}/feed`, { context });
  expect([(await poll()).keys.length, (await poll()).keys.length, offload.mock.calls.length]).toEqual([1, 0, 1]);
  routes["/feed"] = rss("a", "b");
  expect((await poll()).keys).toHaveLength(1);
});
