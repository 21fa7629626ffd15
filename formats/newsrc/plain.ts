import { excerpt, FormatError } from "../errors.ts";
import { printRange, type Range, type Span } from "../ranges.ts";
import { articleRange } from "./data.ts";
import { placeGroup } from "./servers.ts";
import type { GnusServer, GnusState, Omission } from "./state.ts";

const [SUBSCRIBED, UNSUBSCRIBED] = [3, 6];
/** Some readers list every group of the server. With more never-read ones than this, those count as killed. */
const MOST_UNTOUCHED = 1000;

export interface NewsrcLine {
  name: string;
  subscribed: boolean;
  read: Range;
}

/** Reads the .newsrc that all news readers share. */
export function parsePlainNewsrc(text: string): GnusState {
  const lines = new Map<string, NewsrcLine>();
  const omissions: Omission[] = [];
  for (const [index, written] of text.split("\n").entries()) {
    const trimmed = written.trim();
    if (trimmed === "" || trimmed.startsWith("#")) continue;
    const line = parseLine(trimmed);
    const where = `line ${index + 1}`;
    if (line) lines.set(line.name, joined(lines.get(line.name), line));
    else if (/^options\s/.test(trimmed))
      omissions.push({ where, why: 'options: use the server\'s "subscribe" patterns' });
    else omissions.push({ where, why: `${excerpt(trimmed)} is not a line such as "comp.lang.lisp: 1-5,9"` });
  }
  if (lines.size === 0) throw new FormatError("it names no group, so it is neither a .newsrc.eld nor a .newsrc");

  const isUntouched = ({ subscribed, read }: NewsrcLine): boolean => !subscribed && read.length === 0;
  const listsAll = [...lines.values()].filter(isUntouched).length > MOST_UNTOUCHED;
  const servers = new Map<string, GnusServer>();
  for (const line of lines.values()) {
    const { server, name } = placeGroup(servers, line.name);
    const level = line.subscribed ? SUBSCRIBED : UNSUBSCRIBED;
    if (listsAll && isUntouched(line)) server.killed.push(name);
    else server.groups.push({ name, level, marks: { read: line.read }, scores: [], topic: [], parameters: {} });
  }
  return { kind: "plain", servers: [...servers.values()], topics: [], omissions };
}

function parseLine(line: string): NewsrcLine | undefined {
  const at = Math.max(line.lastIndexOf(":"), line.lastIndexOf("!"));
  const name = line.slice(0, Math.max(at, 0)).trim();
  // Only Gnus's own groups, which have a prefix, may have spaces in their names.
  if (!/^(?:[^\s:!\p{Cc}]+|nn[^\s:]+:\P{Cc}+)$/u.test(name)) return undefined;
  const spans: Span[] = [];
  for (const part of line.slice(at + 1).split(",")) {
    const [, low, high = low] = /^(\d+)(?:\s*-\s*(\d+))?$/.exec(part.trim()) ?? [];
    if (low !== undefined) spans.push([Number(low), Number(high)]);
    else if (part.trim() !== "") return undefined;
  }
  return { name, subscribed: line[at] === ":", read: articleRange(spans) };
}

function joined(earlier: NewsrcLine | undefined, line: NewsrcLine): NewsrcLine {
  return earlier ? { ...earlier, read: articleRange([...earlier.read, ...line.read]) } : line;
}

/** Other readers end a name at a space, a colon or an exclamation mark, and give these two starts a meaning. */
export function fitsNewsrc(name: string): boolean {
  return !/[\s:!\p{Cc}]|^#|^options$/u.test(name);
}

export function printNewsrcLine({ name, subscribed, read }: NewsrcLine): string {
  return `${name}${subscribed ? ":" : "!"}${read.length > 0 ? ` ${printRange(read)}` : ""}\n`;
}
