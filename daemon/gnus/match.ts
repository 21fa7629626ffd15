import { homedir } from "node:os";
import { resolve } from "node:path";
import { resolvePath } from "../../backends/resolve-path.ts";
import type { ServerConfig } from "../../config/config.ts";
import { NATIVE, type GnusServer } from "../../formats/newsrc/state.ts";
import { freeSlug } from "../../formats/slug.ts";
import { backendOf, METHODS, statedPlace, statedPort } from "./methods.ts";

export interface Match {
  gnus: GnusServer;
  /** The name of our server: the one that it has, or that it should get. */
  name: string;
  /** Undefined until the configuration has it. */
  config: ServerConfig | undefined;
  by: "hand" | "earlier" | "place" | "name" | "backend" | null;
}

/** Names of our servers, by the ids of Gnus's. */
export type Names = ReadonlyMap<string, string>;

type Test = (gnus: GnusServer, ours: ServerConfig) => boolean;

/**
 * Finds our server for each of Gnus's, by the surest sign first. A sign counts only if it fits one server on each
 * side: marks on the wrong server would hide articles. `earlier` has the servers that earlier imports went to, and
 * `advised` the names that one suggested.
 */
export function matchServers(
  servers: GnusServer[],
  configured: ServerConfig[],
  byHand: Names,
  { earlier, advised }: { earlier?: Names; advised?: Names } = {},
): Match[] {
  const matches = servers.map((gnus): Match => {
    const name = byHand.get(gnus.id) ?? "";
    return { gnus, name, config: configured.find((ours) => ours.name === name), by: name === "" ? null : "hand" };
  });
  const isTaken = (name: string): boolean => matches.some((match) => match.name === name);
  for (const match of matches) {
    const config = configured.find(({ name }) => name === earlier?.get(match.gnus.id));
    if (config && match.by === null && !isTaken(config.name))
      Object.assign(match, { name: config.name, config, by: "earlier" });
  }
  const tests: [Match["by"], Test][] = [
    ["place", (gnus, ours) => isAt(gnus, ours, statedPlace(gnus))],
    ["name", (gnus, ours) => advised?.get(gnus.id) === ours.name],
    ["name", (gnus, ours) => ours.name === (gnus.name || gnus.backend) && !namesOtherHost(gnus)],
    ["place", (gnus, ours) => isVague(gnus) && gnus.name === "" && isAt(gnus, ours, METHODS.get(ours.backend)?.usual)],
    // The lessons that a first start writes are nobody's mail.
    ["backend", (gnus, ours) => isVague(gnus) && ours.name !== "help"],
  ];
  for (const [by, test] of tests) {
    const pairs = matches
      .filter((match) => match.by === null)
      .flatMap((match) =>
        configured
          .filter((ours) => !isTaken(ours.name) && ours.backend === backendOf(match.gnus) && test(match.gnus, ours))
          .map((config) => ({ match, config })),
      );
    for (const { match, config } of pairs) {
      const rivals = pairs.filter((pair) => pair.match === match || pair.config === config);
      if (rivals.length === 1) Object.assign(match, { name: config.name, config, by });
    }
  }
  const isInUse = (name: string): boolean => isTaken(name) || configured.some((ours) => ours.name === name);
  for (const match of matches) match.name ||= freeSlug(nameFor(match.gnus), backendOf(match.gnus), isInUse);
  return matches;
}

/** One of a server's own keys in the configuration. */
export function optionOf({ options }: ServerConfig, key: string): unknown {
  return (options as Record<string, unknown> | null)?.[key];
}

function isAt(gnus: GnusServer, ours: ServerConfig, place: string | undefined): boolean {
  const key = METHODS.get(ours.backend)?.key;
  const here = key && optionOf(ours, key);
  if (place === undefined || typeof here !== "string") return false;
  if (key !== "host") return resolve(resolvePath(homedir(), place)) === resolve(here);
  // One host has the same articles with TLS and without, but may have quite others on a port of its own.
  const unusual = (port: unknown): unknown => ([119, 563, 143, 993].includes(Number(port)) ? undefined : port);
  const samePort = statedPort(gnus) === undefined || unusual(statedPort(gnus)) === unusual(optionOf(ours, "port"));
  return place.toLowerCase() === here.toLowerCase() && samePort;
}

const isVague = (gnus: GnusServer): boolean => statedPlace(gnus) === undefined;

const namesOtherHost = (gnus: GnusServer): boolean =>
  METHODS.get(backendOf(gnus))?.key === "host" && !isVague(gnus) && statedPlace(gnus) !== gnus.name;

function nameFor(gnus: GnusServer): string {
  if (gnus.id === NATIVE && backendOf(gnus) === "nntp") return "news";
  return gnus.name.split("/").findLast(Boolean) ?? backendOf(gnus);
}
