import { messageOf } from "../../../formats/errors.ts";
import { limits, printBytes } from "../../../formats/limits.ts";
import { Timeout, withTimeout } from "./clock.ts";
import { ScriptFault } from "./fault.ts";
import type { Need } from "./published.ts";

/** Far above what the largest script takes; some nestings of brackets take the parser for ever. */
const PARSE_MILLISECONDS = 10_000;
/** Only comments that start a line, since telling others from strings and regexps takes a parser. */
const COMMENT = /^[ \t]*(?:\/\/.*|\/\*[^]*?(?:\*\/|(?![^])))/gm;

/** The script as JavaScript, with every line where it was. */
export async function toJavaScript(file: string, source: string): Promise<string> {
  if (Buffer.byteLength(source) > limits.scriptBytes)
    throw new ScriptFault(`The script is larger than ${printBytes(limits.scriptBytes)}; split it up`);
  const text = source.replace(/^\ufeff/, "").replace(/\r\n?/g, "\n");
  if (!/\.ts$/i.test(file)) return text;
  const { transform } = await import("sucrase");
  try {
    const strip = (): string => transform(text, { transforms: ["typescript"], disableESTransforms: true }).code;
    return withTimeout(PARSE_MILLISECONDS, strip);
  } catch (error) {
    if (error instanceof Timeout || error instanceof RangeError)
      throw new ScriptFault("The script is nested too deeply to be read; simplify it");
    const { loc } = error as { loc?: { line: number } };
    throw new ScriptFault(`SyntaxError: ${messageOf(error).replace(/ \(\d+:\d+\)$/, "")}`, loc?.line);
  }
}

/** Errs towards too many: a need that is not there only costs time. */
export function inferNeeds(code: string): Need[] {
  const bare = code.replace(COMMENT, "");
  const needs: Need[] = [];
  if (/\bheaders?\b/.test(bare)) needs.push("headers");
  if (/\bparent\b/.test(bare)) needs.push("parent");
  return needs;
}

export function lineOf(code: string, pattern: RegExp): number | null {
  const index = code.search(pattern);
  return index < 0 ? null : code.slice(0, index).split("\n").length;
}
