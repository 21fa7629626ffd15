import { z } from "zod";
import type { BackendType, OptionTools } from "../backends/backend.ts";
import { IMAP_PORTS } from "../backends/nnimap/options.ts";
import { POP_PORTS, popOptions, type PopOptions } from "../backends/pop/options.ts";
import { accountName } from "../backends/remote-options.ts";
import { splitFromData } from "../formats/split/from-data.ts";
import { rulesOf, type Split } from "../formats/split/split.ts";
import { loadBackendType } from "./backend-type.ts";
import { accountShape } from "./mail-routes.ts";

export type MailSource = {
  /** What it is known by in errors, and in the records of what it has delivered. */ name: string;
} & (
  | { type: "file"; path: string }
  | { type: "maildir"; path: string }
  | { type: "directory"; path: string; suffix: string; split: boolean }
  /** `leave` is how long a fetched message stays on the server, in milliseconds. */
  | { type: "pop"; options: PopOptions; leave: number }
  | { type: "imap"; backend: BackendType; options: unknown; mailbox: string; leave: boolean }
);

/** A split in the configuration, or the file that holds one and is read at each use. */
export type SplitSetting = { rules: Split } | { file: string };

export interface MailSettings {
  sources: MailSource[];
  split: SplitSetting | null;
  duplicates: "flag" | "drop" | "keep";
  /** The group whose new mail is split where it is. */
  inbox: string | null;
}

/** Checks the value at a path below the server, and throws the configuration's own error. */
type Check = <Value>(path: PropertyKey[], schema: z.ZodType<Value>, data: unknown) => Value;

const KEYS = new Set(["sources", "split", "splitFile", "splitInbox", "duplicates"]);

/** Tells the keys of a server that the daemon reads for its mail from those of its back end. */
export function partMailKeys(keys: object): Record<"mail" | "own", Record<string, unknown>> {
  const having = (isMail: boolean): Record<string, unknown> =>
    Object.fromEntries(Object.entries(keys).filter(([key]) => KEYS.has(key) === isMail));
  return { mail: having(true), own: having(false) };
}

export async function loadMail(
  keys: object,
  { remote }: BackendType,
  tools: OptionTools,
  check: Check,
): Promise<MailSettings> {
  const schema = z
    .object({
      sources: z.array(z.looseObject({ type: z.enum(["file", "directory", "maildir", "pop", "imap"]) })).default([]),
      split: splitSetting(tools).optional(),
      splitFile: tools.path.optional(),
      splitInbox: z.union([z.string().min(1), z.literal(false)], "expected a group's name, or false").optional(),
      duplicates: z.enum(["flag", "drop", "keep"]).default("flag"),
    })
    .refine(({ split, splitFile }) => !split || !splitFile, {
      path: ["splitFile"],
      error: 'give either "split" or "splitFile"',
    })
    .refine(({ split, splitFile, splitInbox }) => !splitInbox || split !== undefined || splitFile !== undefined, {
      path: ["splitInbox"],
      error: 'needs "split" or "splitFile"',
    });
  const given = check([], schema, keys);
  const sources: MailSource[] = [];
  for (const [index, each] of given.sources.entries()) {
    sources.push(await loadSource(each, tools, (shape, data) => check(["sources", index], shape, data)));
  }
  const split = given.split ? { rules: given.split } : given.splitFile ? { file: given.splitFile } : null;
  const inbox = given.splitInbox ?? (split && remote ? "INBOX" : false);
  // The source may be this very account under another host name. Each message would then be its own duplicate.
  const mayLoop = remote && sources.some((source) => !("path" in source));
  const duplicates = given.duplicates === "drop" && mayLoop ? "flag" : given.duplicates;
  return { sources, split, duplicates, inbox: inbox === false ? null : inbox };
}

function splitSetting(tools: OptionTools): z.ZodType<Split> {
  return z.unknown().transform((data, context) => {
    const { split, complaints } = splitFromData(data, "split");
    for (const complaint of complaints) context.addIssue({ code: "custom", ...complaint });
    for (const rule of rulesOf(split)) if (rule.kind === "script") rule.file = tools.path.parse(rule.file);
    return split;
  });
}

async function loadSource(
  { type, ...keys }: { type: MailSource["type"] },
  tools: OptionTools,
  check: <Value>(schema: z.ZodType<Value>, data: unknown) => Value,
): Promise<MailSource> {
  const { path } = tools;
  if (type === "file" || type === "maildir") {
    const given = check(z.strictObject({ path }), keys);
    return { type, name: `${type}:${given.path}`, ...given };
  }
  if (type === "directory") {
    const given = check(
      z.strictObject({ path, suffix: z.string().default(".spool"), split: z.boolean().default(false) }),
      keys,
    );
    return { type, name: `${type}:${given.path}`, ...given };
  }
  if (type === "pop") {
    const time = z.union(
      [z.boolean().transform((ever) => (ever ? Infinity : 0)), tools.duration],
      "expected true, false or a time such as 14d",
    );
    const { leave, ...rest } = check(z.looseObject({ leave: time.default(0) }), keys);
    const options = check(popOptions(tools), rest);
    return { type, name: `pop:${accountName(options, POP_PORTS)}`, options, leave };
  }
  const own = z.looseObject({ mailbox: z.string().min(1).default("INBOX"), leave: z.boolean().default(false) });
  const { mailbox, leave, ...rest } = check(own, keys);
  const backend = await loadBackendType("nnimap", "");
  const options = check(backend.options(tools), rest);
  const account = check(accountShape, options);
  return { type, name: `imap:${accountName(account, IMAP_PORTS)}:${mailbox}`, backend, options, mailbox, leave };
}
