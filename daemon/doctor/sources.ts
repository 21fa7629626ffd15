import { accessSync, constants, cpSync, existsSync } from "node:fs";
import { dirname, join } from "node:path";
import pLimit from "p-limit";
import type { Backend, Context, Offload } from "../../backends/backend.ts";
import { unreadable, unwritable } from "../../backends/local/file-error.ts";
import { Login } from "../../backends/login.ts";
import { PopSession } from "../../backends/pop/session.ts";
import { SourceError, type SourceFault } from "../../backends/source-error.ts";
import type { ServerConfig } from "../../config/config.ts";
import type { MailSource } from "../../config/mail.ts";
import { messageOf } from "../../formats/errors.ts";
import { POP_SERVICES } from "../delivery/sources/pop.ts";
import { groupByName, groupsToSync, Level, type GroupRow } from "../store/groups.ts";
import type { Store } from "../store/store.ts";
import { contextFor } from "../sync/context.ts";
import { note, orWell, problem, type Verdict } from "./finding.ts";

const PATIENCE = 60_000;
const FEEDS_AT_ONCE = 16;
const ADVICE: Record<SourceFault, string> = {
  offline: "Check its address or path in the configuration, and that it can be reached from here.",
  auth: "Check its user and password in the configuration or in ~/.authinfo.",
  gone: 'Give its new address, or drop it with "tidings remove".',
  refused: "Check its settings and permissions, or try again later.",
  broken: "Check that the configuration names the right address or file.",
};

/** What a check may use. It stores nothing and takes no mail, so a daemon may be running. */
export interface Bench {
  store: Store;
  dataDir: string;
  /** Takes the files that back ends write. */
  scratch: string;
  offload: Offload;
  unplugged: boolean;
}

/** Asks a server for its groups, each of its feeds for news, and each of its mail sources for a login. */
export async function checkServer(bench: Bench, { name, type, options, mail }: ServerConfig): Promise<Verdict[]> {
  if (type.remote && bench.unplugged) return [note("Not checked, since tidings is unplugged.", 'Run "tidings plug".')];
  const subscribed = groupsToSync(bench.store, name);
  let listed = 0;
  const own = await withBackend(
    () => type.open(options, lentContext(bench, name)),
    async (backend) => {
      const groups = await backend.groups(AbortSignal.timeout(PATIENCE));
      listed = groups.length;
      if (!type.paced) return subscribed.flatMap(lastFailure);
      // Feeds have no server in common, so only asking each one tells.
      return (
        await pLimit(FEEDS_AT_ONCE).map(groups, (group) => checkFeed(bench.store, backend, name, group.name))
      ).flat();
    },
  );
  const sources = await Promise.all((mail?.sources ?? []).map((source) => checkMailSource(bench, name, source)));
  return orWell([...own, ...sources.flat()], `It answers. Groups: ${listed}.`);
}

/** One that could not be reached is well again, since its server has just answered. */
function lastFailure({ fullName, error, fault }: GroupRow): Verdict[] {
  if (error === null || fault === "offline") return [];
  return [problem(`${fullName}, at its last sync: ${error}`, `Once that is mended, run: tidings sync ${fullName}`)];
}

async function checkFeed(store: Store, backend: Backend, server: string, name: string): Promise<Verdict[]> {
  const { level = 1, cursor = null } = groupByName(store, `${server}:${name}`) ?? {};
  if (level > Level.lastSubscribed) return [];
  return troubleOf(`${server}:${name}: `, async () => {
    for await (const _batch of backend.changes(name, cursor, AbortSignal.timeout(PATIENCE))) break;
  });
}

async function checkMailSource(bench: Bench, server: string, source: MailSource): Promise<Verdict[]> {
  const where = `${source.name}: `;
  if ("path" in source) return troubleOf(where, () => checkPath(source));
  if (bench.unplugged) return [];
  const signal = AbortSignal.timeout(PATIENCE);
  if (source.type === "pop") {
    const login = new Login(source.options, POP_SERVICES, Date.now);
    return troubleOf(where, () => PopSession.visit(source.options, login, signal, () => Promise.resolve()));
  }
  return withBackend(
    () => source.backend.open(source.options, lentContext(bench, `${server}#source`)),
    async (backend) => {
      const isThere = (await backend.groups(signal)).some(({ name }) => name === source.mailbox);
      return isThere ? [] : [problem(`${where}the server has no mailbox "${source.mailbox}".`, ADVICE.broken)];
    },
    where,
  );
}

function checkPath({ type, path }: Extract<MailSource, { path: string }>): void {
  // A spool is missing while it has no mail, but its folder is not.
  const needed = type === "file" && !existsSync(path) ? dirname(path) : path;
  for (const [mode, explain] of [
    [constants.R_OK, unreadable],
    [constants.W_OK, unwritable],
  ] as const) {
    try {
      if (needed === path || mode === constants.R_OK) accessSync(needed, mode);
    } catch (error) {
      throw explain(needed, error);
    }
  }
}

/** A back end sees the daemon's notes and indexes, and changes only copies of them. */
function lentContext({ store, dataDir, scratch, offload }: Bench, server: string): Context {
  const savedSearch = (): never => {
    throw new Error("A check makes no searches.");
  };
  const context = contextFor(server, { store, dataDir, offload, now: Date.now, savedSearch });
  const [directory, changed] = [join(scratch, "servers", server), new Map<string, string | undefined>()];
  try {
    cpSync(context.directory, directory, { recursive: true });
  } catch {
    // What is missing is made again.
  }
  const get = (key: string): string | undefined => (changed.has(key) ? changed.get(key) : context.notes.get(key));
  return { ...context, directory, notes: { get, set: (key, value) => void changed.set(key, value) } };
}

function withBackend(
  open: () => Backend,
  check: (backend: Backend) => Promise<Verdict[]>,
  where = "",
): Promise<Verdict[]> {
  return troubleOf(where, async () => {
    const backend = open();
    return check(backend).finally(() => backend.close());
  });
}

async function troubleOf(where: string, check: () => Promise<Verdict[] | void> | void): Promise<Verdict[]> {
  try {
    return (await check()) ?? [];
  } catch (error) {
    return [problem(where + messageOf(error), ADVICE[error instanceof SourceError ? error.fault : "offline"])];
  }
}
