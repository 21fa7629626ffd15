import { createJournal, extendJournal, replayJournal, type JournalPlace } from "../folders/journal-file.ts";

const REMOVED = -1;
const WRITTEN_AT_ONCE = 1024 * 1024;

export interface Entry {
  identity: string;
  /** The start of the content's hash, or `UNLISTED`. */
  content: string;
  /** The file's stamp, or the empty string if it was too new to trust. */
  stamp: string;
}

/** Stands for the content of an article that the daemon knows, and that the open listing has yet to name. */
export const UNLISTED = "";

export function printEntry(number: number, { identity, content, stamp }: Entry): string {
  return `${number} ${identity} ${content} ${stamp}\n`;
}

export function printRemoval(number: number): string {
  return `${number}\n`;
}

/** What a journal says of each number. It keeps only where the line is: a million entries as objects take 300 MB. */
export class Entries {
  /** How many lines it took to say so. */
  readonly lines: number;
  readonly #bytes: Buffer;
  /** The numbers that came in ascending order, as nearly all do, and where their latest lines start. */
  readonly #numbers: number[] = [];
  readonly #starts: number[] = [];
  readonly #others = new Map<number, number>();
  #unlisted = false;

  constructor(bytes: Buffer = Buffer.alloc(0)) {
    this.#bytes = bytes;
    this.lines = replayJournal(bytes, (line, start) =>
      this.#set(Number.parseInt(line), line.includes(" ") ? start : REMOVED),
    );
  }

  #set(number: number, start: number): void {
    if (number > (this.#numbers.at(-1) ?? 0)) this.#numbers.push(number);
    const index = indexIn(this.#numbers, number);
    if (index === undefined) this.#others.set(number, start);
    else this.#starts[index] = start;
  }

  get(number: number): Entry | undefined {
    const index = indexIn(this.#numbers, number);
    const start = (index === undefined ? this.#others.get(number) : this.#starts[index]) ?? REMOVED;
    if (start === REMOVED) return undefined;
    const line = this.#bytes.toString("utf8", start, this.#bytes.indexOf(0x0a, start));
    const [, identity = "", content = "", stamp = ""] = line.split(" ");
    return { identity, content: this.#unlisted ? UNLISTED : content, stamp };
  }

  *numbers(): Generator<number> {
    for (const [index, number] of this.#numbers.entries()) if (this.#starts[index] !== REMOVED) yield number;
    for (const [number, start] of this.#others) if (start !== REMOVED) yield number;
  }

  *[Symbol.iterator](): Generator<[number, Entry]> {
    for (const number of this.numbers()) {
      const entry = this.get(number);
      if (entry) yield [number, entry];
    }
  }

  unlistAll(): void {
    this.#unlisted = true;
  }
}

/** Where a number is in an ascending list. */
export function indexIn(sorted: readonly number[], number: number): number | undefined {
  for (let [low, high] = [0, sorted.length - 1]; low <= high;) {
    const middle = (low + high) >>> 1;
    const found = sorted[middle] ?? 0;
    if (found === number) return middle;
    if (found < number) low = middle + 1;
    else high = middle - 1;
  }
  return undefined;
}

export function startJournal(folder: string, entries: Entries, kept: JournalPlace | null): JournalPlace {
  let [place, text] = [createJournal(folder, "", kept), ""];
  for (const [number, entry] of entries) {
    text += printEntry(number, entry);
    if (text.length > WRITTEN_AT_ONCE) [place, text] = [extendJournal(folder, place, text), ""];
  }
  return extendJournal(folder, place, text);
}
