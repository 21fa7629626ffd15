import { hashText } from "../hash.ts";

/** A file system allows 255 bytes, and a temporary copy needs a few more than the file. */
const STEM_BYTES = 220;

/** The file that a group's new entries go to. It is always directly within the score directory. */
export function homeFileName(groupId: string, suffix: "SCORE" | "ADAPT"): string {
  // A leading dot would hide the file, and "not." would apply it to every other group.
  const stem = groupId.replace(/[/\\\p{Cc}\p{Cs}]/gu, ".").replace(/^(?=\.|not[.:]|$)/i, "_");
  if (Buffer.byteLength(stem) <= STEM_BYTES) return `${stem}.${suffix}`;
  const start = new TextEncoder().encodeInto(stem, new Uint8Array(STEM_BYTES - 12)).read;
  return `${stem.slice(0, start)}-${hashText(groupId).toString(36)}.${suffix}`;
}

/** The groups that a file's name stands for. */
export interface NamePattern {
  name: string;
  negated: boolean;
  /** What stands between the wildcards, in lower case. As in Gnus, a dot is any one character. */
  pieces: string[];
}

export function parseNamePattern(name: string): NamePattern {
  const stem = name.slice(0, -".SCORE".length).replace(/[/:]/g, ".").toLowerCase();
  const negated = stem.startsWith("not.");
  return { name, negated, pieces: stem.slice(negated ? "not.".length : 0).split(/all|\.\*/) };
}

/** Whether the pieces cover a group's name, which is given in lower case. */
export function covers(pieces: readonly string[], group: string): boolean {
  const [first = "", last = ""] = [pieces[0], pieces.at(-1)];
  if (!standsAt(first, group, 0)) return false;
  if (pieces.length === 1) return first.length === group.length;
  let from = first.length;
  for (const piece of pieces.slice(1, -1)) {
    while (from < group.length && !standsAt(piece, group, from)) from++;
    from += piece.length;
  }
  return from + last.length <= group.length && standsAt(last, group, group.length - last.length);
}

function standsAt(piece: string, group: string, at: number): boolean {
  if (at + piece.length > group.length) return false;
  // Names in one hierarchy differ at their ends.
  for (let index = piece.length - 1; index >= 0; index--) {
    if (piece[index] !== group[at + index] && piece[index] !== ".") return false;
  }
  return true;
}

/** How specific Gnus takes a file to be: the parts of its name, less a leading "all". */
export function specificity(name: string): number {
  return name.split(/[./]/).length - (/^all[./]/.test(name) ? 1 : 0);
}
