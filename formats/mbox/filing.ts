// The headers in which Gnus keeps a message's group and number, in stores that hold many messages in one file.
import type { Head } from "../head.ts";
import { limits } from "../limits.ts";

/** nnmbox and nnbabyl use the first, nnfolder the second. */
export type FilingHeader = "X-Gnus-Newsgroup" | "X-Gnus-Article-Number";

export interface Filing {
  header: FilingHeader;
  group: string;
  number: number;
}

/** Gnus's own quoting cannot be undone for sure. This note, in the part that Gnus ignores, tells ours from it. */
const QUOTED = "(quoted)";

/** The groups in which Gnus filed a message, each with its number there. */
export function filingsOf(head: Head): Map<string, number> {
  const filings = new Map<string, number>();
  for (const value of head.get("x-gnus-newsgroup") ?? []) {
    const [, group, number] = /^(.+?):([1-9]\d{0,13})(?:\s|$)/.exec(value) ?? [];
    if (group !== undefined && group.length <= limits.nameChars) filings.set(group, Number(number));
  }
  return filings;
}

/** A message's number in an nnfolder file, or 0. */
export function folderNumberOf(head: Head): number {
  return Number(/^[1-9]\d{0,13}(?=\s|$)/.exec(head.get("x-gnus-article-number")?.at(-1) ?? "")?.[0] ?? 0);
}

export function isNotedAsQuoted(head: Head): boolean {
  return ["x-gnus-newsgroup", "x-gnus-article-number"].some((name) =>
    head.get(name)?.some((value) => value.includes(` ${QUOTED}`)),
  );
}

export function printFiling({ header, group, number }: Filing, now: number, isQuoted: boolean): string {
  const place = header === "X-Gnus-Newsgroup" ? `${group}:${number}` : number;
  return `${header}: ${place}   ${printAsctime(now)}${isQuoted ? ` ${QUOTED}` : ""}\n`;
}

/** Where in a head the filing can go: after the first field, since Gnus's nnmbox overlooks one that comes first. */
export function placeForFiling(head: string): number {
  return head.search(/\n(?=[!-9;-~]+:|$)/) + 1;
}

/** A time as C's asctime writes it, in UTC. */
export function printAsctime(time: number): string {
  const [weekday, day = "", month, year, clock] = new Date(time).toUTCString().split(/,? /);
  return `${weekday} ${month} ${day.replace(/^0/, " ")} ${clock} ${year}`;
}
