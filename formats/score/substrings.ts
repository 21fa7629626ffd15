/** Appends the index of every pattern that occurs in the text, once each. */
export type SubstringSearch = (text: string, found: number[]) => void;

const ASCII = 128;
/** Most steps start near the root, so that many states get a full row of ASCII transitions. */
const TABLED_STATES = 2048;

/** States are numbered breadth first, so the children of a state are `firstChild[state]` up to the next state's. */
interface Trie {
  size: number;
  label: Uint16Array;
  firstChild: Int32Array;
  /** The pattern that ends here, or -1. */
  pattern: Int32Array;
}

/** An Aho-Corasick automaton in typed arrays, small enough for 50,000 patterns. They are distinct and not empty. */
export function compileSubstrings(patterns: readonly string[]): SubstringSearch {
  const { size, label, firstChild, pattern } = buildTrie(patterns);
  const tabled = Math.min(size, TABLED_STATES);
  const table = new Int32Array(tabled * ASCII);
  const fallback = new Int32Array(size);
  /** The longest suffix of a state, itself included, at which a pattern ends; 0 if there is none. */
  const ending = new Int32Array(size);

  function step(from: number, code: number): number {
    for (let state = from; ; state = fallback[state] ?? 0) {
      if (state < tabled && code < ASCII) return table[state * ASCII + code] ?? 0;
      for (let low = firstChild[state] ?? 0, high = firstChild[state + 1] ?? 0; low < high;) {
        const middle = (low + high) >>> 1;
        const found = label[middle] ?? 0;
        if (found === code) return middle;
        if (found < code) low = middle + 1;
        else high = middle;
      }
      if (state === 0) return 0;
    }
  }

  for (let state = 0; state < size; state++) {
    const suffix = fallback[state] ?? 0;
    ending[state] = pattern[state] === -1 ? (ending[suffix] ?? 0) : state;
    if (state < tabled) table.copyWithin(state * ASCII, suffix * ASCII, (suffix + 1) * ASCII);
    for (let child = firstChild[state] ?? 0; child < (firstChild[state + 1] ?? 0); child++) {
      const code = label[child] ?? 0;
      if (state > 0) fallback[child] = step(suffix, code);
      if (state < tabled && code < ASCII) table[state * ASCII + code] = child;
    }
  }

  const lastSeen = new Float64Array(patterns.length);
  let search = 0;
  return (text, found) => {
    search++;
    for (let index = 0, state = 0; index < text.length; index++) {
      state = step(state, text.charCodeAt(index));
      for (let end = ending[state] ?? 0; end !== 0; end = ending[fallback[end] ?? 0] ?? 0) {
        const which = pattern[end] ?? 0;
        if (lastSeen[which] === search) break;
        lastSeen[which] = search;
        found.push(which);
      }
    }
  };
}

/** Each state stands for the run of sorted patterns that start with its text. */
function buildTrie(patterns: readonly string[]): Trie {
  const sorted = patterns.toSorted();
  const indexOf = new Map(patterns.map((text, index) => [text, index]));
  const most = patterns.reduce((sum, text) => sum + text.length, 1);
  const label = new Uint16Array(most);
  const firstChild = new Int32Array(most + 1);
  const pattern = new Int32Array(most).fill(-1);
  const [runStart, runEnd] = [new Int32Array(most), new Int32Array(most)];
  runEnd[0] = sorted.length;
  let size = 1;
  for (let state = 0, depth = 0, levelEnd = 1; state < size; state++) {
    if (state === levelEnd) [depth, levelEnd] = [depth + 1, size];
    firstChild[state] = size;
    for (let index = runStart[state] ?? 0, last = -1; index < (runEnd[state] ?? 0); index++) {
      const text = sorted[index] ?? "";
      if (text.length === depth) {
        pattern[state] = indexOf.get(text) ?? -1;
        continue;
      }
      if (text.charCodeAt(depth) !== last) {
        label[size] = last = text.charCodeAt(depth);
        runStart[size++] = index;
      }
      runEnd[size - 1] = index + 1;
    }
  }
  firstChild[size] = size;
  return { size, label, firstChild, pattern };
}
