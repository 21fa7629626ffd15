import { excerpt, FormatError, messageOf } from "../errors.ts";
import { isNil, type Form } from "../lisp/datum.ts";
import { LispError, readForms } from "../lisp/read.ts";
import { itemsOf, parseCondition, parseKey, parseTest, shown } from "./parse-condition.ts";
import { THRESHOLDS, type Condition, type Key, type Rule, type ScoreFile } from "./rules.ts";

const DEFAULT_SCORE = 1000;
/** Notes that Gnus leaves for itself. */
const BOOKKEEPING = ["touched", "decay"];
const CODE = ["eval", "local", "score-fn"];

/** Reads a score file. It never throws: what cannot be used is left out, and is listed in `problems`. */
export function parseScoreFile(name: string, text: string): ScoreFile {
  const file: ScoreFile = {
    name,
    rules: [],
    thresholds: {},
    files: [],
    excludeFiles: [],
    readOnly: false,
    adapt: null,
    adaptFile: null,
    problems: [],
  };
  const firstLines = new Map<string, number>();
  for (const element of readElements(file, text)) attempt(file, element, () => addElement(file, element, firstLines));
  return file;
}

function readElements(file: ScoreFile, text: string): Form[] {
  try {
    const [first, second] = readLeniently(file, text);
    if (!first) return [];
    const elements = itemsOf(first, '(("from" ("Ada" 10)))');
    if (elements[0]?.type === "string" || elements[0]?.type === "symbol") {
      throw new FormatError('the rules need one more pair of parentheses around them, as in (("from" ("Ada" 10)))');
    }
    if (second) report(file, second.line, "all that follows the first list is ignored (check the parentheses)");
    return elements;
  } catch (error) {
    const line = error instanceof LispError ? error.line : 1;
    file.problems.push({
      file: file.name,
      line,
      message: `${sentence(messageOf(error))} The other files still apply.`,
    });
    return [];
  }
}

/** Gnus stops reading after the first list, so a stray parenthesis behind it does no harm. */
function readLeniently(file: ScoreFile, text: string): Form[] {
  try {
    return readForms(text);
  } catch (error) {
    const forms = readForms(text.slice(0, endOfFirstList(text)));
    report(file, error instanceof LispError ? error.line : 1, messageOf(error));
    return forms;
  }
}

function endOfFirstList(text: string): number {
  let depth = 0;
  for (const { 0: token, index } of text.matchAll(/"[^"\\]*(?:\\.[^"\\]*)*"?|;[^\n]*|\\.|[()]/gs)) {
    if (token === "(") depth++;
    if (token === ")" && --depth <= 0) return index + 1;
  }
  return text.length;
}

function attempt(file: ScoreFile, form: Form, add: () => void): void {
  try {
    add();
  } catch (error) {
    report(file, form.line, messageOf(error));
  }
}

function report(file: ScoreFile, line: number, cause: string): void {
  file.problems.push({ file: file.name, line, message: `${sentence(cause)} The other rules still apply.` });
}

function sentence(cause: string): string {
  return cause.endsWith(".") ? cause : `${cause}.`;
}

function addElement(file: ScoreFile, element: Form, firstLines: Map<string, number>): void {
  const [first, ...rest] = itemsOf(element, '("from" ("Ada" 10))');
  if (!first) return;
  if (first.type !== "string" && first.type !== "symbol") {
    file.rules.push(ruleAt(file, element, parseCondition(first), rest[0], true));
    return;
  }
  const name = first.type === "string" ? `"${parseKey(first.value)}"` : first.name;
  if (CODE.includes(name)) throw new FormatError(`${name} is never run (remove it, or write a script)`);
  const earlier = firstLines.get(name);
  if (earlier !== undefined) {
    throw new FormatError(`a second ${name} list is ignored, as in Gnus (merge it into the one on line ${earlier})`);
  }
  if (first.type === "symbol") addAtom(file, name, rest, element.line);
  else for (const entry of rest) attempt(file, entry, () => addEntry(file, parseKey(first.value), entry));
  firstLines.set(name, element.line);
}

function addEntry(file: ScoreFile, key: Key, entry: Form): void {
  const [match, score, day, type, header] = itemsOf(entry, '("Ada" 10 nil s)');
  const rule = ruleAt(file, entry, parseTest(key, { match, type, header }), score, false);
  rule.day = wholeNumber(day, "the third element is a day number or nil, and the match type comes fourth");
  file.rules.push(rule);
}

function ruleAt(file: ScoreFile, form: Form, condition: Condition, written: Form | undefined, advanced: boolean): Rule {
  const score = wholeNumber(written, "write a score such as 10 or -10") ?? DEFAULT_SCORE;
  return { file: file.name, start: form.start, end: form.end, line: form.line, advanced, condition, score, day: null };
}

function wholeNumber(form: Form | undefined, advice: string): number | null {
  if (isNil(form)) return null;
  if (form?.type === "number" && Number.isSafeInteger(form.value)) return form.value;
  throw new FormatError(`${shown(form)} is not a whole number (${advice})`);
}

function addAtom(file: ScoreFile, name: string, values: Form[], line: number): void {
  const [value] = values;
  const threshold = THRESHOLDS.find((known) => known === name);
  if (threshold) {
    if (value?.type === "number" && Number.isFinite(value.value))
      file.thresholds[threshold] = { value: value.value, line };
    else if (!isNil(value)) throw new FormatError(`${name} needs a number, but has ${shown(value)}`);
  } else if (name === "files") file.files = fileNames(file, values);
  else if (name === "exclude-files") file.excludeFiles = fileNames(file, values);
  else if (name === "adapt-file") file.adaptFile = fileNames(file, values)[0] ?? null;
  else if (name === "read-only") file.readOnly = !isNil(value);
  else if (name === "adapt") file.adapt = values;
  else if (!BOOKKEEPING.includes(name)) {
    const atoms = `${THRESHOLDS.join(", ")}, files, exclude-files, read-only, adapt or adapt-file`;
    throw new FormatError(`unknown key ${excerpt(name)} (use ${atoms}, or a header in double quotes)`);
  }
}

function fileNames(file: ScoreFile, values: Form[]): string[] {
  return values.flatMap((value) => {
    if (value.type === "string") return [value.value];
    if (!isNil(value)) report(file, value.line, `the file name ${shown(value)} must be in double quotes`);
    return [];
  });
}
