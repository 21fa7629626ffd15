import type { EmacsRegexp, Match } from "../emacs-regexp/compile.ts";
import { excerpt, FormatError, messageOf } from "../errors.ts";
import { limits } from "../limits.ts";
import { Part, splitRegexp } from "./regexps.ts";
import { JUNK, type FieldRule, type GroupRule, type Method, type Split } from "./split.ts";

/** What a split can ask about a message, beyond its head. */
export interface Facts {
  /** The groups that hold its ancestors, the nearest one's first. */
  ancestorGroups(): string[];
  byGroups(rule: GroupRule): Split;
  /** The groups that a script names for it. */
  byScript(file: string): string[];
}

export interface Destination {
  group: string;
  /** The split said `junk`, which differs from naming a group so. */
  junk: boolean;
  /** The rules that led there, outermost first. */
  why: string[];
}

export interface Placement {
  /** Empty when no rule matched, or one failed. */
  destinations: Destination[];
  failure: string | null;
}

interface Run {
  head: string;
  lowerCaseHead: string;
  facts: Facts;
  /** As in Emacs, `\1` means the latest search that succeeded, even that of an earlier rule. */
  latest: Match;
}

const startOf = (match: Match, group: number): number => match[2 * group] ?? -1;
const endOf = (match: Match, group: number): number => match[2 * group + 1] ?? -1;
const into = (group: string, why: string[]): Destination => ({ group, junk: false, why });

/** A quick look that rules out most rules. */
const mayMatch = ({ lowerCaseHead }: Run, { required }: EmacsRegexp): boolean =>
  required?.some((text) => lowerCaseHead.includes(text)) ?? true;

/** Where a split sends the message with this head, which comes from `headForSplit`. It never throws. */
export function place(split: Split, head: string, facts: Facts): Placement {
  try {
    const found = follow({ head, lowerCaseHead: head.toLowerCase(), facts, latest: [] }, split, []);
    const kept = found.some(({ junk }) => !junk) ? found.filter(({ junk }) => !junk) : found;
    const distinct = new Map<string, Destination>();
    for (const each of kept) if (!distinct.has(each.group)) distinct.set(each.group, each);
    return { destinations: [...distinct.values()].slice(0, limits.splitGroups), failure: null };
  } catch (error) {
    return { destinations: [], failure: messageOf(error) };
  }
}

function follow(run: Run, split: Split, why: string[]): Destination[] {
  switch (split.kind) {
    case "group":
      return [into(expand(run, split.name, Part.value), why)];
    case "junk":
      return [{ group: JUNK, junk: true, why }];
    case "all":
      return split.splits.flatMap((each) => follow(run, each, why));
    case "first":
      for (const each of split.splits) {
        const found = follow(run, each, why);
        if (found.length > 0) return found;
      }
      return [];
    case "field":
      return followField(run, split, why);
    case "methods":
      return followMethods(run, split.methods, why);
    case "parent": {
      const { except } = split;
      const group = run.facts
        .ancestorGroups()
        .find((name) => except === null || !splitRegexp(except, "plain").test(name));
      return group === undefined ? [] : [into(group, [...why, "an earlier message of its thread is there"])];
    }
    case "groups":
      return follow(run, run.facts.byGroups(split), why);
    case "script":
      return run.facts
        .byScript(split.file)
        .map((group) => ({ group, junk: group === JUNK, why: [...why, `${split.file} says so`] }));
    case "broken":
      throw new FormatError(split.why);
  }
}

/** Every match counts, from the last to the first, so one rule can name a group for each list in a To header. */
function followField(run: Run, rule: FieldRule, why: string[]): Destination[] {
  const { head } = run;
  const regexp = splitRegexp(rule.regexp, "fancy");
  if (!mayMatch(run, regexp)) return [];
  const found = new Map<string, Destination>();
  for (let match, high = head.length; (match = regexp.searchBackward(head, 0, high));) {
    const valueStart = endOf(match, Part.beforeValue);
    run.latest = match;
    if (!isRestricted(run, rule, match)) {
      run.latest = match;
      const name = head.slice(startOf(match, Part.name), endOf(match, Part.name));
      const reason = `${rule.place}: ${name} has ${excerpt(head.slice(valueStart, endOf(match, 0)))}`;
      for (const each of follow(run, rule.split, [...why, reason])) found.set(`${each.junk} ${each.group}`, each);
    }
    high = valueStart - 1;
  }
  return [...found.values()];
}

function isRestricted(run: Run, rule: FieldRule, match: Match): boolean {
  return rule.except.some((source) => {
    const hit = splitRegexp(source, "fancy").searchBackward(run.head, endOf(match, Part.name), endOf(match, 0));
    run.latest = hit ?? run.latest;
    return hit !== null && endOf(hit, 0) > endOf(match, Part.beforeValue);
  });
}

/** Every method that matches counts. A last one with an empty regexp takes what is left. */
function followMethods(run: Run, methods: Method[], why: string[]): Destination[] {
  const last = methods.at(-1);
  const catchAll = last?.regexp === "" ? last : undefined;
  const found = (catchAll ? methods.slice(0, -1) : methods).flatMap((method) => {
    const regexp = splitRegexp(method.regexp, "plain");
    const match = mayMatch(run, regexp) && regexp.searchBackward(run.head);
    if (!match) return [];
    run.latest = match;
    const group = /\\[\d&]/.test(method.group) ? expand(run, method.group, 0) : method.group;
    return into(group, [...why, `${method.place}: the head has ${excerpt(run.head.slice(match[0], match[1]))}`]);
  });
  return found.length === 0 && catchAll
    ? [into(catchAll.group, [...why, `${catchAll.place}: it takes the rest`])]
    : found;
}

/** Puts matched text, in lower case, for `\&` and `\1` to `\9`. `whole` is the group that `\&` stands for. */
function expand({ head, latest }: Run, template: string, whole: number): string {
  return template.replace(/\\(.?)/gsu, (_, char: string) => {
    if (char === "") throw new FormatError(`the group ${excerpt(template)} ends in a backslash`);
    if (!/[1-9&]/.test(char)) return char;
    const group = whole + (char === "&" ? 0 : Number(char));
    return endOf(latest, group) < 0 ? "" : head.slice(startOf(latest, group), endOf(latest, group)).toLowerCase();
  });
}
