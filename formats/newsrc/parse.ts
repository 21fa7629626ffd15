import { FormatError } from "../errors.ts";
import { limits, printBytes } from "../limits.ts";
import { LispError } from "../lisp/read.ts";
import { decodeUnlessInDoubt } from "../saved-file.ts";
import { parseEld } from "./eld.ts";
import { parsePlainNewsrc } from "./plain.ts";
import type { GnusState } from "./state.ts";

/** Reads a .newsrc.eld or a .newsrc. The content tells which it is. */
export function parseNewsrc(bytes: Uint8Array): GnusState {
  try {
    if (bytes.length > limits.newsrcBytes) throw new FormatError(`it is over ${printBytes(limits.newsrcBytes)}`);
    const text = decodeUnlessInDoubt(bytes);
    return /^[ \t]*\(setq\s/m.test(text) ? parseEld(text) : parsePlainNewsrc(text);
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    const place = error instanceof LispError ? ` at line ${error.line}` : "";
    throw new FormatError(`The newsrc cannot be read${place}: ${error.message}. Nothing was imported.`);
  }
}
