import type { Form } from "../lisp/datum.ts";
import type { Overview } from "../overview.ts";
import { simplifyFuzzy } from "./fuzzy.ts";
import type { Key, Test } from "./rules.ts";
import { scoringWords } from "./words.ts";

export type Lesson = "read" | "ticked" | "dormant" | "killed" | "expirable" | "caught-up";

/** Headers, each with what a lesson adds to its entry. */
export type Amounts = [header: string, amount: number][];

export interface Teaching {
  test: Test;
  amount: number;
}

interface Defaults {
  /** The mark that stands for the lesson in an `adapt` rule, by name and as a character. */
  name: string;
  character: string;
  headers: Record<string, number>;
  word: number;
}

/** Gnus's amounts, except that Gnus learns nothing from a tick. */
const DEFAULTS: Record<Lesson, Defaults> = {
  read: { name: "gnus-read-mark", character: "R", headers: { from: 5, subject: 30 }, word: 30 },
  ticked: { name: "gnus-ticked-mark", character: "!", headers: { from: 5, subject: 30 }, word: 30 },
  dormant: { name: "gnus-dormant-mark", character: "?", headers: {}, word: 0 },
  killed: { name: "gnus-killed-mark", character: "K", headers: { from: -4, subject: -20 }, word: -20 },
  expirable: { name: "gnus-expirable-mark", character: "E", headers: {}, word: 0 },
  "caught-up": { name: "gnus-catchup-mark", character: "C", headers: { subject: -10 }, word: -10 },
};

/** A shorter header is matched exactly, since it would be found within too many others. */
const EXACT_BELOW = 10;

/** `rules` is what follows an `adapt` atom. If those are rules, they replace all the defaults. */
export function amountsFor(lesson: Lesson, rules: Form[] | null): Amounts {
  const { name, character, headers } = DEFAULTS[lesson];
  const [first] = rules ?? [];
  if (first?.type !== "list" || first.items.length === 0) return Object.entries(headers);
  const isWrapped = first.items[0]?.type === "list";
  const [, ...pairs] =
    (isWrapped ? first.items : (rules ?? [])).map(itemsIn).find(([mark]) => {
      return mark?.type === "number"
        ? mark.value === character.charCodeAt(0)
        : mark?.type === "symbol" && mark.name === name;
    }) ?? [];
  return pairs.map(itemsIn).flatMap(([header, amount]): Amounts => {
    const isSound = header?.type === "symbol" && amount?.type === "number" && Number.isSafeInteger(amount.value);
    return isSound ? [[header.name.toLowerCase(), amount.value]] : [];
  });
}

function itemsIn(form: Form): Form[] {
  return form.type === "list" ? form.items : [];
}

export function headerTeachings(overview: Overview, amounts: Amounts): Teaching[] {
  return amounts.flatMap(([header, amount]) => {
    const test = testFor(header, overview);
    // An empty match would be found in articles that have nothing in common.
    return test && test.match !== "" ? [{ test, amount }] : [];
  });
}

export function wordTeachings(overview: Overview, lesson: Lesson): Teaching[] {
  return Array.from(scoringWords(overview.subject), (match) => ({
    test: { kind: "test", key: "subject", match, type: "w" },
    amount: DEFAULTS[lesson].word,
  }));
}

function testFor(header: string, overview: Overview): Test | undefined {
  switch (header) {
    case "from":
    case "subject":
      return textTest(header, overview[header]);
    case "message-id":
      return textTest(header, overview.messageId);
    case "followup":
      return textTest("references", overview.messageId);
    case "references":
      return textTest(header, overview.references.join(" "));
    case "xref":
      return textTest(header, overview.extra.xref ?? "");
    case "lines":
    case "chars":
      return { kind: "test", key: header, match: overview[header], type: "=" };
    case "date":
      if (overview.date === null) return undefined;
      return { kind: "test", key: header, match: new Date(overview.date).toUTCString(), type: "at" };
    default:
      return undefined;
  }
}

function textTest(key: Key, text: string): Test {
  if (Array.from(text).length < EXACT_BELOW) return { kind: "test", key, match: text, type: "e" };
  if (key === "subject") return { kind: "test", key, match: simplifyFuzzy(text), type: "f" };
  return { kind: "test", key, match: text, type: "s" };
}
