import { limits } from "../limits.ts";
import { alphabetOf, END_OF_TEXT, type Letter } from "./alphabet.ts";
import { EDGE, holds, type Side } from "./anchors.ts";
import type { Program, Step } from "./program.ts";
import { RegexpTooSlow } from "./too-slow.ts";

/** Every path through the program that is alive after some text, and where each letter has led from here. */
type State = { threads: Step[]; before: Side; next: (State | undefined)[] };

const MATCHED: State = { threads: [], before: EDGE, next: [] };

/** What one regexp may remember, in words of memory, and what a state costs beside its threads. */
const CACHE_WORDS = 1_000_000;
const STATE_WORDS = 50;

/** Keeping a state costs about this many times as much as computing it. */
const KEEPING_COST = 10;

/**
 * A matcher for programs without back-references, which reads each character once. It follows all paths at the same
 * time and remembers the sets of paths that it meets: a deterministic automaton, built only as far as texts need it.
 */
export function buildAutomaton(program: Program): (text: string) => boolean {
  const letterOf = alphabetOf(program);
  const asciiLetters = new Int32Array(0x80).map((_, code) => letterOf(code).id);
  const visited = new Float64Array(program.steps.length);
  const strongest = new Int32Array(program.steps.length);
  const states = new Map<string, State>();
  const openings = new Map<number, Step[] | null>();
  let [visit, words, unkept, budget] = [0, 0, 0, 0];
  let initial: State = { threads: [], before: EDGE, next: [] };

  /** Where the threads are after a letter, or null if one of them matches before it. Empties `pending`. */
  function advance(pending: Step[], before: Side, letter: Letter): Step[] | null {
    const advanced: Step[] = [];
    visit++;
    for (let step = pending.pop(); step; step = pending.pop()) {
      if (visited[step.id] === visit) continue;
      visited[step.id] = visit;
      if (--budget < 0) throw new RegexpTooSlow();
      if (step.kind === "match") return null;
      if (step.kind === "char") {
        if (letter !== END_OF_TEXT && step.test(letter.code)) advanced.push(step.next);
      } else if (step.kind === "fork") pending.push(step.next, step.other);
      else if (step.kind !== "anchor" || holds(step.anchor, before, letter.side)) pending.push(step.next);
    }
    return advanced;
  }

  /** The threads of a match that starts at this letter. Remembered, since a list of words has very many to try. */
  function open(before: Side, letter: Letter): Step[] | null {
    const key = letter.id * 0x400 + before.id;
    let opened = openings.get(key);
    if (opened === undefined) {
      opened = advance([program.start], before, letter);
      openings.set(key, opened);
      words += STATE_WORDS + (opened?.length ?? 0);
    }
    return opened;
  }

  /** Keeps one thread of each family, or `a.\{0,200\}b` would need a state for every pattern of a's in 200 characters. */
  function prune(threads: Step[]): Step[] {
    for (const { family } of threads) strongest[family] = -1;
    for (const { family, id } of threads) strongest[family] = Math.max(id, strongest[family] ?? -1);
    return threads.filter(({ family, id }) => strongest[family] === id);
  }

  function keep(state: State): State {
    const key = `${state.before.id} ${Int32Array.from(state.threads.map((step) => step.id))
      .sort()
      .join()}`;
    const known = states.get(key);
    if (known) return known;
    states.set(key, state);
    words += STATE_WORDS + 2 * state.threads.length;
    return state;
  }

  /** States that fill the cache are seldom met twice, so do without it for a while. */
  function forget(): void {
    unkept = states.size * KEEPING_COST;
    states.clear();
    openings.clear();
    words = 0;
    initial = { threads: [], before: EDGE, next: [] };
  }

  function move(from: State, letter: Letter): State {
    if (words > CACHE_WORDS) forget();
    const opened = open(from.before, letter);
    const threads = opened && advance(from.threads.slice(), from.before, letter);
    if (!opened || !threads) return (from.next[letter.id] = MATCHED);
    for (const step of opened) threads.push(step);
    const to: State = { threads: prune(threads), before: letter.side, next: [] };
    if (unkept > 0) {
      unkept--;
      return to;
    }
    words += Math.max(0, letter.id + 1 - from.next.length);
    return (from.next[letter.id] = keep(to));
  }

  return (text) => {
    budget = limits.regexpLinearSteps + limits.regexpStepsPerChar * text.length;
    let state = initial;
    for (let at = 0; at < text.length; at++) {
      const unit = text.charCodeAt(at);
      if (unit < 0x80) state = state.next[asciiLetters[unit] ?? 0] ?? move(state, letterOf(unit));
      else {
        const code = text.codePointAt(at) ?? unit;
        if (code > 0xffff) at++;
        const letter = letterOf(code);
        state = state.next[letter.id] ?? move(state, letter);
      }
      if (state === MATCHED) return true;
    }
    return (state.next[END_OF_TEXT.id] ?? move(state, END_OF_TEXT)) === MATCHED;
  };
}
