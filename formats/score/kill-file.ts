import { parseDate } from "../dates.ts";
import { FormatError } from "../errors.ts";
import { isNil, type Form } from "../lisp/datum.ts";
import { LispError, readForms } from "../lisp/read.ts";
import { checkRule, type NewEntry } from "./edit-rule.ts";
import { shown } from "./parse-condition.ts";
import type { Key } from "./rules.ts";
import { dayNumber } from "./upkeep.ts";

export interface ImportedKills {
  rules: NewEntry[];
  problems: { line: number; message: string }[];
}

const KILL = -1000;
const KEEP = 1000;
const KEYS_BY_FIELD = new Map<string, Key>([
  ["", "body"],
  ["id", "message-id"],
  ...(["from", "subject", "message-id", "references", "xref", "head", "body", "all"] as const).map(
    (key) => [key, key] as const,
  ),
]);
/** A score entry cannot match these with a regexp, or sees them in another form. */
const COMPARED_FIELDS = ["lines", "chars", "date", "number"];
const KILLING_COMMAND = /^gnus-(summary|subject)-(mark-as-read(-forward|-backward)?|kill-thread|kill-same-subject)$/i;
const KEEPING_COMMAND = /^gnus-(summary|subject)-(mark-as-unread|tick-article)(-forward|-backward)?$/i;

/** Turns the plain forms of a Gnus kill file into regexp entries, and lists the others. Nothing is run. */
export function importKillFile(text: string): ImportedKills {
  const imported: ImportedKills = { rules: [], problems: [] };
  const attempt = (line: number, step: () => void): void => {
    try {
      step();
    } catch (error) {
      if (!(error instanceof FormatError)) throw error;
      imported.problems.push({ line: error instanceof LispError ? error.line : line, message: error.message });
    }
  };
  const importForm = (form: Form): void => {
    const { field, patterns, score } = parseKill(form);
    for (const pattern of patterns) {
      attempt(pattern.line, () => {
        const rule: NewEntry = { ...field, ...parsePattern(pattern), type: "r", score };
        checkRule(rule);
        imported.rules.push(rule);
      });
    }
  };
  attempt(1, () => {
    for (const form of readForms(text)) attempt(form.line, () => importForm(form));
  });
  return imported;
}

function parseKill(form: Form): { field: Pick<NewEntry, "key" | "header">; patterns: Form[]; score: number } {
  const [name, field, patterns, action] = callIn(form);
  if (name === "gnus-expunge")
    throw new FormatError("gnus-expunge is not carried over (to hide killed articles, set expunge to -500)");
  if (name !== "gnus-kill" && name !== "gnus-raise" && name !== "gnus-lower")
    throw new FormatError(
      `${shown(form)} is not gnus-kill, gnus-raise or gnus-lower (write a rule or a script for it)`,
    );
  const score = name === "gnus-kill" ? scoreOfCommand(unquoted(action)) : amount(action, name === "gnus-lower");
  return { field: parseField(field), patterns: patternsIn(patterns), score };
}

/** The name and arguments of a call. */
function callIn(form: Form | undefined): [string, ...(Form | undefined)[]] {
  const [first, ...rest] = form?.type === "list" ? form.items : [form];
  return [first?.type === "symbol" ? first.name : "", ...rest];
}

function unquoted(form: Form | undefined): Form | undefined {
  const [name, quoted] = callIn(form);
  return name === "quote" || name === "function" ? quoted : form;
}

function parseField(field: Form | undefined): Pick<NewEntry, "key" | "header"> {
  if (isNil(field)) return { key: "body" };
  if (field?.type !== "string") throw new FormatError(`the header ${shown(field)} must be text in double quotes`);
  const name = field.value.toLowerCase();
  if (COMPARED_FIELDS.includes(name))
    throw new FormatError(
      `a regexp on ${field.value} is not carried over (write an entry that compares lines, chars or date)`,
    );
  const key = KEYS_BY_FIELD.get(name);
  return key ? { key } : { key: "extra", header: field.value };
}

/** One regexp, or a quoted list of them. Each may be paired with the date on which it last matched. */
function patternsIn(written: Form | undefined): Form[] {
  const form = unquoted(written);
  if (form?.type === "string") return [form];
  if (form?.type === "list" && form !== written) return form.tail ? [form] : form.items;
  throw new FormatError(`${shown(written)} is not a regexp in double quotes (write the regexp out)`);
}

function parsePattern(form: Form): Pick<NewEntry, "match" | "day"> {
  if (form.type === "string") return { match: form.value, day: null };
  if (form.type === "list" && form.items.length === 1 && form.items[0]?.type === "string") {
    const date = form.tail?.type === "string" ? parseDate(form.tail.value) : null;
    // The date is local and names no zone, so it was read as UTC.
    const local = date === null ? null : date + new Date(date).getTimezoneOffset() * 60_000;
    if (local !== null) return { match: form.items[0].value, day: dayNumber(local) };
  }
  throw new FormatError(`${shown(form)} is not a regexp with a date, such as ("kiln" . "Mon Mar 4 09:00:00 2024")`);
}

/** A command is a call, a function's name, or keys as they are pressed in the summary. */
function scoreOfCommand(command: Form | undefined): number {
  const [name, argument] = callIn(command);
  const keys = command?.type === "string" ? command.value : "";
  if (isNil(command) || KILLING_COMMAND.test(name) || /^[dDk\v]$/.test(keys)) return KILL;
  if (KEEPING_COMMAND.test(name) || /^[uU!]$/.test(keys)) return KEEP;
  if (/^gnus-summary-(raise|lower)-(score|thread)$/.test(name)) return amount(argument, name.includes("lower"));
  throw new FormatError(`the command ${shown(command)} cannot be given as a score (write a script for it)`);
}

function amount(form: Form | undefined, isLowering: boolean): number {
  if (form?.type !== "number") throw new FormatError(`the amount ${shown(form)} must be a number`);
  return isLowering ? -form.value : form.value;
}
