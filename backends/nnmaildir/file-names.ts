import { randomBytes } from "node:crypto";
import { hostname } from "node:os";

// A `file` here is a path within a maildir, such as `cur/1700000000.M1P2.host:2,RS`.

const MARK_BY_FLAG = new Map([
  ["F", "tick"],
  ["P", "forward"],
  ["R", "reply"],
  ["S", "read"],
  ["T", "deleted"],
]);

/** Where a file system forbids the colon, programs write `;` or `!`. Dovecot allows more fields after the flags. */
const WITH_FLAGS = /^(.*?)([:;!]2,)([^,]*)(.*)$/s;
/** Sizes and UIDs, which Dovecot, mbsync and OfflineIMAP add to a name or correct. */
const ANNOTATION = /,(?:[SWU]|FMD5)=[\da-f]+/g;

function partsOf(file: string): { name: string; separator: string; flags: string; rest: string } {
  const whole = file.slice(file.indexOf("/") + 1);
  const [, name = whole, separator = ":2,", flags = "", rest = ""] = WITH_FLAGS.exec(whole) ?? [];
  return { name, separator, flags, rest };
}

/** The part of a name that stays for as long as the message is in its maildir. */
export function stemOf(file: string): string {
  return partsOf(file).name.replace(ANNOTATION, "");
}

/** The hash is there because stems are only meant to be unique: restored backups and careless scripts repeat them. */
export function keyOf(file: string, hash: string): string {
  return `${stemOf(file)}/${hash.slice(0, 12)}`;
}

export function stemInKey(key: string): string {
  return key.slice(0, key.lastIndexOf("/"));
}

export function flagsOf(file: string): string {
  return partsOf(file).flags;
}

export function marksOf(file: string): string[] {
  const flags = flagsOf(file);
  return [...MARK_BY_FLAG].filter(([flag]) => flags.includes(flag)).map(([, mark]) => mark);
}

/** The flags with marks added and removed. Those that stand for no mark are kept. */
export function changeFlags(flags: string, add: readonly string[], remove: readonly string[]): string {
  const changed = new Set(flags);
  for (const [flag, mark] of MARK_BY_FLAG) {
    if (remove.includes(mark)) changed.delete(flag);
    if (add.includes(mark)) changed.add(flag);
  }
  return [...changed].sort().join("");
}

/** Where a message belongs once its marks change. If no flag changes, it stays where it is, even in `new`. */
export function withMarks(file: string, add: readonly string[], remove: readonly string[]): string {
  const { name, separator, flags, rest } = partsOf(file);
  const changed = changeFlags(flags, add, remove);
  return changed === changeFlags(flags, [], []) ? file : `cur/${name}${separator}${changed}${rest}`;
}

/** When a message was delivered, in microseconds since 1970, if its name tells. */
export function deliveryTime(file: string): number | undefined {
  const [, seconds, middle = ""] = /^\w+\/(\d{9,10})\.([^.]*)/.exec(file) ?? [];
  return seconds === undefined ? undefined : Number(seconds) * 1e6 + Number(/M(\d{1,6})(?!\d)/.exec(middle)?.[1] ?? 0);
}

const HOST = hostname().replace(/[^\w.-]/g, "_");
let lastTime = 0;

/** A name for a new message, which sorts after those given before it. */
export function freshFile(flags: string): string {
  lastTime = Math.max(lastTime + 1, Date.now() * 1000);
  const [seconds, micros] = [Math.floor(lastTime / 1e6), String(lastTime % 1e6).padStart(6, "0")];
  const name = `${seconds}.M${micros}P${process.pid}R${randomBytes(6).toString("hex")}.${HOST}`;
  return flags === "" ? `new/${name}` : `cur/${name}:2,${flags}`;
}
