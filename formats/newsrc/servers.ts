import type { Datum } from "../lisp/datum.ts";
import { itemsOf, restOf, textOf } from "./data.ts";
import { NATIVE, type GnusServer } from "./state.ts";

const PREFIX = /^nn[a-z\d]+(?:\+[^:]*)?(?=:.)/s;
/** The variables that an import uses. A method can hold a password too. */
const WANTED =
  /-(address|port-number|server-port|stream|open-connection-function|user|file|inhibit-expiry)$|(^|-)directory$/;

/** Takes the server's prefix off the name of a group. */
export function splitName(fullName: string, prefix = PREFIX.exec(fullName)?.[0]): { id: string; name: string } {
  return prefix === undefined
    ? { id: NATIVE, name: fullName }
    : { id: prefix, name: fullName.slice(prefix.length + 1) };
}

/** Finds or adds the server of a group, and gives the group's name there. `method` is as in `(nntp "name" VARIABLE…)`. */
export function placeGroup(
  servers: Map<string, GnusServer>,
  fullName: string,
  method?: Datum,
): { server: GnusServer; name: string } {
  const [backend, address, ...variables] = itemsOf(method);
  // A server's name may itself hold a colon.
  const prefix = `${textOf(backend)}+${textOf(address)}`;
  const { id, name } = splitName(fullName, fullName.startsWith(`${prefix}:`) ? prefix : undefined);
  const server = servers.get(id) ?? emptyServer(id);
  servers.set(id, server);
  server.backend ??= textOf(backend) ?? null;
  if (id === NATIVE) server.name ||= textOf(address) ?? "";
  for (const variable of variables) {
    const [key, value] = [textOf(itemsOf(variable)[0]), textOf(itemsOf(restOf(variable))[0])];
    if (key !== undefined && value !== undefined && WANTED.test(key)) server.variables[key] ??= value;
  }
  return { server, name };
}

function emptyServer(id: string): GnusServer {
  const [backend = "", ...name] = id.split("+");
  const contents = { variables: {}, groups: [], zombies: [], killed: [] };
  return { id, backend: id === NATIVE ? null : backend, name: name.join("+"), ...contents };
}
