import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";
import { optionTools } from "../../backends/option-tools.ts";
import { SourceError } from "../../backends/source-error.ts";
import { parseOverview } from "../../formats/overview.ts";
import { scratch } from "./scratch.ts";

export const signal = new AbortController().signal;

/** Stands in for the worker pool: it runs the module's source here, and clones what crosses as a thread would. */
const offload =
  (url) =>
  async (name, ...args) => {
    const module = await import(fileURLToPath(url).replace(/\.js$/, ".ts"));
    return structuredClone(await module[name](...structuredClone(args)));
  };

/** What the daemon lends to a back end. Open a second back end on the same one to imitate a restart. */
export function backendContext(overrides = {}) {
  const notes = new Map();
  return {
    server: "test",
    directory: `${scratch()}/private`,
    notes: { get: (key) => notes.get(key), set: (key, value) => void notes.set(key, value) },
    defined: () => new Map(),
    library: { groups: () => [], arrivals: () => [] },
    now: Date.now,
    offload,
    parseOverview,
    SourceError,
    ...overrides,
  };
}

export function openBackend(type, options, context = backendContext()) {
  const backend = type.open(type.options(optionTools(process.cwd())).parse(options), context);
  onTestFinished(() => backend.close());
  return backend;
}

/** Runs `changes` or `older` to its end and puts the batches together. */
export async function drain(iterable, cursor = null) {
  const batches = [];
  for await (const batch of iterable) batches.push(batch);
  const all = (field) => batches.flatMap((batch) => batch[field] ?? []);
  return {
    batches,
    cursor: batches.at(-1)?.cursor ?? cursor,
    articles: all("articles"),
    subjects: all("articles").map((article) => article.overview.subject),
    gone: all("gone"),
    expired: all("expired"),
    problems: all("problems"),
  };
}

export const changesOf = (backend, group, cursor = null) => drain(backend.changes(group, cursor, signal), cursor);

/** An article's bytes, had as the daemon has them. */
export async function bytesOf(backend, group, { raw, key, locator = null, overview }) {
  return Buffer.from(raw ?? (await backend.article(group, { key, locator, messageId: overview.messageId }, signal)));
}
