import { RE2JS } from "re2js";
import { excerpt, FormatError, messageOf } from "../../formats/errors.ts";
import type { Backend, BackendType, Batch, Context } from "../backend.ts";
import { SourceError } from "../source-error.ts";
import { mergeByDate } from "./merge.ts";

const BATCH = 200;

interface Options {
  groups: Record<string, string>;
}

const nnvirtual: BackendType<Options> = {
  remote: false,
  virtual: true,
  definedBy: "regexp",
  options: ({ z }) => {
    const regexp = z.string().superRefine((source, check) => {
      try {
        compile(source);
      } catch (error) {
        check.addIssue({ code: "custom", message: messageOf(error) });
      }
    });
    return z.strictObject({ groups: z.record(z.string().min(1), regexp).default({}) });
  },
  open,
};

export default nnvirtual;

function open(options: Options, context: Context): Backend {
  const regexps = (): Map<string, string> => new Map([...context.defined(), ...Object.entries(options.groups)]);
  return {
    groups: async () => Array.from(regexps(), ([name, source]) => ({ name, source })),
    async *changes(group, cursor, signal) {
      signal.throwIfAborted();
      const source = regexps().get(group);
      if (source === undefined) throw new SourceError("gone", `There is no virtual group "${group}".`);
      const regexp = compile(source);
      const parts = context.library.groups().filter((part) => regexp.matcher(part).find());
      yield* changesOfParts(parts, cursor, context);
    },
    article: () => Promise.reject(new SourceError("gone", "A virtual group has no articles of its own.")),
    async define(source) {
      compile(source);
      return { source };
    },
    close: async () => {},
  };
}

/** The cursor holds, for each part, the last arrival that was merged. */
function* changesOfParts(parts: string[], cursor: string | null, { library }: Context): Generator<Batch> {
  const before = new Map(JSON.parse(cursor ?? "[]") as [string, number][]);
  const merged = new Map(parts.map((part) => [part, before.get(part) ?? 0]));
  const detached = [...before.keys()].filter((part) => !merged.has(part));
  if (detached.length > 0) yield { detached, cursor: JSON.stringify([...merged]) };

  let articles: NonNullable<Batch["articles"]> = [];
  for (const { part, arrival, number, fingerprint, overview, standalone } of mergeByDate(library, new Map(merged))) {
    articles.push({ key: fingerprint, overview, standalone, origin: { group: part, number } });
    merged.set(part, arrival);
    if (articles.length < BATCH) continue;
    yield { articles, cursor: JSON.stringify([...merged]) };
    articles = [];
  }
  if (articles.length > 0) yield { articles, cursor: JSON.stringify([...merged]) };
}

/** RE2 runs in linear time, so no regexp can hold up the daemon. */
function compile(source: string): RE2JS {
  try {
    return RE2JS.compile(source);
  } catch (error) {
    throw new FormatError(`${excerpt(source)} is not a regexp: ${messageOf(error)}`);
  }
}
