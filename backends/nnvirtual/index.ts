import type { RE2JS } from "re2js";
import { re2 } from "../../formats/on-demand.ts";
import { excerpt, FormatError, messageOf } from "../../formats/errors.ts";
import { parseQuery } from "../../formats/query/parse.ts";
import type { Backend, BackendType, Batch, Context, Library, SearchStep, SourceArticle } from "../backend.ts";
import { SourceError } from "../source-error.ts";
import { mergeByDate, type Merged } from "./merge.ts";

const BATCH = 200;

interface Options {
  groups: Record<string, string>;
  searches: Record<string, string>;
}

const nnvirtual: BackendType<Options> = {
  remote: false,
  virtual: true,
  definedBy: ["regexp", "query"],
  options: ({ z }) => {
    const namesFor = (read: (source: string) => unknown) => {
      const source = z.string().superRefine((text, check) => {
        try {
          read(text);
        } catch (error) {
          check.addIssue({ code: "custom", message: messageOf(error) });
        }
      });
      return z.record(z.string().min(1), source).default({});
    };
    return z
      .strictObject({ groups: namesFor(compile), searches: namesFor(parseQuery) })
      .superRefine(({ groups, searches }, check) => {
        for (const name of Object.keys(searches).filter((each) => Object.hasOwn(groups, each)))
          check.addIssue({ code: "custom", path: ["searches", name], message: 'this name is in "groups" too' });
      });
  },
  open,
};

export default nnvirtual;

function open(options: Options, context: Context): Backend {
  const { library } = context;
  const tagged = (sources: Iterable<[string, string]>, isSearch: boolean) =>
    Array.from(sources, ([name, source]) => [name, { source, isSearch }] as const);
  const definitions = () =>
    new Map([
      ...tagged(context.defined("regexp"), false),
      ...tagged(context.defined("query"), true),
      ...tagged(Object.entries(options.groups), false),
      ...tagged(Object.entries(options.searches), true),
    ]);
  return {
    groups: async () => Array.from(definitions(), ([name, { source }]) => ({ name, source })),
    async *changes(group, cursor, signal) {
      signal.throwIfAborted();
      const { source, isSearch } = definitions().get(group) ?? {};
      if (source === undefined) throw new SourceError("gone", `There is no virtual group "${group}".`);
      if (isSearch) for await (const step of library.search(group, source, cursor)) yield batchOf(step);
      else yield* changesOfParts(compile(source), cursor, library);
    },
    article: () => Promise.reject(new SourceError("gone", "A virtual group has no articles of its own.")),
    async define(source, _signal, kind) {
      (kind === "query" ? parseQuery : compile)(source);
      return { source };
    },
    close: async () => {},
  };
}

function mirrorOf({ part, number, fingerprint, overview, standalone }: Merged): SourceArticle {
  return { key: fingerprint, overview, standalone, origin: { group: part, number } };
}

function batchOf({ entering, leaving, cursor }: SearchStep): Batch {
  return {
    articles: entering.map(mirrorOf),
    withdrawn: leaving.map(({ part, number }) => ({ group: part, number })),
    cursor,
  };
}

/** The cursor holds, for each part, the last arrival that was merged. */
function* changesOfParts(regexp: RE2JS, cursor: string | null, library: Library): Generator<Batch> {
  const stored: unknown = JSON.parse(cursor ?? "[]");
  // With any other cursor the group was a saved search, which may have drawn on any group.
  const before = new Map(
    Array.isArray(stored) ? (stored as [string, number][]) : library.groups().map((part) => [part, 0]),
  );
  const parts = library.groups().filter((part) => regexp.matcher(part).find());
  const merged = new Map(parts.map((part) => [part, before.get(part) ?? 0]));
  const detached = [...before.keys()].filter((part) => !merged.has(part));
  if (detached.length > 0) yield { detached, cursor: JSON.stringify([...merged]) };

  let articles: SourceArticle[] = [];
  for (const article of mergeByDate(library, new Map(merged))) {
    articles.push(mirrorOf(article));
    merged.set(article.part, article.arrival);
    if (articles.length < BATCH) continue;
    yield { articles, cursor: JSON.stringify([...merged]) };
    articles = [];
  }
  if (articles.length > 0) yield { articles, cursor: JSON.stringify([...merged]) };
}

/** RE2 runs in linear time, so no regexp can hold up the daemon. */
function compile(source: string): RE2JS {
  try {
    return re2().RE2JS.compile(source);
  } catch (error) {
    throw new FormatError(`${excerpt(source)} is not a regexp: ${messageOf(error)}`);
  }
}
