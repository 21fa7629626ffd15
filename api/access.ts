import { createHash, timingSafeEqual } from "node:crypto";
import type { IncomingHttpHeaders } from "node:http";
import { isIP } from "node:net";
import { isLoopback, type Address } from "../config/listen.ts";
import { excerpt } from "../formats/errors.ts";
import { problem, type Problem } from "./problems.ts";

export interface Access {
  token: string;
  listen: Address;
  allowedHosts: string[];
}

/** Keeps out web pages: those of other sites by their Origin, and those that rebind a name to us by their Host. */
export function refuseForeign(
  { listen, allowedHosts }: Access,
  { host = "", origin }: IncomingHttpHeaders,
): Problem | undefined {
  const name = /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::\d+)?$/.exec(host.toLowerCase())?.slice(1).join("") ?? "";
  const ours = isLoopback(name) || name === listen.host || (isIP(name) !== 0 && !isLoopback(listen.host));
  if (!ours && !allowedHosts.includes(name)) {
    return problem(403, `The Host ${excerpt(host)} is not this daemon's. If it is a proxy's, add it to allowedHosts.`);
  }
  if (origin === undefined) return undefined;
  const page = URL.canParse(origin) ? new URL(origin) : undefined;
  if (page && (page.host === host.toLowerCase() || allowedHosts.includes(page.hostname))) return undefined;
  return problem(403, `Pages from the Origin ${excerpt(origin)} may not use this daemon.`);
}

export function refuseStranger({ token }: Access, { authorization = "" }: IncomingHttpHeaders): Problem | undefined {
  const given = /^bearer +(.+)$/i.exec(authorization)?.[1];
  if (given === undefined) return problem(401, 'Send the token as "Authorization: Bearer TOKEN".');
  const digest = (text: string): Buffer => createHash("sha256").update(text).digest();
  return timingSafeEqual(digest(given), digest(token)) ? undefined : problem(401, "The token is wrong.");
}
