import { limits } from "./limits.ts";

const PLAIN_IDS = /^<[!-;=?-~]{1,250}>(?: <[!-;=?-~]{1,250}>){0,100}$/;

/** The ids in a header, without the junk around them or the white space that folding left in them. */
function idsIn(header: string): string[] {
  if (PLAIN_IDS.test(header)) return header.includes(" ") ? header.split(" ") : [header];
  return (header.replace(/[\s\x00-\x1f]+/g, "").match(/<[^<>]+>/g) ?? []).filter(
    (id) => id.length <= limits.headerChars,
  );
}

function withoutComments(header: string): string {
  return header.replace(/\([^()]*\)/g, "");
}

/** The ids in a header that holds nothing else, written without their brackets. */
function bareIdsIn(header: string): string[] {
  const words = header.match(/[^\s,]+/g) ?? [];
  return words.every((word) => /^[^<>@]+@[^<>]+$/.test(word)) ? words.flatMap((word) => idsIn(`<${word}>`)) : [];
}

/** The id in a Message-ID header, in angle brackets; undefined when there is none. */
export function parseMessageId(header: string): string | undefined {
  return idsIn(header)[0] ?? idsIn(`<${withoutComments(header).replace(/[<>]/g, "")}>`)[0];
}

/** An article's ancestors, oldest first. */
export function parseAncestors(references: string, inReplyTo: string): string[] {
  if (references === "" && inReplyTo === "") return [];
  const ids = references.includes("<") ? idsIn(references) : bareIdsIn(references);
  // A References header that was cut short has lost its last id, the parent.
  const isCut = references.lastIndexOf("<") > references.lastIndexOf(">");
  const parent = ids.length === 0 || isCut ? repliedTo(inReplyTo) : undefined;
  if (parent) ids.push(parent);
  const cited = [...new Set(ids.reverse())].reverse();
  if (cited.length > limits.references) cited.splice(1, cited.length - limits.references);
  return cited;
}

/** Old mailers name the author too: `<id>; from <address> on …` and `Message from <address> of … <id>`. */
function repliedTo(header: string): string | undefined {
  const withoutAuthor = withoutComments(header).replace(/\bfrom\b[^<>]{0,200}<[^<>]*>/i, "");
  return idsIn(withoutAuthor).at(-1) ?? idsIn(header).at(-1) ?? bareIdsIn(header).at(-1);
}
