/** The flags that stand for a mark. The first is the one that we set; `gnus-` keywords are those of Gnus's nnimap. */
const FLAGS = new Map([
  ["read", ["\\Seen"]],
  ["tick", ["\\Flagged"]],
  ["reply", ["\\Answered"]],
  ["deleted", ["\\Deleted"]],
  ["forward", ["$Forwarded", "gnus-forward"]],
  ["spam", ["$Junk", "Junk"]],
  ["expire", ["gnus-expire"]],
  ["dormant", ["gnus-dormant"]],
  ["save", ["gnus-save"]],
]);
const MARKS = new Map([...FLAGS].flatMap(([mark, flags]) => flags.map((flag) => [flag.toLowerCase(), mark])));

const LABEL = "label:";
/** What an atom cannot hold (RFC 9051, 9), with "&", which starts an escape, and "[", which parsers trip over. */
const NEEDS_ESCAPE = /(?:[^!-~]|[(){%*"\\[\]&])+/g;

/** Any keyword that stands for no other mark is a label. */
export function markOf(flag: string): string | undefined {
  return MARKS.get(flag.toLowerCase()) ?? (flag.startsWith("\\") ? undefined : LABEL + unescaped(flag));
}

export function marksOf(flags: Iterable<string> = []): string[] {
  return [...new Set([...flags].flatMap((flag) => markOf(flag) ?? []))];
}

/**
 * Gives a function from a mark to its flag, for a folder that has the flags `inUse`. Servers take keywords that differ
 * only in case for one, so a label whose keyword is taken has more and more of its letters escaped.
 */
export function flagChooser(inUse: Iterable<string> = []): (mark: string) => string | undefined {
  const taken = new Map([...MARKS, ["nil", ""]]);
  for (const flag of inUse) taken.set(flag.toLowerCase(), markOf(flag) ?? "");
  return (mark) => {
    if (!mark.startsWith(LABEL)) return FLAGS.get(mark)?.[0];
    const label = mark.slice(LABEL.length);
    for (let forced = 0; forced <= label.length; forced++) {
      const keyword = escaped(label.slice(0, forced)) + label.slice(forced).replace(NEEDS_ESCAPE, escaped);
      if ((taken.get(keyword.toLowerCase()) ?? mark) !== mark) continue;
      taken.set(keyword.toLowerCase(), mark);
      return keyword;
    }
    return undefined;
  };
}

/** As in the modified UTF-7 of folder names (RFC 3501, 5.1.3), but for any characters. */
function escaped(text: string): string {
  const base64 = Buffer.from(text, "utf16le").swap16().toString("base64");
  return text && `&${base64.replaceAll("/", ",").replaceAll("=", "")}-`;
}

/** Another program's keyword that only looks like an escape stays as it is. */
function unescaped(keyword: string): string {
  const label = keyword.replace(/&([\w+,]+)-/g, (whole, base64: string) => {
    const bytes = Buffer.from(base64.replaceAll(",", "/"), "base64");
    const text = bytes.length % 2 === 0 ? bytes.swap16().toString("utf16le") : "";
    return escaped(text) === whole ? text : whole;
  });
  return /[\p{Cc}\p{Cs}]/u.test(label) ? keyword : label;
}
