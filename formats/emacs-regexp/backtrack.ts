import { limits } from "../limits.ts";
import { EDGE, holds, type Side, sideOf } from "./anchors.ts";
import { fold } from "./case.ts";
import type { Program, Step } from "./program.ts";
import { RegexpTooSlow } from "./too-slow.ts";

/** How many numbers the trail may hold, which bounds memory on a long text. */
const LONGEST_TRAIL = 8_000_000;

function width(code: number): number {
  return code > 0xffff ? 2 : 1;
}

function sideAfter(text: string, at: number): Side {
  return at < text.length ? sideOf(text.codePointAt(at) ?? 0) : EDGE;
}

function sideBefore(text: string, at: number): Side {
  if (at === 0) return EDGE;
  const pair = at > 1 ? (text.codePointAt(at - 2) ?? 0) : 0;
  return sideOf(pair > 0xffff ? pair : text.charCodeAt(at - 1));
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

/** Tries one path after another, as back-references demand, until the budget runs out. */
export function backtrack(program: Program, text: string, foldCase: boolean): boolean {
  let budget = limits.regexpSteps + limits.regexpStepsPerChar * text.length;
  const slots = new Int32Array(program.slots).fill(-1);
  // Pairs: a step's id and the position to try it at, or a slot's complement and the value to put back.
  const trail: number[] = [];

  function follow(first: Step, start: number): boolean {
    for (let step = first, at = start; ;) {
      if (--budget < 0 || trail.length > LONGEST_TRAIL) throw new RegexpTooSlow();
      switch (step.kind) {
        case "match":
          return true;
        case "char": {
          const code = text.codePointAt(at);
          if (code === undefined || !step.test(code)) return false;
          at += width(code);
          break;
        }
        case "anchor":
          if (!holds(step.anchor, sideBefore(text, at), sideAfter(text, at))) return false;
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
          if (length !== to - from) return false;
          at += length;
        }
      }
      step = step.next;
    }
  }

  for (let start = 0; start <= text.length; start += width(text.codePointAt(start) ?? 0)) {
    if (follow(program.start, start)) return true;
    while (trail.length > 0) {
      const value = trail.pop() ?? 0;
      const key = trail.pop() ?? 0;
      if (key < 0) slots[~key] = value;
      else if (follow(program.steps[key] ?? program.start, value)) return true;
    }
  }
  return false;
}
