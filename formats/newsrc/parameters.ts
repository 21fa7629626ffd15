import { excerpt, FormatError } from "../errors.ts";
import { limits } from "../limits.ts";
import { isNil, type Datum } from "../lisp/datum.ts";
import { printDatum } from "../lisp/print.ts";
import { parsePredicate } from "../predicate.ts";
import { integerOf, itemsOf, restOf, textOf } from "./data.ts";
import type { GnusParameters } from "./state.ts";

/** What Gnus notes for itself among the parameters. */
const BOOKKEEPING = new Set(["active", "uidvalidity", "modseq", "permanent-flags", "timestamp"]);
/** Under any other name, `(NAME (A B))` has Gnus run `(A B)`. */
const HOLD_LISTS = new Set(["posting-style", "display", "sieve", "spam-process", "match-list", "agent-score"]);
const CODE = new Set(["lambda", "closure", "function", "eval"]);
const THRESHOLDS = new Map([
  ["agent-short-article", "shortLines"],
  ["agent-length-when-short", "shortLines"],
  ["agent-long-article", "longLines"],
  ["agent-length-when-long", "longLines"],
  ["agent-low-score", "lowScore"],
  ["agent-high-score", "highScore"],
  ["agent-days-until-old", "expireDays"],
]);

const TRANSLATIONS = new Map<string, (value: Datum) => unknown>([
  ["score-file", text],
  ["to-address", text],
  ["to-list", text],
  ["auto-expire", (value) => !isNil(value)],
  ["total-expire", (value) => !isNil(value)],
  ["expiry-wait", expiryWait],
  ["expiry-target", (value) => (textOf(value) === "delete" ? "delete" : text(value))],
]);
/** Without these two, mail would be deleted sooner than the user meant, or instead of being moved. */
const FALLBACKS = new Map([
  ["expiry-wait", "never"],
  ["expiry-target", null],
]);

/** Turns the parameters of a group or topic into JSON. Nothing is run; `omit` hears of what is left out. */
export function translateParameters(list: Datum | undefined, omit: (why: string) => void): GnusParameters {
  const parameters = new Map<string, unknown>();
  const download: Record<string, unknown> = {};
  // Of two with one name Gnus takes the first, so that is set last.
  for (const entry of itemsOf(list).toReversed()) {
    const key = textOf(entry.type === "list" ? entry.items[0] : entry) ?? "";
    const value: Datum = entry.type === "list" ? restOf(entry) : { type: "symbol", name: "t" };
    if (BOOKKEEPING.has(key) || isNil(entry)) continue;
    try {
      const setting = agentSetting(key, value);
      if (setting) Object.assign(download, setting);
      else parameters.set(key, translate(key, value));
    } catch (error) {
      if (!(error instanceof FormatError)) throw error;
      omit(`the parameter ${excerpt(printDatum(entry))}: ${error.message}`);
      if (FALLBACKS.has(key)) parameters.set(key, FALLBACKS.get(key));
    }
  }
  if (Object.keys(download).length > 0) parameters.set("download", download);
  return Object.fromEntries([...parameters].reverse());
}

function translate(key: string, value: Datum): unknown {
  if (key === "") throw new FormatError("it has no name");
  if (key === "download" || key === "interval") throw new FormatError("that name has another meaning in tidings");
  const only = soleItem(value);
  const isCall = only !== value && itemsOf(only)[0]?.type === "symbol" && !HOLD_LISTS.has(key);
  if (isCall || holdsCode(value)) throw new FormatError("it is code, which is never run");
  return TRANSLATIONS.get(key)?.(only) ?? toJson(HOLD_LISTS.has(key) ? value : only, 1);
}

function agentSetting(key: string, value: Datum): object | undefined {
  if (key === "agent-predicate") {
    const when = printDatum(soleItem(value));
    parsePredicate(when);
    return { when };
  }
  if (key === "agent-enable-expiration") return textOf(soleItem(value)) === "DISABLE" ? { expireDays: "off" } : {};
  const name = THRESHOLDS.get(key);
  if (name === undefined) return undefined;
  const number = integerOf(soleItem(value));
  if (number === undefined || !Number.isSafeInteger(number) || (number < 0 && !name.endsWith("Score")))
    throw new FormatError("expected a whole number");
  return { [name]: number };
}

/** People write `(to-list "a@example.org")` for `(to-list . "a@example.org")`. */
function soleItem(value: Datum): Datum {
  return (value.type === "list" && value.items.length === 1 && !value.tail && value.items[0]) || value;
}

function text(value: Datum): string {
  if (value.type === "string") return value.value;
  throw new FormatError(value.type === "symbol" ? "it names code, which is never run" : "expected a string");
}

function expiryWait(value: Datum): number | string {
  if (value.type === "number" && value.value >= 0 && Number.isFinite(value.value)) return value.value;
  if (value.type === "symbol" && ["immediate", "never"].includes(value.name)) return value.name;
  throw new FormatError("expected days, immediate or never, so it is set to never");
}

function holdsCode(datum: Datum): boolean {
  if (datum.type !== "list" && datum.type !== "vector") return false;
  const [head] = datum.items;
  return (head?.type === "symbol" && CODE.has(head.name)) || datum.items.some(holdsCode);
}

function toJson(datum: Datum, depth: number): unknown {
  if (depth >= limits.parameterDepth) throw new FormatError(`it is nested deeper than ${limits.parameterDepth}`);
  if (datum.type === "symbol") return datum.name === "t" || datum.name;
  if (datum.type === "string") return datum.value;
  if (datum.type === "number") return Number.isFinite(datum.value) ? datum.value : printDatum(datum);
  if (isNil(datum)) return false;
  const items = datum.type === "list" && datum.tail ? [...datum.items, datum.tail] : datum.items;
  const keys = items
    .map((item) => itemsOf(item)[0])
    .map((head) => (head?.type === "number" ? undefined : textOf(head)));
  const isAlist = datum.type === "list" && !keys.includes(undefined) && new Set(keys).size === keys.length;
  if (!isAlist) return items.map((item) => toJson(item, depth + 1));
  return Object.fromEntries(items.map((item, index) => [keys[index], toJson(soleItem(restOf(item)), depth + 1)]));
}
