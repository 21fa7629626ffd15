import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import nnrss, { nnrssOn } from "../../../backends/nnrss/index.ts";
import { systemNetwork } from "../../../backends/nnrss/network.ts";
import { backendContext, openBackend, signal } from "../../support/backend.ts";
import { answer, feedSite, poller } from "../../support/feeds.ts";
import { rss } from "../../support/messages.ts";
import { scratch, write } from "../../support/scratch.ts";

const redirect = (status, location) => answer(status, { location });
const link = (href, more = 'type="application/rss+xml"') => `<link rel="alternate" ${more} href="${href}">`;
const page = (...links) => `<!DOCTYPE html><html><head>${links.join("")}</head><body>Hello</body></html>`;
const define = (url) => openBackend(nnrss, {}).define(url, signal);
const withLogin = (origin) => origin.replace("//", "//ada:hush%40hush@");

describe("redirects", () => {
  test.each([301, 308])("%i is remembered, and the entries keep their keys", async (status) => {
    const { origin, routes, paths } = await feedSite({ "/old": rss("a"), "/new": rss("a", "b") });
    const poll = poller(`${origin}/old`);
    await poll();
    routes["/old"] = redirect(status, "/new");
    const { subjects, last, backend } = await poll();
    await poll();
    expect([subjects, last.about.source]).toEqual([["On b"], `${origin}/new`]);
    expect(await backend.groups(signal)).toEqual([{ name: "kiln", source: `${origin}/new` }]);
    expect(paths()).toEqual(["/old", "/old", "/new", "/new"]);
  });

  test.each([302, 303, 307])("%i is followed but not remembered, nor is a 301 behind it", async (status) => {
    const { origin, paths, requests } = await feedSite({
      "/a": redirect(status, "b"),
      "/b": redirect(301, "c"),
      "/c": answer(200, { etag: "c" }, rss("a")),
    });
    const poll = poller(`${origin}/a`);
    expect((await poll()).last.about.source).toBe(`${origin}/a`);
    await poll();
    expect(paths().join("")).toBe("/a/b/c/a/b/c");
    expect(requests.slice(3).map(({ headers }) => headers["if-none-match"])).toEqual([undefined, undefined, "c"]);
  });

  test("a permanent redirect to what is no feed is not remembered", async () => {
    const { origin, routes } = await feedSite({ "/feed": rss("a"), "/parked": page() });
    const poll = poller(`${origin}/feed`);
    await poll();
    routes["/feed"] = redirect(301, "/parked");
    await expect(poll()).rejects.toThrow(/HTML page/);
    routes["/feed"] = rss("a", "b");
    expect((await poll()).subjects).toEqual(["On b"]);
  });

  test("a loop ends in an error", async () => {
    await expect(poller((await feedSite({ "/": redirect(302, "/") })).origin)()).rejects.toThrow(/loop/);
  });

  test("a changed URL overrides the remembered address and validators", async () => {
    const feed = answer(200, { etag: "x" }, rss("a"));
    const { origin, requests } = await feedSite({ "/old": redirect(301, "/new"), "/new": feed, "/mine": feed });
    const context = backendContext();
    const { cursor } = await poller(`${origin}/old`, { context })();
    const { articles, backend } = await poller(`${origin}/mine`, { context, cursor })();
    expect([requests[2].url, requests[2].headers["if-none-match"], articles]).toEqual(["/mine", undefined, []]);
    expect((await backend.groups(signal))[0].source).toBe(`${origin}/mine`);
  });
});

describe("logins", () => {
  test("a login goes to its own host and never on to another", async () => {
    const other = await feedSite({ "/": rss("a") });
    const home = await feedSite({ "/a": redirect(301, "/b"), "/b": redirect(301, other.origin) });
    const poll = poller(`${withLogin(home.origin)}/a`);
    await poll();
    await poll();
    const logins = ({ requests }) => requests.map(({ headers }) => headers.authorization);
    expect(logins(home)).toEqual(Array(2).fill(`Basic ${btoa("ada:hush@hush")}`));
    expect(logins(other)).toEqual([undefined, undefined]);
    expect((await define(`${withLogin(home.origin)}/a`)).source).toBe(`${other.origin}/`);
  });

  test("a login is kept in a definition, and is in no error, cursor or article", async () => {
    const { origin } = await feedSite({
      "/": page(link("/feed")),
      "/feed": rss("a").replace("<link>https://example.org", "<link>"),
      "/shut?token=hush": answer(401),
    });
    expect((await define(withLogin(origin))).source).toBe(`${withLogin(origin)}/feed`);
    const { batches, articles } = await poller(withLogin(origin))();
    const error = await define(`${withLogin(origin)}/shut?token=hush`).catch((caught) => caught);
    expect([error.fault, articles[0].overview.link]).toEqual(["auth", `${origin}/a`]);
    expect(JSON.stringify([batches, error.message])).not.toContain("hush");
  });
});

describe("finding a site's feed", () => {
  test("the page's own link is taken before its comments or an API, and a dead one is passed over", async () => {
    const { origin } = await feedSite({
      "/": page(
        `<!-- ${link("/x/other")} --><base href="/x/">`,
        link("other", 'type="application/json"'),
        link("other?c", 'type="application/rss+xml" title="Comments"'),
        link("dead"),
        "<LINK HREF=main?a=1&amp;b TYPE='application/atom+xml' REL='home alternate'>",
      ),
      "/x/other": rss("z"),
      "/x/other?c": rss("z"),
      "/x/main?a=1&b": rss("a"),
    });
    expect(await define(origin)).toEqual({ source: `${origin}/x/main?a=1&b`, title: "Workshop" });
  });

  test("without a link the usual paths are tried, under the page first", async () => {
    const { origin } = await feedSite({
      "/b/": page(),
      "/b/feed": page(),
      "/b/index.xml": rss("a"),
      "/feed": rss("z"),
    });
    expect((await define(`${origin}/b/`)).source).toBe(`${origin}/b/index.xml`);
    expect((await define(`${origin.replace("http", "feed")}/feed`)).source).toBe(`${origin}/feed`);
  });

  test("a configured page finds its feed once", async () => {
    const { origin, paths } = await feedSite({ "/": page(link("/main")), "/main": rss("a") });
    const poll = poller(origin);
    expect(await poll()).toMatchObject({ subjects: ["On a"], last: { about: { source: `${origin}/main` } } });
    await poll();
    expect(paths()).toEqual(["/", "/main", "/main"]);
  });

  test("a page where a feed should be does not lead to guesses", async () => {
    const { origin } = await feedSite({ "/clay.xml": page(), "/feed": rss("z") });
    await expect(poller(`${origin}/clay.xml`)()).rejects.toThrow(/HTML page, and no feed was found/);
  });
});

describe("private addresses", () => {
  /** Two loopback servers, of which the one on 127.0.0.2 passes for a public host. */
  async function twoSites() {
    const names = { "public.test": "127.0.0.2", "inner.test": "127.0.0.1" };
    const type = nnrssOn({
      isPrivate: (address) => address !== "127.0.0.2",
      async resolve(host) {
        if (!names[host]) throw Object.assign(new Error(host), { code: "ENOTFOUND" });
        return [{ address: names[host], family: 4 }];
      },
    });
    const [outer, inner] = [await feedSite({}, "127.0.0.2"), await feedSite({ "/": rss("secret") })];
    const [outerName, innerName] = [
      outer.origin.replace("127.0.0.2", "public.test"),
      inner.origin.replace("127.0.0.1", "inner.test"),
    ];
    return { type, outer, inner, outerName, innerName };
  }

  test("a public host cannot lead to one, by redirect or link, by number or name", async () => {
    const { type, outer, inner, outerName, innerName } = await twoSites();
    expect((await poller(innerName, { type })()).subjects).toEqual(["On secret"]);
    for (const target of [inner.origin, innerName]) {
      for (const route of [redirect(302, target), page(link(target))]) {
        outer.routes["/"] = route;
        for (const start of [outer.origin, outerName]) {
          await expect(poller(start, { type })()).rejects.toThrow(/private address/);
        }
      }
    }
    expect(inner.requests.length).toBe(1);
  });

  test("a private host can lead to a public one, but not back again", async () => {
    const { type, outer, inner, outerName, innerName } = await twoSites();
    Object.assign(outer.routes, { "/": rss("a") });
    inner.routes["/out"] = redirect(302, outerName);
    const poll = poller(`${innerName}/out`, { type });
    expect((await poll()).subjects).toEqual(["On a"]);
    outer.routes["/"] = redirect(302, innerName);
    await expect(poll()).rejects.toThrow(/private address/);
  });

  test("a remembered address that a public host gave stays under the rule", async () => {
    const { type, outer, outerName } = await twoSites();
    Object.assign(outer.routes, { "/": redirect(301, `${outerName}/new`), "/new": rss("a") });
    const { cursor } = await poller(outer.origin, { type })();
    const turned = nnrssOn({ isPrivate: () => true, resolve: async () => [{ address: "127.0.0.2", family: 4 }] });
    await expect(poller(outer.origin, { type: turned, cursor })()).rejects.toThrow(/private address/);
  });

  test("a name that turns private while its public address is answering stays public", async () => {
    const { outer, inner, outerName } = await twoSites();
    const answers = ["127.0.0.2", "127.0.0.1"];
    const type = nnrssOn({
      isPrivate: (address) => address !== "127.0.0.2",
      resolve: async () => [{ address: answers.shift(), family: 4 }],
    });
    const backend = openBackend(type, {});
    inner.routes["/other"] = rss("a");
    outer.routes["/"] = async (request, reply) => {
      await backend.define(`${inner.origin.replace("127.0.0.1", "public.test")}/other`, signal);
      redirect(302, inner.origin)(request, reply);
    };
    await expect(backend.define(outerName, signal)).rejects.toThrow(/private address/);
    expect(inner.paths()).toEqual(["/other"]);
  });

  test("a name that does not resolve is tried again later", async () => {
    const failure = {
      fault: "offline",
      permanent: false,
      wholeServer: false,
      message: expect.stringMatching(/no such/),
    };
    await expect(poller("http://lost.test/", { type: (await twoSites()).type })()).rejects.toMatchObject(failure);
  });

  test("nothing leads to a local file", async () => {
    const file = pathToFileURL(write(`${scratch()}/feed.xml`, rss("secret"))).href;
    const { origin } = await feedSite({ "/moved": redirect(301, file), "/page": page(link(file)) });
    await expect(define(`${origin}/moved`)).rejects.toThrow(/not to an http or https URL/);
    await expect(define(`${origin}/page`)).rejects.toThrow(/no feed was found/);
    await expect(define(file)).rejects.toThrow(/expected an http or https URL/);
  });

  test("which addresses are private", () => {
    const inside =
      "127.0.0.1 0.0.0.0 10.1.2.3 172.31.0.1 192.168.1.1 169.254.1.1 :: ::1 ::ffff:7f00:1 fd00::1 fe80::1%a";
    const outside = "172.32.0.1 203.0.113.7 2001:db8::1 ::ffff:203.0.113.7 64:ff9b::cb00:7107";
    const all = `${inside} 64:ff9b::a00:1 ${outside}`.split(" ");
    expect(all.filter((address) => !systemNetwork.isPrivate(address))).toEqual(outside.split(" "));
  });
});
