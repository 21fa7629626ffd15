import { decodeSavedFile } from "./charset.ts";

export interface ActiveGroup {
  name: string;
  low: number;
  high: number;
}

/** Gnus prints a name as Lisp does: in quotes, or with a backslash before an odd character. */
const LINE = /^\s*(?:"((?:[^"\\]|\\.)+)"|((?:[^\s\\]|\\.)+))\s+(\d+)\s+(\d+)(?:\s|$)/;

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
