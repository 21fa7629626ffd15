import { dirname } from "node:path";
import { z } from "zod";
import type { BackendType, OptionTools } from "../backends/backend.ts";
import { optionTools } from "../backends/option-tools.ts";
import { implicit } from "../backends/registry.ts";
import { complaintsOf } from "../formats/complaints.ts";
import { messageOf } from "../formats/errors.ts";
import type { SummaryStyle } from "../formats/summary/format.ts";
import { agentKeys, downloadSetting, type AgentSettings, type DownloadSetting } from "./agent.ts";
import { loadBackendType } from "./backend-type.ts";
import { days } from "./expiry.ts";
import type { ConfigFile } from "./file.ts";
import { COMPOSE_KEYS, composeSettings, type ComposeSettings } from "./identities.ts";
import { intervalSetting } from "./interval.ts";
import { address, isLoopback, type Address } from "./listen.ts";
import { routeComplaints } from "./mail-routes.ts";
import { loadMail, partMailKeys, type MailSettings } from "./mail.ts";
import { nntpTlsSetting, tlsSetting, type NntpTls, type ServerTls } from "./tls.ts";
import { defaultDataDir } from "./places.ts";
import { summarySetting, summaryStyle, senderTest, type SenderTest } from "./summary.ts";
import { webhooksSetting, type Webhook } from "./webhooks.ts";

const DEFAULT_INTERVAL = 600_000;

export interface ServerConfig {
  name: string;
  backend: string;
  type: BackendType;
  /** Checked by the back end's own schema. */
  options: unknown;
  /** Milliseconds between polls; null when the server is synced only on request. */
  interval: number | null;
  /** The interval is the user's, so it holds even for a store that is watched. */
  intervalIsSet: boolean;
  download?: DownloadSetting;
  mail?: MailSettings;
  /** Days for which read news and feed entries are kept; null or absent for ever. */
  retention?: number | null;
}

export interface RuleSettings {
  scoreDir: string;
  rulesDir: string;
  /** Days after which an unused temporary score entry goes; null for never. */
  scoreExpiryDays: number | null;
  scoreDecay: boolean | "adaptive";
}

export interface Config {
  rules: RuleSettings;
  compose: ComposeSettings;
  agent: AgentSettings;
  summaryStyle: SummaryStyle;
  senders: SenderTest;
  /** Remote groups that are synced at once. */
  concurrency: number;
  listen: Address;
  tls?: ServerTls;
  nntpListen?: Address;
  nntpTls?: NntpTls;
  dataDir: string;
  allowedHosts: string[];
  servers: ServerConfig[];
  webhooks: Webhook[];
}

// A server's name is part of group ids and the name of a folder.
const serverName = z
  .string()
  .regex(/^[\p{L}\p{N}][\p{L}\p{N}_.+@-]{0,63}$/u, "a server's name is made of letters, digits and _ . + @ -");

/** Checks the configuration and loads the back ends that it names. Throws a `ConfigError`. */
export async function loadConfig(file: ConfigFile): Promise<Config> {
  const tools = optionTools(dirname(file.path));
  const schema = z.strictObject({
    listen: address.prefault("127.0.0.1:7119"),
    tls: tlsSetting(tools).optional(),
    nntpListen: address.optional(),
    nntpTls: nntpTlsSetting(tools).optional(),
    exposeWithoutTls: z.boolean().default(false),
    allowedHosts: z.array(z.hostname().toLowerCase()).default([]),
    dataDir: tools.path.default(defaultDataDir),
    scoreDir: tools.path.prefault("scores"),
    rulesDir: tools.path.prefault("rules"),
    scoreExpiryDays: z
      .union([z.int().min(0), z.literal("off").transform(() => null)], "expected a number, or off")
      .default(7),
    scoreDecay: z.union([z.boolean(), z.literal("adaptive")], "expected true, false or adaptive").default(false),
    concurrency: z.int().min(1).max(1000).default(32),
    ...COMPOSE_KEYS,
    ...agentKeys,
    summary: summarySetting,
    webhooks: webhooksSetting,
    servers: z
      .record(
        serverName,
        z.looseObject({
          backend: z.string().min(1),
          interval: z.unknown().optional(),
          download: z.unknown().optional(),
        }),
      )
      .nullish(),
  });
  const { listen, tls, exposeWithoutTls, allowedHosts, dataDir, servers, ...rest } = check(file, [], schema, file.data);
  const {
    concurrency,
    prefetch,
    cacheSize,
    categories,
    webhooks,
    nntpListen,
    nntpTls,
    identities,
    personalities,
    writing,
    summary,
    ...rules
  } = rest;
  if (!isLoopback(listen.host) && !tls && !exposeWithoutTls) {
    const message =
      "on this address your mail and token would cross the network unencrypted. Set tls, or exposeWithoutTls: true";
    throw file.refuse([{ path: ["listen"], message }]);
  }
  if (nntpListen && !isLoopback(nntpListen.host) && !nntpTls && !exposeWithoutTls) {
    const message =
      "on this address your mail and token would cross the network unencrypted. Set nntpTls, or exposeWithoutTls: true";
    throw file.refuse([{ path: ["nntpListen"], message }]);
  }
  const compose = check(file, [], composeSettings(tools, Object.keys(servers ?? {})), {
    identities,
    personalities,
    writing,
  });
  const loaded = await Promise.all(
    Object.entries(servers ?? {}).map(([name, keys]) => loadServer(file, tools, categories, name, keys)),
  );
  const complaints = routeComplaints(loaded);
  if (complaints.length > 0) throw file.refuse(complaints);
  const senders = senderTest(summary, compose.identities);
  return {
    listen,
    tls,
    nntpListen,
    nntpTls,
    dataDir,
    allowedHosts,
    rules,
    concurrency,
    webhooks,
    compose,
    summaryStyle: summaryStyle(summary, senders),
    senders,
    agent: { prefetch, cacheSize, categories },
    servers: loaded,
  };
}

async function loadServer(
  file: ConfigFile,
  tools: OptionTools,
  categories: AgentSettings["categories"],
  name: string,
  {
    backend,
    interval,
    download,
    retention,
    ...keys
  }: { backend: string; interval?: unknown; download?: unknown; retention?: unknown },
): Promise<ServerConfig> {
  const path = ["servers", name];
  const { mail, own } = partMailKeys(keys);
  const type = await loadBackendType(backend, file.path).catch((error: unknown) => {
    throw file.refuse([{ path: [...path, "backend"], message: messageOf(error) }]);
  });
  const options = check(file, path, type.options(tools), own);
  return {
    name,
    backend,
    type,
    retention: check(file, [...path, "retention"], days.optional(), retention),
    intervalIsSet: interval !== undefined,
    download: check(file, [...path, "download"], downloadSetting(categories).optional(), download),
    mail: await loadMail(mail, type, tools, (rest, schema, data) => check(file, [...path, ...rest], schema, data)),
    options,
    interval: check(file, [...path, "interval"], intervalSetting.default(DEFAULT_INTERVAL), interval),
  };
}

function check<Value>(file: ConfigFile, path: PropertyKey[], schema: z.ZodType<Value>, data: unknown): Value {
  const result = schema.safeParse(data);
  if (result.success) return result.data;
  throw file.refuse(
    complaintsOf(result.error).map((each) => ({ path: [...path, ...each.path], message: inYamlTerms(each.message) })),
  );
}

function inYamlTerms(message: string): string {
  return message
    .replace(/^expected .*, received null$/, "has no value (a lone ~ must be in quotes)")
    .replace(/^expected (object|record), received .*/, 'expected lines of "key: value"');
}

/** The names that the daemon gives to the servers that it makes for the groups that clients add. */
export const IMPLICIT_SERVERS: string[] = Object.values(implicit).map(({ server }) => server);

/** A server that is not in the configuration, and holds only groups that clients added. */
export async function implicitServer(name: string, definedBy: keyof typeof implicit): Promise<ServerConfig> {
  const { backend } = implicit[definedBy];
  const type = await loadBackendType(backend, "");
  return {
    name,
    backend,
    type,
    options: type.options(optionTools("")).parse({}),
    interval: DEFAULT_INTERVAL,
    intervalIsSet: false,
  };
}
