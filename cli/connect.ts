import { existsSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import type { Command } from "commander";
import { Client } from "../client/client.ts";
import { dataDirOf, readConfigFile } from "../config/file.ts";
import { dataFiles, defaultConfigFile, defaultDataDir, type DaemonAddress } from "../config/places.ts";
import { take } from "./arguments.ts";
import { httpFetch } from "./http-fetch.ts";

/** The configuration that the user named, if any. */
export function namedConfig(command: Command): string | undefined {
  const named = command.optsWithGlobals<{ config?: string }>().config ?? process.env.TIDINGS_CONFIG;
  return named ? resolve(named) : undefined;
}

export function dataDirFor(command: Command): string {
  const named = namedConfig(command);
  const file = named ?? defaultConfigFile();
  return named || existsSync(file) ? dataDirOf(readConfigFile(file)) : defaultDataDir();
}

export function runningDaemon(dataDir: string): DaemonAddress | undefined {
  const { address } = dataFiles(dataDir);
  const found = existsSync(address) ? (JSON.parse(readFileSync(address, "utf8")) as DaemonAddress) : undefined;
  // After a crash the port may be another program's, which must not get the token.
  return found && isRunning(found.pid) ? found : undefined;
}

/** A client of the daemon that runs on the configuration's data folder, if one does. */
export function findDaemon(command: Command): Client | undefined {
  const dataDir = dataDirFor(command);
  const [files, url] = [dataFiles(dataDir), runningDaemon(dataDir)?.url];
  if (url === undefined) return undefined;
  const token =
    process.env.TIDINGS_TOKEN?.trim() || (existsSync(files.token) && readFileSync(files.token, "utf8").trim());
  if (!token) throw new Error("The daemon was started with TIDINGS_TOKEN. Set it here too.");
  return new Client({ url, token, fetch: httpFetch });
}

export function connect(command: Command): Client {
  const client = findDaemon(command);
  if (!client) throw new Error('The daemon is not running. Start it with "tidings serve" (in a clone, "npm start").');
  return client;
}

export function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** The id of the group that the user means by an id, a bare name, or a server that has only one. */
export async function groupId(client: Client, given: string): Promise<string> {
  if (given.includes(":")) return given;
  for (const level of ["1-5", "6-9"]) {
    const ids: string[] = [];
    for await (const group of client.groups({ q: given, level, ranges: false, limit: 1000 })) {
      if (group.name === given) ids.push(group.id);
    }
    if (ids.length > 1) throw new Error(`"${given}" could be ${ids.join(" or ")}.`);
    if (ids[0] !== undefined) return ids[0];
  }
  const [only, other] = await take(client.groups({ server: given, ranges: false, limit: 2 }), 2);
  if (only && !other) return only.id;
  if (only) throw new Error(`"${given}" is a server. "tidings groups --server ${given}" lists its groups.`);
  throw new Error(`There is no group "${given}". "tidings groups" lists them.`);
}
