import { FormatError } from "../errors.ts";
import { applySplices, type List, setItems } from "../lisp/splice.ts";
import {
  findAtoms,
  findSection,
  type Layout,
  listAt,
  readLayout,
  removeLists,
  withElement,
  withEntries,
} from "./edit-layout.ts";
import { checkRule, fingerprint, type NewEntry, type NewRule, printItems, ruleIds } from "./edit-rule.ts";
import { parseScoreFile } from "./parse.ts";
import { type Rule, type Threshold, THRESHOLDS } from "./rules.ts";

export { type NewRule, ruleIds };

/** The new text, and where the rule starts in it: -1 if it is gone. */
export interface Edited {
  text: string;
  start: number;
}

/** With `merge`, an entry of the same test and permanence takes the score instead, and goes if that makes 0. */
export function addRule(text: string, rule: NewRule, options: { merge?: boolean } = {}): Edited {
  const { printed, parsed } = checkRule(rule);
  const layout = readLayout(text);
  if ("lisp" in rule) {
    const added = withElement(layout, printed);
    return { text: added, start: startOfLast(readLayout(added).root) };
  }
  const twin = options.merge ? findTwin(text, parsed) : undefined;
  if (twin) return mergeInto(layout, twin, rule);
  const added = withEntries(layout, rule.key, [printed]);
  return { text: added, start: startOfLast(findSection(readLayout(added), rule.key)) };
}

function startOfLast(list: List | undefined): number {
  return list?.items.at(-1)?.start ?? -1;
}

function findTwin(text: string, entry: Rule): Rule | undefined {
  const wanted = fingerprint(entry.condition);
  return parseScoreFile("", text).rules.find(
    ({ advanced, day, condition }) =>
      !advanced && (day === null) === (entry.day === null) && fingerprint(condition) === wanted,
  );
}

function mergeInto(layout: Layout, twin: Rule, entry: NewEntry): Edited {
  const score = twin.score + entry.score;
  if (score === 0) return { text: applySplices(layout.text, removeLists(layout, [twin])), start: -1 };
  checkRule({ ...entry, score });
  const splices = setItems(listAt(layout, twin).list, [undefined, String(score), entry.day?.toString()]);
  return { text: applySplices(layout.text, splices), start: twin.start };
}

/** The new rule takes the old one's place, unless it belongs under another key. */
export function replaceRule(text: string, old: Rule, rule: NewRule): Edited {
  const { printed } = checkRule(rule);
  const layout = readLayout(text);
  const { list, parent } = listAt(layout, old);
  if (parent !== ("lisp" in rule ? layout.root : findSection(layout, rule.key)))
    return addRule(removeRules(text, [old]), rule);
  if ("lisp" in rule) return { text: applySplices(text, [{ ...list, text: printed }]), start: old.start };
  const isOnOneLine = !text.slice(list.start, list.end).includes("\n");
  const items = printItems(rule);
  const padded = items.concat(list.items.slice(items.length).map(() => "nil"));
  const splices = isOnOneLine ? [{ ...list, text: printed }] : setItems(list, padded);
  return { text: applySplices(text, splices), start: old.start };
}

export function removeRules(text: string, rules: readonly Rule[]): string {
  const splices = removeLists(readLayout(text), rules);
  return applySplices(text, splices);
}

/** Null removes the threshold. */
export function setThreshold(text: string, name: Threshold, value: number | null): string {
  if (!THRESHOLDS.includes(name)) throw new FormatError(`unknown threshold (use ${THRESHOLDS.join(", ")})`);
  if (value !== null && !Number.isSafeInteger(value)) throw new FormatError(`${name} needs a whole number`);
  return setAtom(text, name, value);
}

/** Sets an atom that holds one number, such as `(mark -10)`. */
export function setAtom(text: string, name: string, value: number | null): string {
  const layout = readLayout(text);
  const atoms = findAtoms(layout, name);
  if (value === null) return applySplices(text, removeLists(layout, atoms));
  const [atom] = atoms;
  if (!atom) return withElement(layout, `(${name} ${value})`);
  return applySplices(
    text,
    atom.tail ? [{ ...atom, text: `(${name} ${value})` }] : setItems(atom, [undefined, String(value)]),
  );
}
