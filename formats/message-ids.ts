import { limits } from "./limits.ts";

/** The ids in a header, without the junk around them or the white space that folding left in them. */
function idsIn(header: string): string[] {
  return (header.match(/<[^<>]+>/g) ?? []).map((id) => id.replace(/\s+/g, "")).filter((id) => id !== "<>");
}

/** The id in a Message-ID header, in angle brackets; undefined when there is none. */
export function parseMessageId(header: string): string | undefined {
  const bare = /[^<>\s]+/.exec(header)?.[0];
  return idsIn(header)[0] ?? (bare && `<${bare}>`);
}

/** An article's ancestors, oldest first. */
export function parseAncestors(references: string, inReplyTo: string): string[] {
  const cited = [...new Set(idsIn(references).reverse())].reverse();
  if (cited.length > limits.references) cited.splice(1, cited.length - limits.references);
  if (cited.length > 0) return cited;
  const parent = repliedTo(inReplyTo);
  return parent ? [parent] : [];
}

/** Old mailers name the author too: `<id>; from <address> on …` and `Message from <address> of … <id>`. */
function repliedTo(header: string): string | undefined {
  const withoutAuthor = header.replace(/\([^()]*\)/g, "").replace(/\bfrom\b[^<>]{0,200}<[^<>]*>/i, "");
  const bare = /^[^<>\s]+@[^<>\s]+$/.test(header) ? `<${header}>` : undefined;
  return idsIn(withoutAuthor).at(-1) ?? idsIn(header).at(-1) ?? bare;
}
