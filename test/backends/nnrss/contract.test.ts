import { expect, test } from "vitest";
import nnrss from "../../../backends/nnrss/index.ts";
import { backendContext, changesOf, openBackend, signal } from "../../support/backend.ts";
import { feedSite } from "../../support/feeds.ts";
import { rss } from "../../support/messages.ts";
import { backendContract } from "../contract.ts";

backendContract("nnrss", nnrss, async () => {
  const names = [];
  const { origin } = await feedSite({ "/": (_, reply) => reply.end(rss(...names)) });
  return { options: { feeds: { kiln: origin } }, group: "kiln", add: (...more) => names.push(...more) };
});

test("groups come from the configuration and from clients, without a request or a login", async () => {
  const { origin, requests } = await feedSite({ "/b": rss("b") });
  const context = backendContext({ defined: () => new Map([["added", `${origin}/b`]]) });
  const backend = openBackend(nnrss, { feeds: { kiln: `${origin.replace("//", "//ada:hush@")}/a` } }, context);
  expect(await backend.groups(signal)).toEqual([
    { name: "added", source: `${origin}/b` },
    { name: "kiln", source: `${origin}/a` },
  ]);
  expect(requests).toEqual([]);
  expect((await changesOf(backend, "added")).subjects).toEqual(["On b"]);
});

test.each([{}, { feeds: null }])("%j has no groups", async (options) => {
  expect(await openBackend(nnrss, options).groups(signal)).toEqual([]);
});

test.each([
  [{ feeds: { kiln: "file:///feed.xml" } }, /http or https URL/],
  [{ feeds: { kiln: 7 } }, /http or https URL/],
  [{ feed: {} }, /Unrecognized key/],
  [{ userAgent: "a\nb" }, /one line/],
])("%j is refused", (options, cause) => {
  expect(() => openBackend(nnrss, options)).toThrow(cause);
});
