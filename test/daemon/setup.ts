import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { mbox, message } from "../support/messages.ts";
import { scratch, write } from "../support/scratch.ts";
import { site } from "../support/servers.ts";

export const id = (name) => `<${name}@example.org>`;
export const day = (count) => new Date(Date.UTC(2024, 0, 1 + count)).toUTCString();
export const messages = (...names) => names.map((name) => message(name));
export const nameOf = ({ subject }) => subject.replace(/^On /, "");

/** A server that is synced only when the test asks. */
export const onRequest = (server) => ({ ...server, interval: "off" });
export const virtual = (groups) => ({ backend: "nnvirtual", groups });
export const mboxOf = (...texts) =>
  onRequest({ backend: "nnmbox", file: write(join(scratch(), "mbox"), mbox(...texts)) });

/** A feed whose `document` can be changed. `config` is a server that has it as `kiln`. */
export async function liveFeed(document) {
  const url = await site((_request, reply) => reply.end(feed.document));
  const feed = { document, url, config: onRequest({ backend: "nnrss", feeds: { kiln: url } }) };
  return feed;
}

/** A group's articles, each as in `"3 kiln read tick"`. */
export async function summary(daemon, group) {
  return (await daemon.articles(group)).map((each) => [each.number, nameOf(each), ...each.marks].join(" "));
}

export const newsrcFile = (daemon) => join(daemon.dataDir, "newsrc.json");
export const newsrcOf = (daemon) => JSON.parse(readFileSync(newsrcFile(daemon), "utf8"));

/** Stops the daemon, and leaves nothing of its data but newsrc.json. */
export async function loseDatabase(daemon) {
  await daemon.stop();
  for (const name of readdirSync(daemon.dataDir)) {
    if (name !== "newsrc.json") rmSync(join(daemon.dataDir, name), { recursive: true });
  }
}
