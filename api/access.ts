import type { IncomingHttpHeaders, IncomingMessage } from "node:http";
import { isIP } from "node:net";
import { isLoopback, type Address } from "../config/listen.ts";
import type { ServerTls } from "../config/tls.ts";
import type { Gate } from "../daemon/access/gate.ts";
import { excerpt } from "../formats/errors.ts";
import { problem, type Problem } from "./problems.ts";

export interface Access {
  gate: Gate;
  listen: Address;
  tls?: ServerTls;
  allowedHosts: string[];
}

/** Keeps out web pages: those of other sites by their Origin, and those that rebind a name to us by their Host. */
export function refuseForeign(
  { listen, tls, allowedHosts }: Access,
  { host = "", origin }: IncomingHttpHeaders,
): Problem | undefined {
  const name = /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::\d+)?$/.exec(host.toLowerCase())?.slice(1).join("") ?? "";
  const ours = isLoopback(name) || name === listen.host || (isIP(name) !== 0 && !isLoopback(listen.host));
  const isCertified = name !== "" && tls?.certificate.checkHost(name) !== undefined;
  if (!ours && !isCertified && !allowedHosts.includes(name)) {
    return problem(403, `The Host ${excerpt(host)} is not this daemon's. If it is a proxy's, add it to allowedHosts.`);
  }
  if (origin === undefined) return undefined;
  const page = URL.canParse(origin) ? new URL(origin) : undefined;
  if (page && (page.host === host.toLowerCase() || allowedHosts.includes(page.hostname))) return undefined;
  return problem(403, `Pages from the Origin ${excerpt(origin)} may not use this daemon.`);
}

/** From the Authorization header or, since a browser cannot set that on a socket, from a subprotocol. */
export function tokenOf(headers: IncomingHttpHeaders): string | undefined {
  const inProtocol = /\btoken\.([\da-f]+)/.exec(headers["sec-websocket-protocol"] ?? "")?.[1];
  return (
    /^bearer +(.+)$/i.exec(headers.authorization ?? "")?.[1] ??
    (inProtocol && Buffer.from(inProtocol, "hex").toString())
  );
}

export async function refuseStranger(
  { gate }: Access,
  { method, headers }: IncomingMessage,
): Promise<Problem | undefined> {
  const token = tokenOf(headers);
  if (token === undefined) return problem(401, 'Send the token as "Authorization: Bearer TOKEN".');
  const rights = await gate.admit(token);
  if (!rights) return problem(401, "The token is wrong.");
  return rights === "all" || method === "GET" || method === "HEAD"
    ? undefined
    : problem(403, "This token can only read.");
}
