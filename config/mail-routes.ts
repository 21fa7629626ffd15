// Sources and stores that, taken together, would double mail or send it round in a circle.
import { existsSync, realpathSync } from "node:fs";
import { join, sep } from "node:path";
import { z } from "zod";
import { IMAP_PORTS } from "../backends/nnimap/options.ts";
import { POP_PORTS } from "../backends/pop/options.ts";
import { accountName } from "../backends/remote-options.ts";
import type { Complaint } from "../formats/complaints.ts";
import type { ServerConfig } from "./config.ts";
import type { MailSource } from "./mail.ts";

export const accountShape = z.object({ host: z.string(), port: z.int(), user: z.string().optional() });

const AGAIN = "so the same mail would be fetched over and over";

export function routeComplaints(servers: ServerConfig[]): Complaint[] {
  const fetches = servers.flatMap((server) => sourcesOf(server).map((source, index) => ({ server, source, index })));
  return fetches.flatMap(({ server, source, index }, position) => {
    const complain = (message: string): Complaint => ({ path: ["servers", server.name, "sources", index], message });
    const rival = fetches
      .slice(0, position)
      .filter((other) => placeOf(other.source) === placeOf(source))
      .find((other) => other.server === server || !(leavesMail(source) && leavesMail(other.source)));
    if (rival?.server === server) return complain("is listed twice");
    if (rival) return complain(`is a source of "${rival.server.name}" too, and only one server can take its mail`);
    if (isInStore(source, server))
      return complain(`is in this server's own store, ${AGAIN}. To split a group's new mail, set splitInbox`);
    const feeder = upstreamOf(source, servers).find((other) =>
      sourcesOf(other).some((each) => isInStore(each, server)),
    );
    return feeder ? complain(`gets mail that "${feeder.name}" takes from this server, ${AGAIN}`) : [];
  });
}

const sourcesOf = ({ mail }: ServerConfig): MailSource[] => mail?.sources ?? [];
const leavesMail = (source: MailSource): boolean => !("path" in source) && Boolean(source.leave);
const real = (path: string): string => join(existsSync(path) ? realpathSync(path) : path, sep);

function placeOf(source: MailSource): string {
  if (!("path" in source)) return source.name;
  return `${source.type} ${real(source.path)}${source.type === "directory" ? source.suffix : ""}`;
}

/** The servers whose mail reaches a source, at once or through others. */
function upstreamOf(source: MailSource, servers: ServerConfig[]): ServerConfig[] {
  const holdersOf = (each: MailSource): ServerConfig[] => servers.filter((server) => isInStore(each, server));
  const found = new Set(holdersOf(source));
  for (const server of found) for (const holder of sourcesOf(server).flatMap(holdersOf)) found.add(holder);
  return [...found];
}

/** Mail from such a source would come back as its own duplicate, which `duplicates: drop` destroys. */
function isInStore(source: MailSource, { backend, options }: ServerConfig): boolean {
  if (source.type === "imap" || source.type === "pop") {
    const account = backend === "nnimap" ? accountShape.safeParse(options).data : undefined;
    const theirs = accountName(accountShape.parse(source.options), IMAP_PORTS, POP_PORTS);
    return account !== undefined && theirs === accountName(account, IMAP_PORTS);
  }
  const { file, directory } = (options ?? {}) as { file?: unknown; directory?: unknown };
  const isOfItsKind = backend === (source.type === "maildir" ? "nnmaildir" : "nnfolder");
  const store = file ?? (isOfItsKind ? directory : undefined);
  return typeof store === "string" && real(source.path).startsWith(real(store));
}
