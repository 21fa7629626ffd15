import { appendFileSync, existsSync } from "node:fs";
import { join } from "node:path";
import { limits } from "../../../formats/limits.ts";
import { leadingNumber, printNovLine } from "../../../formats/nov.ts";
import { withFileSource } from "../file-source.ts";
import type { ByteSource } from "../../../formats/byte-source.ts";
import { rewriteFile } from "../folders/durable.ts";
import { readArticleFile } from "./article-files.ts";

export const OVERVIEW = ".overview";
const WINDOW = 256 * 1024;
const NOTHING: ByteSource = { size: 0, read: () => Buffer.alloc(0) };

/** Where a line is in the file. */
type Place = [start: number, length: number];

/**
 * Makes `.overview` list just these articles, in order. Gnus shows no article that it lacks, so this also mends what
 * a crash or another writer has left out. The lines of `changed` articles are made anew.
 */
export function updateOverview(folder: string, numbers: readonly number[], changed: readonly number[]): void {
  const file = join(folder, OVERVIEW);
  const update = (source: ByteSource): void => {
    const places = placesIn(source);
    for (const number of changed) places.delete(number);
    const kept = countInPlace(numbers, places, source.size);
    const lines = joined(linesOf(folder, numbers.slice(kept ?? 0), places, source));
    if (kept === undefined || source.size === 0) rewriteFile(file, lines);
    else for (const piece of lines) appendFileSync(file, piece, { flush: true });
  };
  if (existsSync(file)) withFileSource(file, WINDOW, update);
  else update(NOTHING);
}

/** A last line without its end was cut off, and does not count. */
function placesIn(source: ByteSource): Map<number, Place> {
  const places = new Map<number, Place>();
  for (let start = 0; start < source.size;) {
    const length = lineLength(source, start, 1024) || lineLength(source, start, limits.headBytes);
    const number = length > 0 ? leadingNumber(source.read(start, 20).toString("latin1")) : undefined;
    if (number !== undefined) places.set(number, [start, length]);
    start += length || limits.headBytes;
  }
  return places;
}

function lineLength(source: ByteSource, start: number, most: number): number {
  return source.read(start, most).indexOf(0x0a) + 1;
}

/** How many of the first numbers make up the whole file. Undefined if it holds anything else. */
function countInPlace(numbers: readonly number[], places: Map<number, Place>, size: number): number | undefined {
  let [count, end] = [0, 0];
  for (const number of numbers) {
    const place = places.get(number);
    if (place?.[0] !== end) break;
    [count, end] = [count + 1, end + place[1]];
  }
  return end === size ? count : undefined;
}

function* linesOf(folder: string, numbers: number[], places: Map<number, Place>, old: ByteSource): Generator<Buffer> {
  for (const number of numbers) {
    const place = places.get(number);
    yield place ? old.read(...place) : lineFromFile(folder, number);
  }
}

/** An unreadable file gets no line. The group's sync reports it. */
function lineFromFile(folder: string, number: number): Buffer {
  try {
    return Buffer.from(printNovLine(number, readArticleFile(folder, number).message));
  } catch {
    return Buffer.alloc(0);
  }
}

function* joined(lines: Iterable<Buffer>): Generator<Buffer> {
  let pending: Buffer[] = [];
  for (const line of lines) {
    if (pending.push(line) < 1000) continue;
    yield Buffer.concat(pending);
    pending = [];
  }
  if (pending.length > 0) yield Buffer.concat(pending);
}
