import { Document, isScalar } from "yaml";
import type { GnusServer } from "../../formats/newsrc/state.ts";
import type { Match } from "./match.ts";
import { backendOf, METHODS, statedPlace, statedPort } from "./methods.ts";

const STAND_INS = { host: "host.example.org", directory: "~/Mail", file: "~/mbox" };

/** The YAML that adds these servers to a configuration. */
export function suggestConfiguration(missing: Match[]): string {
  const document = new Document({ servers: Object.fromEntries(missing.map(({ name, gnus }) => [name, keysOf(gnus)])) });
  for (const { name, gnus } of missing) {
    const place = document.getIn(["servers", name, METHODS.get(backendOf(gnus))?.key], true);
    if (isScalar(place) && statedPlace(gnus) === undefined)
      place.comment = " not in the newsrc: take it from your Gnus init file";
  }
  return document.toString({ lineWidth: 0 });
}

function keysOf(gnus: GnusServer): object {
  const [backend, { variables }] = [backendOf(gnus), gnus];
  const { key = "host", usual } = METHODS.get(backend) ?? {};
  const stream = variables["nnimap-stream"] ?? variables["nntp-open-connection-function"] ?? "";
  return {
    backend,
    [key]: statedPlace(gnus) ?? usual ?? STAND_INS[key],
    port: statedPort(gnus),
    tls: stream === "starttls" ? "starttls" : /ssl|tls/.test(stream) ? "implicit" : undefined,
    user: variables["nnimap-user"] ?? variables["nntp-authinfo-user"],
    activeFile: key === "file" ? variables[`${backend}-active-file`] : undefined,
  };
}
