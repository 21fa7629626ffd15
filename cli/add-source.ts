import { readFile } from "node:fs/promises";
import { dirname } from "node:path";
import type { Command } from "commander";
import { resolvePath } from "../backends/resolve-path.ts";
import type { Client, Group } from "../client/client.ts";
import { addServer } from "../config/add-server.ts";
import { readConfigFile, type ConfigFile } from "../config/file.ts";
import { writeFirstConfig } from "../config/first-start.ts";
import { defaultConfigFile } from "../config/places.ts";
import { freeSlug } from "../formats/slug.ts";
import { take } from "./arguments.ts";
import { connect, findDaemon, namedConfig } from "./connect.ts";
import { counted, show, warn } from "./output.ts";
import { withProgress } from "./progress.ts";
import { recognise, type NewServer } from "./recognise.ts";

const GROUPS_SHOWN = 20;

export interface AddOptions {
  name?: string;
  topic?: string;
  tls?: string;
  ca?: string;
}

export async function addSource(given: string, options: AddOptions, command: Command): Promise<void> {
  const source = await recognise(given);
  if (source.kind === "server") return addConfigured(source, options, command);
  const client = connect(command);
  if (source.kind === "feed")
    return showGroups(command, [await client.addFeed({ url: source.url, name: options.name, topic: options.topic })]);
  const imported = await client.importOpml(await readFile(source.file));
  imported.problems.forEach(warn);
  show(command, imported, () => [
    `Added ${counted(imported.added.length, "feed")}; ${imported.known.length} were there already.`,
  ]);
}

/** Servers go into the configuration, because the API never takes a path or a password. */
async function addConfigured(source: NewServer, options: AddOptions, command: Command): Promise<void> {
  const path = namedConfig(command) ?? defaultConfigFile();
  if (!namedConfig(command)) writeFirstConfig(path, new Date());
  const [config, client] = [readConfigFile(path), findDaemon(command)];
  const known = sameServer(config, source);
  if (!client && (known || options.topic)) connect(command);
  const name = known ?? options.name ?? (await freeName(config, client, source.title));
  const undo = known ? undefined : await addServer(config, name, keysFor(source, options, client !== undefined));
  if (!client)
    return show(command, { groups: [] }, () => [
      `Added the server "${name}" to ${path}. It is read when the daemon starts.`,
    ]);

  await client.reloadConfig();
  const { errors } = await withProgress(client, client.sync({ server: name }));
  const failure = errors.find(({ server, group }) => server === name && group === null);
  if (failure) {
    undo?.();
    await client.reloadConfig();
    throw new Error(
      `${failure.message}\nNothing was added.${source.keys.backend === "nntp" ? ' See --tls and --ca in "tidings add --help".' : ""}`,
    );
  }
  showGroups(command, await subscribe(client, name, source, options), name);
}

function keysFor({ keys, group }: NewServer, { tls, ca }: AddOptions, running: boolean): object {
  const subscribe = group && !running ? [group] : undefined;
  return { ...keys, tls: tls ?? keys.tls, ca: ca && resolvePath(process.cwd(), ca), subscribe };
}

function serversOf({ data }: ConfigFile): Record<string, Record<string, unknown> | null> {
  return (data as { servers?: Record<string, Record<string, unknown> | null> | null }).servers ?? {};
}

/** The name of the configured server that already is this source. */
function sameServer(config: ConfigFile, { keys }: NewServer): string | undefined {
  const samePath = (a: unknown, b: unknown): boolean =>
    typeof a === "string" && resolvePath(dirname(config.path), a) === b;
  const samePlace = (other: Record<string, unknown>): boolean =>
    keys.host === undefined
      ? samePath(other.file ?? other.directory, keys.file ?? keys.directory)
      : other.host === keys.host && (other.port === undefined || other.port === keys.port);
  return Object.entries(serversOf(config)).find(
    ([, other]) => other?.backend === keys.backend && samePlace(other),
  )?.[0];
}

async function freeName(config: ConfigFile, client: Client | undefined, title: string): Promise<string> {
  // Groups outlive their server, and a new one under the same name would be taken for it.
  const groups = client ? await take(client.groups({ level: "1-7", ranges: false, limit: 1000 })) : [];
  const taken = new Set([...Object.keys(serversOf(config)), ...groups.map(({ server }) => server), "feeds", "virtual"]);
  return freeSlug(title, "mail", (name) => taken.has(name));
}

async function subscribe(
  client: Client,
  server: string,
  { group }: NewServer,
  { topic }: AddOptions,
): Promise<Group[]> {
  if (group !== undefined) {
    const { id } = await client.changeGroup(`${server}:${group}`, { level: 3, topic });
    await withProgress(client, client.sync({ group: id }));
    return [await client.group(id)];
  }
  const groups = await take(client.groups({ server, limit: 1000 }));
  return topic === undefined ? groups : Promise.all(groups.map(({ id }) => client.changeGroup(id, { topic })));
}

function showGroups(command: Command, groups: Group[], server?: string): void {
  for (const { id, error } of groups) if (error) warn(`${id}: ${error}`);
  show(command, { groups }, () => [
    ...groups
      .slice(0, GROUPS_SHOWN)
      .map(({ id, total, unread }) => `${id}: ${counted(total, "article")}, ${unread} unread`),
    ...(groups.length > GROUPS_SHOWN ? [`and ${counted(groups.length - GROUPS_SHOWN, "more group")}`] : []),
    ...(groups.length === 0
      ? [`Added the server "${server}". To see its groups: tidings groups --all --server ${server}`]
      : []),
  ]);
}
