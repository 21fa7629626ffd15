import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect } from "vitest";
import { backendContext, bytesOf, changesOf, openBackend, signal } from "./backend.ts";
import { message } from "./messages.ts";
import { write } from "./scratch.ts";

export const input = (path) => fileURLToPath(new URL(`../inputs/${path}`, import.meta.url));

/** A back end with a clock that the test moves, whose `sync` keeps each group's cursor as the daemon does. */
export function follow(type, options) {
  const cursors = new Map();
  const calls = [];
  let ahead = 0;
  const { offload } = backendContext();
  const context = backendContext({
    now: () => Date.now() + ahead,
    offload:
      (url) =>
      (name, ...args) => {
        calls.push(name);
        return offload(url)(name, ...args);
      },
  });
  const store = {
    context,
    cursors,
    /** The names of the functions that ran in workers. */
    calls,
    backend: openBackend(type, options, context),
    restart: () => void (store.backend = openBackend(type, options, context)),
    pass: (milliseconds) => void (ahead += milliseconds),
    names: async () => (await store.backend.groups(signal)).map(({ name }) => name).sort(),
    text: async (article, group = "inbox") => (await bytesOf(store.backend, group, article)).toString(),
    async sync(group = "inbox") {
      const changes = await changesOf(store.backend, group, cursors.get(group));
      cursors.set(group, changes.cursor);
      const has = (flag) => changes.batches.some((batch) => batch[flag]);
      return {
        ...changes,
        keys: changes.articles.map(({ key }) => key),
        numbers: changes.articles.map(({ number }) => number),
        startsListing: has("startsListing"),
        endsListing: has("endsListing"),
        renumbered: has("renumbered"),
      };
    },
    /** Takes one batch, as a daemon does that is then killed. */
    async syncOneBatch(group = "inbox") {
      const { value } = await store.backend.changes(group, cursors.get(group) ?? null, signal).next();
      cursors.set(group, value.cursor);
      return value;
    },
  };
  return store;
}

/** Compares a store with what Gnus, which wrote it, reads from it. */
export async function expectAsInGnus(store, method) {
  const groups = JSON.parse(readFileSync(input("stores/expected.json"), "utf8"))[method];
  expect(await store.names()).toEqual(Object.keys(groups).sort());
  const crossposts = [];
  for (const [group, expected] of Object.entries(groups)) {
    const { articles } = await store.sync(group);
    expect(articles).toMatchObject(
      expected.map(({ number, messageId, subject }) => ({ number, overview: { messageId, subject } })),
    );
    for (const [position, article] of articles.entries()) {
      const body = (await store.text(article, group)).replace(/^[^]*?\n\n/, "");
      // Gnus shows a separator in an mbox still quoted.
      expect(body.trimEnd()).toBe(expected[position].body.replace(">From nobody", "From nobody").trimEnd());
    }
    crossposts.push(...articles.flatMap(({ crosspost }) => crosspost ?? []));
  }
  expect(crossposts).toEqual([expect.any(String), crossposts[0]]);
}

/** A file for `backendContract`, which `print` writes anew from all its messages at each change. */
export function printedFile(file, print) {
  let held = [];
  const hold = (names) => write(file, print(...(held = names).map((name) => message(name))));
  return { add: (...names) => hold([...held, ...names]), remove: (name) => hold(held.filter((one) => one !== name)) };
}

export const incoming = (text, marks = []) => ({ raw: Buffer.from(text), marks });
export const refOf = ({ key, locator = null, overview }) => ({ key, locator, messageId: overview.messageId });

/** Bytes in memory, as the parsers of large files take them. */
export function sourceOf(text) {
  const bytes = Buffer.from(text, "latin1");
  return { size: bytes.length, read: (offset, length) => bytes.subarray(offset, offset + length) };
}
