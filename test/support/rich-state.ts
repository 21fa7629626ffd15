import { join } from "node:path";
import { expect } from "vitest";
import { at, Daemon } from "./daemon.ts";
import { message, rss } from "./messages.ts";
import { newsServer } from "./news-server.ts";
import { write } from "./scratch.ts";
import { site } from "./servers.ts";
import { smtpServer } from "./smtp-server.ts";

/** A daemon, not yet started, with a news server, a feed, an SMTP server, and the folder `Mail` in its home. */
export async function daemonWithSources() {
  const [news, smtp] = [await newsServer(), await smtpServer()];
  news.add("craft.pottery", "glaze", "wheel");
  news.post("craft.pottery,craft.glass", "furnace", { References: "<glaze@example.org>" });
  const feed = { document: rss("second", "third") };
  const kiln = await site((_request, reply) => reply.end(feed.document));
  const daemon = new Daemon({
    prefetch: 0,
    servers: {
      news: { ...news.config, interval: "off" },
      feeds: { backend: "nnrss", feeds: { kiln }, interval: "off" },
      mail: { backend: "nnml", directory: "Mail", interval: "off" },
    },
    identities: { default: { name: "Ada", address: "ada@example.org", smtp: smtp.options } },
  });
  return { daemon, news, smtp, feed };
}

/** A running daemon with some of everything that is kept. `token` is a read-only one. */
export async function richDaemon() {
  const sources = await daemonWithSources();
  const { daemon, feed } = sources;
  const letters = [message("order"), message("invoice", { References: "<order@example.org>" }), message("céladon")];
  for (const [index, text] of letters.entries()) write(join(daemon.home, "Mail/inbox", String(index + 1)), text);
  write(join(daemon.home, "scores/all.SCORE"), '(("subject" ("glaze" 100 nil s) ("wheel" -50 nil s)) (mark -10))\n');
  const later = feed.document;
  feed.document = rss("first", "second");
  await (await daemon.start()).sync();
  feed.document = later;
  expect((await daemon.sync()).errors).toEqual([]);

  await daemon.post("/topics", { path: "Craft", parameters: { display: "all" } });
  await daemon.patch(at("news:craft.pottery"), { level: 2, topic: "Craft/Clay", parameters: { comment: "Tuesdays" } });
  await daemon.patch(at("news:craft.glass"), { level: 6 });
  await daemon.post("/groups", { server: "mail", name: "kept" });
  await daemon.post("/virtual-groups", { name: "craft", regexp: "^(feeds:kiln|news:craft\\.pottery)$" });
  await daemon.post("/searches", { name: "invoices", query: "subject:invoice" });
  await daemon.mark("mail:inbox", 3, ["read", "label:très bien"]);
  await daemon.post(at("mail:inbox", "/move"), { articles: "3", to: "mail:kept" });
  await daemon.call("PUT", at("mail:inbox", "/articles/2/score"), { score: 500 });
  await daemon.post(at("feeds:kiln", "/forget"), { articles: "2" });
  await daemon.mark("news:craft.pottery", 3, ["read", "dormant"]);
  await daemon.mark("feeds:kiln", 1, ["tick"]);

  const draft = await daemon.post("/drafts", { kind: "reply", articles: [{ group: "mail:inbox", number: 1 }] });
  await daemon.post(`/drafts/${draft.id}/attachments?filename=sizes.txt`, "Ten bowls");
  const queued = await daemon.post("/drafts", { kind: "new", headers: { to: "bea@example.org", subject: "Later" } });
  await daemon.post(`/drafts/${queued.id}/send`, { at: "2999-01-01T00:00:00Z" });
  const { token } = await daemon.post("/tokens", { name: "dashboard" });
  await daemon.sync();
  await daemon.idle();
  return { ...sources, token };
}

/** What a client can see of the groups and their articles, without what changes by itself. */
async function readingOf(daemon) {
  await daemon.idle();
  const groups = {};
  for (const group of await daemon.list("/groups?level=1-7", "groups")) {
    const { id, level, topic, parameters, total, unread, read, marks } = group;
    const articles = [];
    for (const { number, subject, marks: own, score, parent } of await daemon.articles(id)) {
      const { text } = await daemon.article(id, number);
      articles.push({ number, subject, marks: own, score, parent, text });
    }
    groups[id] = { level, topic, parameters, total, unread, read, marks, articles };
  }
  const { topics } = await daemon.get("/topics");
  await daemon.idle();
  const found = (await daemon.get("/search?q=words")).articles.map(({ group, number }) => `${group} ${number}`).sort();
  return { groups, topics: topics.map(({ path, parameters }) => ({ path, parameters })), found };
}

/** The drafts, queued ones too, with the text of their files. */
export async function draftsOf(daemon) {
  const byId = new Map();
  for (const draft of [...(await daemon.list("/drafts", "drafts")), ...(await daemon.list("/queue", "drafts"))]) {
    const { id, state, headers, attachments } = draft;
    const files = await Promise.all(
      attachments.map(async ({ url }) => String((await daemon.request("GET", url)).bytes)),
    );
    byId.set(id, { id, state, subject: headers.subject, files });
  }
  return [...byId.values()];
}

export async function stateOf(daemon) {
  const tokens = (await daemon.get("/tokens")).tokens.map(({ name }) => name);
  return { ...(await readingOf(daemon)), drafts: await draftsOf(daemon), tokens };
}
