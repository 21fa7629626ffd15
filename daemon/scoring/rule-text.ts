import { readFileSync, statSync } from "node:fs";
import { FormatError } from "../../formats/errors.ts";
import { limits, printBytes } from "../../formats/limits.ts";
import { decodeUnlessInDoubt } from "../../formats/saved-file.ts";

/** Reads a score file, a split or a script. A failure's message follows the file's name, as in "FILE: it is not a file". */
export function readRuleText(file: string): string {
  const stats = statSync(file);
  if (!stats.isFile()) throw new FormatError("it is not a file");
  if (stats.size > limits.ruleFileBytes)
    throw new FormatError(`it is over the limit of ${printBytes(limits.ruleFileBytes)}`);
  return decodeUnlessInDoubt(readFileSync(file));
}
