import { expect, test } from "vitest";
import { z } from "zod";
import { Daemon } from "../support/daemon.ts";
import { servePages } from "./pages.ts";
import { message, nnml, rss } from "../support/messages.ts";

/** A draft with a file. For the routes of the queue it is held, since its sendmail command kills itself. */
async function draftFor(daemon, path) {
  const { id } = await daemon.post("/drafts", { kind: "new", headers: { to: "bea@example.org" } });
  const { attachments } = await daemon.post(`/drafts/${id}/attachments?filename=a.txt`, "Words");
  if (path.startsWith("/v1/queue")) await daemon.post(`/drafts/${id}/send`);
  return { draft: id, file: attachments[0].id };
}

test("every documented route answers as its schema says, and only with the token", async () => {
  const origin = await servePages({ "/feed": rss("a") });
  const file = { "Content-Type": "application/pdf" };
  const forwarded = { "Content-Type": "message/rfc822", body: message("c", file) };
  const reply = message("b", { References: "<a@example.org>", ...forwarded });
  const daemon = await Daemon.synced(
    { mail: { ...nnml({ inbox: [message("a"), reply] }), split: "inbox" } },
    { identities: { default: { address: "ada@example.org", sendmail: "kill $$ #" } } },
  );
  const { openapi, paths } = await daemon.get("/openapi.json");
  expect(openapi).toBe("3.1.0");
  const values = {
    id: "mail:inbox",
    number: 2,
    position: 1,
    message: 1,
    messageId: "<b@example.org>",
    path: "Craft",
    name: "a.js",
  };
  const rule = await daemon.post("/scores/rules", { key: "from", match: "bea" });
  const bodies = {
    "/v1/drafts": { kind: "new" },
    "/v1/queue/{draft}/decision": { decision: "arrived" },
    "/v1/sync": { wait: true },
    "/v1/feeds": { url: `${origin}/feed` },
    "/v1/virtual-groups": { name: "all", regexp: "^mail:" },
    "/v1/searches": { name: "found", query: "words" },
    "/v1/opml": `<opml><body><outline xmlUrl="${origin}/feed"/></body></opml>`,
    "/v1/newsrc": "nnml:inbox: 1",
    "/v1/topics": { path: "Craft" },
    "/v1/sign-in": await daemon.post("/tickets"),
    "/v1/tokens": { name: "a.js" },
    "/v1/groups": { server: "mail", name: "kept" },
    "/v1/groups/{id}/articles": message("d"),
    "/v1/groups/{id}/copy": { articles: "1", to: "mail:kept" },
    "/v1/groups/{id}/move": { articles: "9", to: "mail:kept" },
    "/v1/groups/{id}/respool": { dryRun: true },
    "/v1/servers/{name}/split": message("d"),
    "/v1/groups/{id}/marks": { articles: "1", add: ["tick"] },
    "/v1/groups/{id}/forget": { articles: "9" },
    "/v1/groups/{id}/articles/{number}/score": { by: "author" },
    "/v1/scores/rules": { key: "subject", match: "kiln" },
    "/v1/scores/preview": { add: { key: "from", match: "ada" } },
  };
  const updates = {
    "/v1/agent": { unplugged: false },
    "/v1/groups/{id}/articles/{number}/raw": reply,
    "/v1/groups/{id}/articles/{number}/score": { score: 5 },
    "/v1/groups/{id}/articles/{number}/thread": { state: "watched" },
    "/v1/scores/scripts/{name}": { source: "export default () => 1;" },
  };
  const methods = ["post", "put", "patch", "get", "delete"];
  const operations = methods.flatMap((method) =>
    Object.entries(paths).flatMap(([path, item]) =>
      item[method] && path.startsWith("/v1") ? [{ method, path, ...item[method] }] : [],
    ),
  );
  expect(operations.length).toBeGreaterThan(30);

  for (const { method, path, responses, parameters } of operations.filter((each) => each.path !== "/v1/events")) {
    const line = `${method} ${path}`;
    const id = path.startsWith("/v1/scores") ? rule.id : method === "delete" ? "virtual:all" : values.id;
    if (path.includes("{draft}")) Object.assign(values, await draftFor(daemon, path));
    const url = path
      .replace("/servers/{name}", "/servers/mail")
      .replace(/\/newsrc$/, method === "get" ? "$&?server=mail" : "$&")
      .replace(/\/search$/, "$&?q=words&snippets=true")
      .replace(/\{draft\}\/attachments$/, "$&?filename=a.txt")
      .replace(/\{(\w+)\}/g, (_, name) => encodeURIComponent({ ...values, id }[name]));
    expect(
      parameters.filter((each) => each.in === "path"),
      line,
    ).toHaveLength(path.split("{").length - 1);
    const stranger = await daemon.request(method, url, { headers: { authorization: null } });
    // Signing in takes a ticket in place of the token.
    expect(stranger.status, line).toBe(path === "/v1/sign-in" ? 400 : 401);
    const { status, json } = await daemon.request(method, url, {
      body: { post: bodies, put: updates, patch: updates }[method]?.[path],
    });
    // A move stays pending only while its target is out of reach, which the crash tests bring about.
    if (line === "delete /v1/transfers/{id}" && /No move or copy "virtual:all"/.test(json.detail)) continue;
    expect(Object.keys(responses), `${line}: ${json?.detail}`).toContain(String(status));
    const schema = responses[status].content?.["application/json"]?.schema ?? {};
    // Closed objects, so that a field which the document lacks is a failure too.
    const closed = JSON.parse(JSON.stringify(schema), (_, value) =>
      value?.properties ? { ...value, additionalProperties: false } : value,
    );
    expect(z.fromJSONSchema(closed).safeParse(json).error, line).toBeUndefined();
  }
});
