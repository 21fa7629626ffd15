import { limits } from "../limits.ts";
import { EDGE, holds, type Side, sideOf } from "./anchors.ts";
import { fold } from "./case.ts";
import type { SyntaxTable } from "./characters.ts";
import { GROUP_SLOTS, type Program, type Step } from "./program.ts";
import { RegexpTooSlow } from "./too-slow.ts";

function width(code: number): number {
  return code > 0xffff ? 2 : 1;
}

function sideAfter(text: string, at: number, table: SyntaxTable): Side {
  return at < text.length ? sideOf(table(text.codePointAt(at) ?? 0)) : EDGE;
}

function sideBefore(text: string, at: number, table: SyntaxTable): Side {
  if (at === 0) return EDGE;
  const pair = at > 1 ? (text.codePointAt(at - 2) ?? 0) : 0;
  return sideOf(table(pair > 0xffff ? pair : text.charCodeAt(at - 1)));
}

/** How much of the text between `from` and `to` is found again at `at`. */
function repeatedLength(text: string, from: number, to: number, at: number, foldCase: boolean): number {
  let length = 0;
  while (from + length < to && at + length < text.length) {
    const first = text.codePointAt(from + length) ?? 0;
    const second = text.codePointAt(at + length) ?? 0;
    if (first !== second && !(foldCase && fold(first) === fold(second))) break;
    length += width(first);
  }
  return length;
}

/** Where each group starts and ends, in turn. Group 0 is the whole match; one that took no part has -1. */
export type Match = readonly number[];

/** A match lies between `low` and `high`, though anchors see the text around them. */
export type Search = { low: number; high: number; backward: boolean };

/** Tries one path after another, as groups and back-references demand, until the budget runs out. */
export function backtrack(program: Program, text: string, foldCase: boolean, search: Search): Match | null {
  const { table } = program;
  const { low, high, backward } = search;
  let budget = limits.regexpSteps + limits.regexpStepsPerChar * text.length;
  const slots = new Int32Array(program.slots).fill(-1);
  // Pairs: a step's id and the position to try it at, or a slot's complement and the value to put back.
  const trail: number[] = [];

  function follow(first: Step, start: number): boolean {
    for (let step = first, at = start; ;) {
      if (--budget < 0 || trail.length > limits.regexpTrail) throw new RegexpTooSlow();
      switch (step.kind) {
        case "match":
          slots[1] = at;
          return true;
        case "char": {
          const code = text.codePointAt(at);
          if (code === undefined || at >= high || !step.test(code)) return false;
          at += width(code);
          break;
        }
        case "anchor":
          // Emacs does not look past the limit for the start of a word.
          if (at === high && (step.anchor === "wordStart" || step.anchor === "symbolStart")) return false;
          if (!holds(step.anchor, sideBefore(text, at, table), sideAfter(text, at, table))) return false;
          break;
        case "fork":
          trail.push(step.other.id, at);
          break;
        case "save":
          trail.push(~step.slot, slots[step.slot] ?? -1);
          slots[step.slot] = at;
          break;
        case "round":
          step = slots[step.slot] === at ? step.other : step.next;
          continue;
        case "backReference": {
          const from = slots[step.slot] ?? -1;
          const to = slots[step.slot + 1] ?? -1;
          if (to < 0) return false;
          const length = repeatedLength(text, from, to, at, foldCase);
          budget -= length;
          if (length !== to - from || at + length > high) return false;
          at += length;
        }
      }
      step = step.next;
    }
  }

  function matchesAt(start: number): boolean {
    if (follow(program.start, start)) return true;
    while (trail.length > 0) {
      const value = trail.pop() ?? 0;
      const key = trail.pop() ?? 0;
      if (key < 0) slots[~key] = value;
      else if (follow(program.steps[key] ?? program.start, value)) return true;
    }
    return false;
  }

  const needsLineStart = program.start.kind === "anchor" && program.start.anchor === "lineStart";
  for (let start = backward ? high : low; start >= low && start <= high; start += backward ? -1 : 1) {
    if (needsLineStart && start > 0 && text.charCodeAt(start - 1) !== 0x0a) continue;
    const isInsideCharacter = start > 0 && width(text.codePointAt(start - 1) ?? 0) === 2;
    if (!isInsideCharacter && matchesAt(start)) return [start, ...slots.subarray(1, GROUP_SLOTS)];
  }
  return null;
}
