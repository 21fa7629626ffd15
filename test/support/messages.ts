import { join } from "node:path";
import { scratch, write } from "./scratch.ts";

/** A message with the id `<NAME@example.org>` and the subject `On NAME`. A header set to null is left out. */
export function message(name, { body = `Words on ${name}.\n`, ...headers } = {}) {
  const fields = Object.entries({
    From: "Ada <ada@example.org>",
    Subject: `On ${name}`,
    Date: "Mon, 04 Mar 2024 09:00:00 +0000",
    "Message-ID": `<${name}@example.org>`,
    "Content-Type": "text/plain; charset=utf-8",
    ...headers,
  }).filter(([, value]) => value !== null);
  return `${fields.map((field) => field.join(": ")).join("\n")}\n\n${body}`;
}

export function mbox(...messages) {
  return messages.map((text) => `From ada@example.org Mon Mar  4 09:00:00 2024\n${text}\n`).join("");
}

/** An RSS feed whose entries, named oldest first, have the subjects and text that `message` gives. */
export function rss(...names) {
  const item = (name, day) =>
    `<item><title>On ${name}</title><guid>https://example.org/${name}</guid><link>https://example.org/${name}</link>
    <pubDate>${new Date(Date.UTC(2024, 2, day + 1)).toUTCString()}</pubDate><description>Words on ${name}.</description></item>`;
  return `<rss version="2.0"><channel><title>Workshop</title>${names.map(item).reverse().join("")}</channel></rss>`;
}

/** The configuration of an nnml server that holds `{ group: [message, ...] }`, numbered from 1. Null makes a gap. */
export function nnml(groups) {
  const directory = scratch();
  for (const [name, messages] of Object.entries(groups)) {
    for (const [index, text] of messages.entries()) {
      if (text !== null) write(join(directory, ...name.split("."), String(index + 1)), text);
    }
  }
  return { backend: "nnml", directory };
}

export function babyl(...messages) {
  return `BABYL OPTIONS:\n\x1f${messages.map((text) => `\f\n0, unseen,,\n*** EOOH ***\n${text}\x1f`).join("")}`;
}
