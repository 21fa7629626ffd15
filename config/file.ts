import { readFileSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { isMap, isScalar, LineCounter, parseDocument, type Document } from "yaml";
import { resolvePath } from "../backends/resolve-path.ts";
import { printComplaint, type Complaint } from "../formats/complaints.ts";
import { codeOf, messageOf } from "../formats/errors.ts";
import { limits, printBytes } from "../formats/limits.ts";
import { decodeUnlessInDoubt } from "../formats/saved-file.ts";
import { defaultDataDir } from "./places.ts";
import { syntaxFault } from "./syntax.ts";

export class ConfigError extends Error {
  override readonly name = "ConfigError";
}

/** The configuration as YAML, before its keys are checked. */
export interface ConfigFile {
  path: string;
  document: Document;
  data: unknown;
  /** An error that names the file, and the line and key of each complaint. */
  refuse(complaints: Complaint[]): ConfigError;
}

export function readConfigFile(path: string): ConfigFile {
  try {
    if (statSync(path).size > limits.configBytes)
      throw new Error(`it is over the limit of ${printBytes(limits.configBytes)}`);
    return parseConfigFile(path, decodeUnlessInDoubt(readFileSync(path)));
  } catch (error) {
    if (error instanceof ConfigError) throw error;
    throw new ConfigError(`${path}: ${codeOf(error) === "ENOENT" ? "there is no such file" : messageOf(error)}`);
  }
}

export function parseConfigFile(path: string, text: string): ConfigFile {
  const lineCounter = new LineCounter();
  const where = (offset?: number): string =>
    offset === undefined ? path : `${path}, line ${lineCounter.linePos(offset).line}`;
  // The library compares each key with all before it. `syntaxFault` finds repeated ones in linear time.
  const options = { lineCounter, prettyErrors: false, merge: true, stringKeys: true, uniqueKeys: false };
  const document = parseDocument(text, options);
  const fault = syntaxFault(document);
  if (fault) throw new ConfigError(`${where(fault.offset)}: ${fault.message}`);
  return {
    path,
    document,
    data: document.toJS() ?? {},
    refuse: (complaints) =>
      new ConfigError(
        complaints.map((each) => `${where(offsetOf(document, each.path))}: ${printComplaint(each)}`).join("\n"),
      ),
  };
}

/** Where a key stands or, if it is missing, the nearest key above it. */
function offsetOf(document: Document, path: PropertyKey[]): number | undefined {
  if (path.length === 0) return undefined;
  const parent = document.getIn(path.slice(0, -1), true);
  const keys = isMap(parent) ? parent.items.map(({ key }) => key).filter((key) => isScalar(key)) : [];
  return keys.find(({ value }) => value === path.at(-1))?.range?.[0] ?? offsetOf(document, path.slice(0, -1));
}

/** The one setting that a client needs, read without loading any back end. */
export function dataDirOf({ path, document }: ConfigFile): string {
  const dataDir = document.get("dataDir");
  return typeof dataDir === "string" ? resolvePath(dirname(path), dataDir) : defaultDataDir();
}
