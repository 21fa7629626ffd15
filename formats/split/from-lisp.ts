import { excerpt } from "../errors.ts";
import { isNil, type Form } from "../lisp/datum.ts";
import { printDatum } from "../lisp/print.ts";
import { LispError, readForms } from "../lisp/read.ts";
import { ABBREVIATIONS, faultOfRegexp, fieldRegexp } from "./regexps.ts";
import { NOWHERE, type Method, type ReadSplit, type Split } from "./split.ts";

/** The file's name, and what has been found wrong in it so far. */
type Reading = { file: string; problems: string[] };

/** Gnus's own catch-all group. */
const BY_GROUPS: Split = {
  kind: "groups",
  among: null,
  crosspost: true,
  otherwise: { kind: "group", name: "mail.misc" },
};

const itemsOf = (form: Form | undefined): Form[] => (form?.type === "list" ? form.items : []);
const nameOf = (form: Form | undefined): string | undefined => (form?.type === "symbol" ? form.name : undefined);
const textOf = (form: Form | undefined): string | undefined => (form?.type === "string" ? form.value : undefined);
const placeOf = ({ file }: Reading, { line }: { line: number }): string => `${file}:${line}`;

/** Reads a fancy split or a list of plain methods. Nothing is evaluated, and it never throws. */
export function splitFromLisp(text: string, file: string): ReadSplit {
  const reading: Reading = { file, problems: [] };
  return { split: readText(reading, text), problems: reading.problems };
}

function readText(reading: Reading, text: string): Split {
  try {
    const [first, second] = readForms(text);
    if (!first) return broken(reading, { line: 1 }, "there is no split here");
    if (second) report(reading, second, "only the first form is used; check the brackets before this line");
    const form = unquoted(valueSet(first));
    if (nameOf(form) === "gnus-group-split") return BY_GROUPS;
    const isPlain = itemsOf(itemsOf(form)[0]).length > 0;
    return isPlain ? readMethods(reading, itemsOf(form)) : readFancy(reading, form);
  } catch (error) {
    if (error instanceof LispError) return broken(reading, error, error.message);
    throw error;
  }
}

/** The split in a `setq` that was pasted from a Gnus configuration. Any other form is the split itself. */
function valueSet(form: Form): Form {
  const items = itemsOf(form);
  if (nameOf(items[0]) !== "setq") return form;
  const valueOf = (variable: string): Form | undefined =>
    items.find((_, index) => index % 2 === 0 && nameOf(items[index - 1]) === variable);
  const [methods, fancy] = [valueOf("nnmail-split-methods"), valueOf("nnmail-split-fancy")];
  return (methods && nameOf(unquoted(methods)) !== "nnmail-split-fancy" ? methods : fancy) ?? form;
}

function unquoted(form: Form): Form {
  const [prefix, quoted] = itemsOf(form);
  return quoted && ["quote", "function", "`"].includes(nameOf(prefix) ?? "") ? quoted : form;
}

function report(reading: Reading, form: { line: number }, words: string): string {
  const problem = `${placeOf(reading, form)}: ${words}`;
  reading.problems.push(problem);
  return problem;
}

function broken(reading: Reading, form: { line: number }, words: string): Split {
  return { kind: "broken", why: report(reading, form, words) };
}

function notRun(reading: Reading, form: Form): void {
  report(reading, form, `the function ${excerpt(printDatum(form))} is not run; use a script in its place`);
}

function readMethods(reading: Reading, forms: Form[]): Split {
  const methods = forms.flatMap((form): Method[] => {
    const [name, test] = itemsOf(form);
    const [group, regexp] = [textOf(name), textOf(test)];
    const fault = regexp === undefined ? undefined : faultOfRegexp(regexp);
    if (group === undefined || !test) report(reading, form, 'a method has the form ("GROUP" "REGEXP")');
    else if (regexp === undefined) notRun(reading, test);
    else if (fault) report(reading, form, fault);
    else return [{ group, regexp, place: placeOf(reading, form) }];
    return [];
  });
  // Gnus does not try a method that is the only one.
  const only = forms.length === 1 ? textOf(itemsOf(forms[0])[0]) : undefined;
  if (only === undefined) return { kind: "methods", methods };
  return {
    kind: "methods",
    methods: [{ group: only, regexp: "", place: placeOf(reading, { line: forms[0]?.line ?? 1 }) }],
  };
}

function readFancy(reading: Reading, form: Form | undefined): Split {
  if (!form || isNil(form)) return NOWHERE;
  if (form.type === "string") return { kind: "group", name: form.value };
  if (nameOf(form) === "junk") return { kind: "junk" };
  const [head, ...rest] = itemsOf(form);
  if (!head) return broken(reading, form, `${excerpt(printDatum(form))} is not a split; put a group's name in quotes`);
  switch (nameOf(head) ?? "") {
    case "|":
      return { kind: "first", splits: rest.map((each) => readFancy(reading, each)) };
    case "&":
      return { kind: "all", splits: rest.map((each) => readFancy(reading, each)) };
    case ":":
      return readCall(reading, rest[0] ?? form, rest.slice(1).map(unquoted));
    case "!":
      notRun(reading, rest[0] ?? form);
      return readFancy(reading, rest[1]);
    case ",":
    case ",@":
      notRun(reading, rest[0] ?? form);
      return NOWHERE;
    default:
      return readField(reading, head, rest);
  }
}

function readCall(reading: Reading, callee: Form, [first, second, third]: Form[]): Split {
  const [name, text] = [nameOf(callee), textOf(first)];
  if (name === "nnmail-split-fancy-with-parent" || name === "gnus-registry-split-fancy-with-parent")
    return { kind: "parent", except: null };
  if (name === "tidings-script" && text !== undefined) return { kind: "script", file: text };
  if (name === "gnus-group-split") return BY_GROUPS;
  if (name === "gnus-group-split-fancy") {
    const among = isNil(first) ? null : (text ?? itemsOf(first).flatMap((each) => textOf(each) ?? []));
    return {
      kind: "groups",
      among,
      crosspost: isNil(second),
      otherwise: isNil(third) ? null : readFancy(reading, third),
    };
  }
  notRun(reading, callee);
  return NOWHERE;
}

function readField(reading: Reading, head: Form, [wanted, ...rest]: Form[]): Split {
  const [field, value] = [patternOf(reading, head), wanted ? patternOf(reading, wanted) : ""];
  const except: (string | undefined)[] = [];
  while (nameOf(rest[0]) === "-") except.push(textOf(rest.splice(0, 2)[1]));
  const shape = "a rule has the form (FIELD VALUE [- RESTRICT]… SPLIT), with regexps in quotes";
  if (field === undefined || value === undefined || !except.every((each) => each !== undefined))
    return broken(reading, head, shape);
  if (rest.length === 0) report(reading, head, shape);
  const regexp = fieldRegexp(field, value, !isNil(rest[1]));
  // The user's own regexp makes the clearer message.
  const fault = faultOfRegexp(regexp) && [value, field, regexp].map(faultOfRegexp).find(Boolean);
  const anyFault = fault ?? except.map(faultOfRegexp).find(Boolean);
  if (anyFault) return broken(reading, head, anyFault);
  return { kind: "field", regexp, except, split: readFancy(reading, rest[0]), place: placeOf(reading, head) };
}

function patternOf(reading: Reading, form: Form): string | undefined {
  if (form.type !== "symbol") return isNil(form) ? "" : textOf(form);
  const known = [...ABBREVIATIONS.keys()].join(", ");
  if (!ABBREVIATIONS.has(form.name))
    report(reading, form, `put ${excerpt(form.name)} in quotes, or use one of ${known}`);
  return ABBREVIATIONS.get(form.name) ?? "";
}
