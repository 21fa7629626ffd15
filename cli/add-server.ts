import { dirname } from "node:path";
import type { Command } from "commander";
import { resolvePath } from "../backends/resolve-path.ts";
import { ApiError, type Client, type Group } from "../client/client.ts";
import { addServer } from "../config/add-server.ts";
import { IMPLICIT_SERVERS } from "../config/config.ts";
import { readConfigFile, type ConfigFile } from "../config/file.ts";
import { writeFirstConfig } from "../config/first-start.ts";
import { defaultConfigFile } from "../config/places.ts";
import { freeSlug } from "../formats/slug.ts";
import { take } from "./arguments.ts";
import { connect, findDaemon, namedConfig } from "./connect.ts";
import { warn } from "./output.ts";
import { withProgress } from "./progress.ts";
import type { NewServer } from "./recognise.ts";

const USUAL_PORTS: unknown[] = [119, 563];

export interface AddOptions {
  name?: string;
  topic?: string;
  tls?: string;
  ca?: string;
}

type Keys = Record<string, unknown>;

/** Servers go into the configuration, because the API never takes a path or a password. */
export async function addConfigured(
  source: NewServer,
  options: AddOptions,
  command: Command,
): Promise<{ groups: Group[]; note?: string }> {
  const path = namedConfig(command) ?? defaultConfigFile();
  if (!namedConfig(command)) writeFirstConfig(path, new Date());
  const config = readConfigFile(path);
  const known = sameServer(config, source);
  if (known && (options.name ?? options.tls ?? options.ca))
    warn(`this is the server "${known}" already. To change it, edit ${path}.`);
  // Topics and subscriptions are the daemon's to keep.
  const client = options.topic || (known && source.group) ? connect(command) : findDaemon(command);
  const name = known ?? (await freeName(config, client, source, options));
  const undo = known ? undefined : await addServer(config, name, keysFor(source, options, client !== undefined));
  if (!client) return { groups: [], note: `The server "${name}" is in ${path}. It is read when the daemon starts.` };

  await firstSync(client, name, undo);
  if (source.group !== undefined) return { groups: [await subscribe(client, name, source.group, options)] };
  const groups = await groupsOf(client, name, options);
  const next =
    source.keys.backend === "nntp"
      ? `To see its groups: tidings groups --all --server ${name}`
      : "It has no subscribed group with mail in it yet.";
  return { groups, note: groups.length > 0 ? undefined : `Added the server "${name}". ${next}` };
}

function keysFor({ keys, group }: NewServer, { tls, ca }: AddOptions, running: boolean): Keys {
  const subscribe = group && !running ? [group] : undefined;
  return { ...keys, tls: tls ?? keys.tls, ca: ca && resolvePath(process.cwd(), ca), subscribe };
}

function serversOf({ data }: ConfigFile): Record<string, Keys | null> {
  return (data as { servers?: Record<string, Keys | null> | null }).servers ?? {};
}

/** The name of the configured server that already is this source. What a URL leaves out can be anything. */
function sameServer(config: ConfigFile, { keys }: NewServer): string | undefined {
  const samePath = (path: unknown): boolean =>
    typeof path === "string" && resolvePath(dirname(config.path), path) === (keys.file ?? keys.directory);
  const samePort = (port: unknown): boolean =>
    keys.port === undefined || (port === undefined ? USUAL_PORTS.includes(keys.port) : port === keys.port);
  const samePlace = ({ file, directory, host, port, user }: Keys): boolean =>
    keys.host === undefined
      ? samePath(file ?? directory)
      : host === keys.host && samePort(port) && (keys.user ?? user) === user;
  return Object.entries(serversOf(config)).find(
    ([, other]) => other?.backend === keys.backend && samePlace(other),
  )?.[0];
}

async function freeName(
  config: ConfigFile,
  client: Client | undefined,
  { title }: NewServer,
  { name }: AddOptions,
): Promise<string> {
  const open = Object.keys((await client?.status())?.servers ?? {});
  const inUse = [...IMPLICIT_SERVERS, ...open, ...Object.keys(serversOf(config))];
  if (name !== undefined && inUse.includes(name)) throw new Error(`The name "${name}" is taken. Choose another.`);
  if (name !== undefined) return name;
  // Groups outlive their server, and a new one under the same name would be taken for it.
  const groups = client ? await take(client.groups({ level: "1-7", ranges: false, limit: 1000 })) : [];
  const taken = new Set([...inUse, ...groups.map(({ server }) => server)]);
  return freeSlug(title, "mail", (slug) => taken.has(slug));
}

/** A server that cannot be used is taken out of the configuration again. */
async function firstSync(client: Client, name: string, undo: (() => void) | undefined): Promise<void> {
  const failure = await trySync(client, name).catch((error: unknown) => {
    // If the daemon went away in the middle, what it has stored needs its server.
    if (!(error instanceof ApiError)) throw error;
    return error.message;
  });
  if (failure === undefined) return;
  undo?.();
  await client.reloadConfig();
  const hint = failure.includes("TLS") ? ' See --tls and --ca in "tidings add --help".' : "";
  throw new Error(`${failure}\nNothing was added.${hint}`);
}

async function trySync(client: Client, name: string): Promise<string | undefined> {
  await client.reloadConfig();
  const { errors } = await withProgress(client, client.sync({ server: name }));
  return errors.find(({ server, group }) => server === name && group === null)?.message;
}

async function subscribe(client: Client, server: string, name: string, { topic }: AddOptions): Promise<Group> {
  const { id, level } = await client.group(`${server}:${name}`).catch((error: unknown) => {
    if (!(error instanceof ApiError && error.status === 404)) throw error;
    throw new Error(
      `The server "${server}" has no group "${name}". To see its groups: tidings groups --all --server ${server}`,
    );
  });
  await client.changeGroup(id, { level: level <= 5 ? level : 3, topic });
  await withProgress(client, client.sync({ group: id }));
  return client.group(id);
}

async function groupsOf(client: Client, server: string, { topic }: AddOptions): Promise<Group[]> {
  const groups: Group[] = [];
  for await (const group of client.groups({ server, limit: 1000 }))
    groups.push(topic === undefined ? group : await client.changeGroup(group.id, { topic }));
  return groups;
}
