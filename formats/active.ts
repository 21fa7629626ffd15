import { isUtf8 } from "node:buffer";
import { asBuffer } from "./charset.ts";
import { decodeSavedFile } from "./saved-file.ts";

export interface ActiveGroup {
  name: string;
  low: number;
  high: number;
}

/** Gnus prints a name as Lisp does: in quotes, or with a backslash before an odd character. */
const LINE = /^\s*(?:"((?:[^"\\]|\\.)+)"|((?:[^\s\\]|\\.)+))\s+(\d+)\s+(\d+)(?:\s|$)/;
const QUOTING = /["\\]/;

/** Reads an active file, which has `NAME HIGH LOW FLAG` on each line. Other lines are passed over, as in Gnus. */
export function parseActive(bytes: Uint8Array): ActiveGroup[] {
  return decodeSavedFile(bytes)
    .split("\n")
    .flatMap((line) => {
      const [, quoted, bare, high, low] = LINE.exec(line) ?? [];
      const name = (quoted ?? bare)?.replace(/\\(.)/g, "$1");
      return name === undefined ? [] : [{ name, low: Number(low), high: Number(high) }];
    });
}

/** Changes, adds or (with null) drops one group's line. The other lines stay, even those that cannot be read. */
export function editActive(bytes: Uint8Array, name: string, change: (old?: ActiveGroup) => ActiveGroup | null): Buffer {
  const text = isUtf8(bytes) || bytes.includes(0) ? decodeSavedFile(bytes) : undefined;
  const lines = (text === undefined ? asBuffer(bytes) : Buffer.from(text)).toString("latin1").split("\n");
  const groups = lines.map((line) => parseActive(Buffer.from(line, "latin1"))[0]);
  const old = groups.filter((group) => group?.name === name).sort((a, b) => (b?.high ?? 0) - (a?.high ?? 0))[0];
  const group = change(old);
  const printed = group ? Buffer.from(`${printName(group.name)} ${group.high} ${group.low} y`).toString("latin1") : "";
  const edited = lines.map((line, index) =>
    groups[index]?.name !== name ? line : groups[index] === old ? printed : "",
  );
  const kept = [...edited, old ? "" : printed].filter((line) => line !== "");
  // Gnus quotes Lisp's punctuation as it reads, but only in a file in which nothing is quoted.
  const quoted = kept.some((line) => QUOTING.test(line)) ? kept.map(quotePunctuation) : kept;
  return Buffer.from(quoted.map((line) => `${line}\n`).join(""), "latin1");
}

/** Quotes what Lisp would take for the end of a name, or for a number that prints otherwise. */
function printName(name: string): string {
  const isNumeric = /^[-+]?[\d.]+(e[-+]?\d+)?$/.test(name) && !/^[1-9]\d*$/.test(name);
  return name.replace(/[\s"\\,`]/g, "\\$&").replace(/^/, isNumeric ? "\\" : "");
}

function quotePunctuation(line: string): string {
  return line.startsWith('"') ? line : line.replace(/\\.|[[\]';?()#]/g, (found) => found.padStart(2, "\\"));
}
